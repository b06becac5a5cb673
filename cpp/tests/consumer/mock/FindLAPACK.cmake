# Stands for a machine with both kinds of LAPACK, of which a search finds the wrong one by default.
if(NOT BLA_SIZEOF_INTEGER STREQUAL "4")
  message(FATAL_ERROR "The search would have taken a LAPACK with 64-bit integers")
endif()
set(LAPACK_FOUND TRUE)
add_library(LAPACK::LAPACK INTERFACE IMPORTED)
target_link_libraries(LAPACK::LAPACK INTERFACE $ENV{OPENBLAS})
