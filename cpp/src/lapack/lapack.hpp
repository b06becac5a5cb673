// The one boundary to LAPACK: views in, workspace hidden, failures thrown. A writable argument is
// overwritten, and empty matrices are allowed.
#pragma once

#include <cstdint>

#include "core/block.hpp"

namespace polewright::lapack {

using detail::Block;
using detail::ComplexBlock;

// products.cpp

/// C <- alpha A B + beta C. Each view must be contiguous along its rows or its columns.
void multiply(double alpha, MatrixView a, MatrixView b, double beta, Block c);
/// A matrix, or its conjugate transpose.
template <class T>
struct Factor {
    detail::BasicBlock<T> matrix;
    bool adjoint = false;
};

/// C <- alpha A B + beta C, for code that serves both real and complex matrices.
void update(double alpha, Factor<double> a, Factor<double> b, double beta, Block c);
void update(Complex alpha, Factor<Complex> a, Factor<Complex> b, Complex beta, ComplexBlock c);
template <class T>
BasicMatrix<T> product(Factor<T> a, Factor<T> b) {
    BasicMatrix<T> c(a.adjoint ? a.matrix.cols : a.matrix.rows,
                     b.adjoint ? b.matrix.rows : b.matrix.cols);
    update(T(1), a, b, T(0), detail::BasicBlock<T>(c));
    return c;
}
Matrix product(MatrixView a, MatrixView b);
ComplexMatrix product(const ComplexMatrix& a, const ComplexMatrix& b);
/// A^H B.
ComplexMatrix adjoint_product(const ComplexMatrix& a, const ComplexMatrix& b);

// factorizations.cpp

enum class Side : std::uint8_t { left, right, left_undone };

/// R on and above the diagonal, the reflectors of Q below it, and their factors in `tau`.
void factor_qr(Block a, double* tau);
/// Replaces the first `count` reflectors in `a` by as many columns of their product as `a` has.
void form_q(Block a, Index count, const double* tau);
/// Replaces a tall `a` by the Q of A = Q R, and returns R.
Matrix orthonormalize(Block a);
/// C <- Q' C, C <- C Q or C <- Q C, for the Q of `factor_qr`.
void apply_q(Side side, Block reflectors, const double* tau, Block c);

/// Inverts in place. False if `a` is exactly singular.
bool invert(Block a);
/// B <- A^-1 B. False if `a` is exactly singular.
bool solve(Block a, Block b);
bool solve(ComplexBlock a, ComplexBlock b);
/// The same for a symmetric `a`, allocating nothing. False if it is not positive definite.
bool solve_positive_definite(Block a, Block b);

/// Cholesky's factor, from and into the lower triangle. False if `a` is not positive definite.
bool factor_cholesky(ComplexBlock a);
void solve_cholesky(ComplexBlock factor, Complex* x);
/// x <- R^-1 x, or R^-H x, for the upper triangle R of `r`.
void solve_upper(ComplexBlock r, bool adjoint, Complex* x);

// eigenvalues.cpp. Conjugates are adjacent, the upper one first, and their eigenvector is stored as
// its real and imaginary parts.

/// Hessenberg form in place, with the reflectors under the subdiagonal and their factors in `tau`.
void hessenberg(Block a, double* tau);

/// If `vectors` is not empty it gets the eigenvectors, of unit length; and so `left`.
std::vector<Complex> eigenvalues(Block a, Block vectors = {}, Block left = {});
/// The same in single precision throughout, for an `a` within the range of a float.
std::vector<Complex> eigenvalues_in_single(MatrixView a);

/// A = Z T Z'. Leaves T in `a`, and Z in `vectors` unless that is empty.
std::vector<Complex> schur(Block a, Block vectors);
std::vector<Complex> schur(ComplexBlock a, ComplexBlock vectors);
/// The left eigenvectors of Z T Z', not normalized.
Matrix schur_left_eigenvectors(Block t, MatrixView vectors);
/// Moves the eigenvalues marked in `leading` to the top. False if some were too close to exchange.
bool reorder_schur(Block t, Block vectors, const std::vector<int>& leading);

/// Moves the eigenvalue at `from` to `to`. `vectors` may be empty.
void move_in_schur(ComplexBlock t, ComplexBlock vectors, Index from, Index to);

/// In ascending order. Reads the lower triangle, and leaves the eigenvectors in `a`.
std::vector<double> hermitian_eigenvalues(Block a);
std::vector<double> hermitian_eigenvalues(ComplexBlock a);

// pencils.cpp. An infinite eigenvalue is `infinity`.

/// The eigenvectors, if those are not empty, are stored as above, but not normalized.
std::vector<Complex> pencil_eigenvalues(Block a, Block e, Block right = {});

/// An eigenvalue as `above` / `below`, which serves for an infinite one too.
struct Quotient {
    Complex above;
    Complex below;
};

/// Overwrites A and E with Q^H A Z and Q^H E Z.
std::vector<Quotient> pencil_schur(Block a, Block e, Block q, Block z);
std::vector<Quotient> pencil_schur(ComplexBlock a, ComplexBlock e, ComplexBlock q, ComplexBlock z);

/// Q' (A, E) Z = (S, T), with T triangular and S so but for the blocks of pairs.
struct PencilSchur {
    Matrix s;
    Matrix t;
    Matrix q;
    Matrix z;
    std::vector<Complex> values;

    PencilSchur(Matrix a, Matrix e);

    /// Each is false if two eigenvalues were too close to exchange. `move` leaves `values` stale.
    bool move(Index from, Index to);
    bool reorder(const std::vector<int>& leading);
};

// singular_values.cpp. Values come largest first, and vectors in the thin form.

std::vector<double> singular_values(Block a, Matrix* left = nullptr,
                                    Matrix* right_transposed = nullptr);
std::vector<double> singular_values(ComplexBlock a);

struct ComplexSvd {
    ComplexMatrix left;
    std::vector<double> values;
    ComplexMatrix right_adjoint;
};
ComplexSvd svd(ComplexBlock a);

/// Each to high relative accuracy.
std::vector<double> bidiagonal_singular_values(std::vector<double> diagonal,
                                               std::vector<double> above);

}  // namespace polewright::lapack
