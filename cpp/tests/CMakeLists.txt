find_package(Threads REQUIRED)
# Only their headers are needed, and not every distribution of them has a CMake package.
find_path(POLEWRIGHT_CATCH2 catch2/catch.hpp REQUIRED NO_CMAKE_FIND_ROOT_PATH)
find_path(POLEWRIGHT_EIGEN Eigen/Core PATH_SUFFIXES eigen3 REQUIRED NO_CMAKE_FIND_ROOT_PATH)

function(polewright_configure_tests target)
  polewright_configure(${target})
  target_include_directories(${target} SYSTEM PRIVATE ${POLEWRIGHT_CATCH2} ${ARGN})
  target_link_libraries(${target} PRIVATE polewright Threads::Threads)
  # Their time is in the library, and optimizing them would take longer than running them.
  polewright_options(${target} -O0)
  # Catch2 numbers its tests with __COUNTER__.
  target_compile_options(${target} PRIVATE
    "$<$<CXX_COMPILER_ID:Clang,AppleClang>:-Wno-unknown-warning-option;-Wno-c2y-extensions>")
  if(POLEWRIGHT_PYTHON)
    set_target_properties(${target} PROPERTIES EXCLUDE_FROM_ALL ON)
  endif()
endfunction()

add_library(polewright_test_runner OBJECT runner/main.cpp)
polewright_configure_tests(polewright_test_runner)

function(polewright_add_tests target eigen)
  add_executable(${target} ${ARGN} $<TARGET_OBJECTS:polewright_test_runner>)
  polewright_configure_tests(${target} ${eigen})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  # Beside the Python module they test the very code that it holds, which has no LAPACK of its own.
  if(POLEWRIGHT_PYTHON)
    polewright_link_lapack(${target})
  endif()
endfunction()

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
set_source_files_properties(test_eigen.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
polewright_add_tests(polewright_tests ${POLEWRIGHT_EIGEN} ${sources})
if(POLEWRIGHT_OTHER_EIGEN)
  polewright_add_tests(polewright_other_eigen_tests ${POLEWRIGHT_OTHER_EIGEN}
    test_eigen.cpp allocations.cpp support.cpp)
endif()

foreach(instruction_set baseline avx2 avx512)
  add_test(NAME cpp_${instruction_set} COMMAND polewright_tests)
  set_tests_properties(cpp_${instruction_set} PROPERTIES
    ENVIRONMENT "POLEWRIGHT_SIMD=${instruction_set};OPENBLAS_NUM_THREADS=1" SKIP_RETURN_CODE 77)
endforeach()
