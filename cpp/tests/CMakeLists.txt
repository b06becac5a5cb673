find_package(Threads REQUIRED)

add_executable(polewright_tests main.cpp test_arguments.cpp test_batch.cpp test_controllability.cpp test_equations.cpp
  test_location.cpp test_multi_input.cpp test_placement.cpp test_structure.cpp)
polewright_configure(polewright_tests)
set_target_properties(polewright_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(polewright_tests PRIVATE polewright Threads::Threads)

foreach(instruction_set baseline avx2 avx512)
  add_test(NAME cpp_${instruction_set} COMMAND polewright_tests)
  set_tests_properties(cpp_${instruction_set} PROPERTIES
    ENVIRONMENT "POLEWRIGHT_SIMD=${instruction_set};OPENBLAS_NUM_THREADS=1" SKIP_RETURN_CODE 77)
endforeach()
