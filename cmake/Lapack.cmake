# Links a target to a LAPACK with 32-bit integers.
set(POLEWRIGHT_LAPACK_LIBRARIES "" CACHE STRING "LAPACK and BLAS to link; empty to search for them")
set(POLEWRIGHT_LAPACK_PREFIX "" CACHE STRING "Prefix of their symbols, such as scipy_")
include(${CMAKE_CURRENT_LIST_DIR}/polewrightIntegers.cmake)

function(polewright_link_lapack target)
  polewright_require_32_bit_lapack("${POLEWRIGHT_LAPACK_LIBRARIES}" "${POLEWRIGHT_LAPACK_PREFIX}")
  set(table ${polewright_SOURCE_DIR}/cpp/src/lapack/linked.cpp)
  target_sources(${target} PRIVATE ${table})
  set_source_files_properties(${table} PROPERTIES
    COMPILE_DEFINITIONS POLEWRIGHT_LAPACK_PREFIX=${POLEWRIGHT_LAPACK_PREFIX})
  if(POLEWRIGHT_LAPACK_LIBRARIES)
    target_link_libraries(${target} PRIVATE ${POLEWRIGHT_LAPACK_LIBRARIES})
    return()
  endif()
  set(BLA_SIZEOF_INTEGER 4)
  find_package(LAPACK)
  if(NOT LAPACK_FOUND)
    message(FATAL_ERROR "polewright needs LAPACK. Install one (on Debian, libopenblas-dev), "
      "or give its path in POLEWRIGHT_LAPACK_LIBRARIES.")
  endif()
  target_link_libraries(${target} PRIVATE LAPACK::LAPACK)
endfunction()
