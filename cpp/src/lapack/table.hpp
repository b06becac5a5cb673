// The BLAS and LAPACK routines that the library calls, as one table of pointers. linked.cpp fills
// it from a library on the link line; the Python module fills it from SciPy's.
#pragma once

#include <complex>

namespace polewright::lapack {

// One letter for each kind of argument keeps the signatures readable.
using C = char*;
using I = int*;
using P = void*;  // a callback that is never used
using S = float*;
using D = double*;
using Z = std::complex<double>*;

// clang-format off
#define POLEWRIGHT_ROUTINES(X)                                                 \
    X(blas,   dgemm,  (C, C, I, I, I, D, D, I, D, I, D, D, I))                 \
    X(blas,   zgemm,  (C, C, I, I, I, Z, Z, I, Z, I, Z, Z, I))                 \
    X(blas,   ztrsv,  (C, C, C, I, Z, I, Z, I))                                \
    X(lapack, dgebal, (C, I, D, I, I, I, D, I))                                \
    X(lapack, dgees,  (C, C, P, I, D, I, I, D, D, D, I, D, I, I, I))           \
    X(lapack, dgeev,  (C, C, I, D, I, D, D, D, I, D, I, D, I, I))              \
    X(lapack, dgehrd, (I, I, I, D, I, D, D, I, I))                             \
    X(lapack, dgeqrf, (I, I, D, I, D, D, I, I))                                \
    X(lapack, dgesv,  (I, I, D, I, I, D, I, I))                                \
    X(lapack, dgesvd, (C, C, I, I, D, I, D, D, I, D, I, D, I, I))              \
    X(lapack, dgetrf, (I, I, D, I, I, I))                                      \
    X(lapack, dgetri, (I, D, I, I, D, I, I))                                   \
    X(lapack, dgges,  (C, C, C, P, I, D, I, D, I, I, D, D, D, D, I, D, I, D,   \
                       I, I, I))                                               \
    X(lapack, dggev,  (C, C, I, D, I, D, I, D, D, D, D, I, D, I, D, I, I))     \
    X(lapack, dlarfb, (C, C, C, C, I, I, I, D, I, D, I, D, I, D, I))           \
    X(lapack, dlarft, (C, C, I, I, D, I, D, D, I))                             \
    X(lapack, dlasq1, (I, D, D, D, I))                                         \
    X(lapack, dorgqr, (I, I, I, D, I, D, D, I, I))                             \
    X(lapack, dposv,  (C, I, I, D, I, D, I, I))                                \
    X(lapack, dsyevd, (C, C, I, D, I, D, D, I, I, I, I))                       \
    X(lapack, dtgexc, (I, I, I, D, I, D, I, D, I, D, I, I, I, D, I, I))        \
    X(lapack, dtgsen, (I, I, I, I, I, D, I, D, I, D, D, D, D, I, D, I, I, D,   \
                       D, D, D, I, I, I, I))                                   \
    X(lapack, dtrevc, (C, C, I, I, D, I, D, I, D, I, I, I, D, I))              \
    X(lapack, dtrsen, (C, C, I, I, D, I, D, I, D, D, I, D, D, D, I, I, I, I))  \
    X(lapack, sgeev,  (C, C, I, S, I, S, S, S, I, S, I, S, I, I))              \
    X(lapack, zgees,  (C, C, P, I, Z, I, I, Z, Z, I, Z, I, D, I, I))           \
    X(lapack, zgesdd, (C, I, I, Z, I, D, Z, I, Z, I, Z, I, D, I, I))           \
    X(lapack, zgesv,  (I, I, Z, I, I, Z, I, I))                                \
    X(lapack, zgges,  (C, C, C, P, I, Z, I, Z, I, I, Z, Z, Z, I, Z, I, Z, I,   \
                       D, I, I))                                               \
    X(lapack, zheevd, (C, C, I, Z, I, D, Z, I, D, I, I, I, I))                 \
    X(lapack, zpotrf, (C, I, Z, I, I))                                         \
    X(lapack, ztrexc, (C, I, Z, I, Z, I, I, I, I))
// clang-format on

struct Table {
// NOLINTNEXTLINE(bugprone-macro-parentheses): these are parts of a declarator
#define POLEWRIGHT_MEMBER(library, name, arguments) void(*name) arguments;
    POLEWRIGHT_ROUTINES(POLEWRIGHT_MEMBER)
#undef POLEWRIGHT_MEMBER
};

const Table& table();

}  // namespace polewright::lapack
