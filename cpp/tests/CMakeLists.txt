find_package(Threads REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(polewright_tests ${sources})
polewright_configure(polewright_tests)
set_target_properties(polewright_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(polewright_tests PRIVATE polewright Threads::Threads)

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
