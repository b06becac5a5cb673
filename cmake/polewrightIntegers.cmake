# A program has one routine of each name, so a LAPACK with 64-bit integers in it would also receive
# polewright's 32-bit ones. Only one that was given by path, with a prefix on its symbols, is apart.
function(polewright_require_32_bit_lapack libraries prefix)
  if(libraries AND prefix)
    return()
  endif()
  if(BLA_SIZEOF_INTEGER STREQUAL "8" OR BLA_VENDOR MATCHES "ilp")
    message(FATAL_ERROR "This project asks for a LAPACK with 64-bit integers (BLA_SIZEOF_INTEGER "
      "or BLA_VENDOR), and polewright calls one with 32-bit integers. Use 32 bits throughout, or "
      "build polewright on a LAPACK of its own, with POLEWRIGHT_LAPACK_LIBRARIES and "
      "POLEWRIGHT_LAPACK_PREFIX.")
  endif()
endfunction()
