# Compiles the kernels once for each instruction set; kernels/dispatch.cpp picks one at run time.
include(CheckCXXSourceCompiles)

function(polewright_add_kernels name lanes)
  set(target polewright_kernels_${name})
  add_library(${target} OBJECT cpp/src/kernels/build.cpp)
  polewright_configure(${target})
  target_compile_definitions(${target} PRIVATE POLEWRIGHT_BUILD=${name} POLEWRIGHT_LANES=${lanes})
  # Link-time optimization could move wide instructions into code that every processor runs.
  polewright_options(${target} ${ARGN} -fno-lto)
  # The loops still scalar are a few entries long, and vectorizing them only adds set-up.
  polewright_options(${target} -fno-tree-vectorize)
  # The sanitized build is unoptimized so that it compiles quickly, but the kernels would crawl.
  target_compile_options(${target} PRIVATE $<$<CONFIG:Sanitize>:-Og>)
  set_target_properties(${target} PROPERTIES
    INTERPROCEDURAL_OPTIMIZATION OFF CXX_VISIBILITY_PRESET hidden)
  target_sources(polewright PRIVATE $<TARGET_OBJECTS:${target}>)
endfunction()

polewright_add_kernels(baseline 2)

# Ask the compiler, since the target may not be the host.
check_cxx_source_compiles("
  #ifndef __x86_64__
  #error
  #endif
  int main() {}" POLEWRIGHT_TARGET_IS_X86_64)
if(POLEWRIGHT_TARGET_IS_X86_64)
  # On Windows, GCC may spill wide vectors to a stack that it has not aligned for them.
  set(unaligned "")
  if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    set(unaligned -Wa,-muse-unaligned-vector-move)
  endif()
  polewright_add_kernels(avx2 4 ${unaligned} -mavx2 -mfma)
  polewright_add_kernels(avx512 8 ${unaligned} -mavx2 -mfma -mavx512f -mavx512dq -mavx512vl)
  target_compile_definitions(polewright PRIVATE POLEWRIGHT_X86_KERNELS)
endif()
