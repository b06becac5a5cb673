find_package(Threads REQUIRED)
# Only their headers are needed, and not every distribution of them has a CMake package.
find_path(POLEWRIGHT_CATCH2 catch2/catch.hpp REQUIRED NO_CMAKE_FIND_ROOT_PATH)
find_path(POLEWRIGHT_EIGEN Eigen/Core PATH_SUFFIXES eigen3 REQUIRED NO_CMAKE_FIND_ROOT_PATH)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(polewright_tests ${sources} runner/main.cpp)
polewright_configure(polewright_tests)
set_target_properties(polewright_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
set_source_files_properties(runner/main.cpp test_eigen.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(polewright_tests SYSTEM PRIVATE ${POLEWRIGHT_CATCH2} ${POLEWRIGHT_EIGEN})
target_link_libraries(polewright_tests PRIVATE polewright Threads::Threads)
# Their time is in the library, and optimizing them would take longer than running them.
polewright_options(polewright_tests -O0)
# Catch2 numbers its tests with __COUNTER__.
target_compile_options(polewright_tests PRIVATE
  "$<$<CXX_COMPILER_ID:Clang,AppleClang>:-Wno-unknown-warning-option;-Wno-c2y-extensions>")

# Beside the Python module they test the very code that it holds, which has no LAPACK of its own.
if(POLEWRIGHT_PYTHON)
  polewright_link_lapack(polewright_tests)
  set_target_properties(polewright_tests PROPERTIES EXCLUDE_FROM_ALL ON)
endif()

foreach(instruction_set baseline avx2 avx512)
  add_test(NAME cpp_${instruction_set} COMMAND polewright_tests)
  set_tests_properties(cpp_${instruction_set} PROPERTIES
    ENVIRONMENT "POLEWRIGHT_SIMD=${instruction_set};OPENBLAS_NUM_THREADS=1" SKIP_RETURN_CODE 77)
endforeach()
