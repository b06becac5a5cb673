#include "reduction/own_units.hpp"

#include "core/entries.hpp"
#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

/// A unit, split so that ratios of units cannot overflow on the way.
struct Unit {
    double factor;
    int exponent;

    explicit Unit(double logarithm)
        : factor(std::exp2(logarithm - std::floor(logarithm))),
          exponent(static_cast<int>(std::floor(logarithm))) {}
};

/// Entry (i, j) times the unit `first_column` + j, over the unit `first_row` + i.
Matrix in_own_units(MatrixView m, const Matrix& logarithms, double sign, Index first_row,
                    Index first_column) {
    std::vector<Unit> units;
    units.reserve(logarithms.rows());
    for (Index i = 0; i < logarithms.rows(); ++i) units.emplace_back(logarithms(i, 0));
    Matrix result(m);
    for (Index j = 0; j < m.cols(); ++j) {
        for (Index i = 0; i < m.rows(); ++i) {
            const Unit above = units[sign > 0 ? first_column + j : first_row + i];
            const Unit below = units[sign > 0 ? first_row + i : first_column + j];
            result(i, j) = scale_binary(m(i, j), above.exponent - below.exponent) *
                           (above.factor / below.factor);
        }
    }
    return result;
}

}  // namespace

OwnUnits::OwnUnits(MatrixView a, MatrixView b, double rate) : logarithms_(a.rows() + b.cols(), 1) {
    const Index n = a.rows();
    const Index size = n + b.cols();
    // An entry that fits exactly must not land on a power of two, where balancing could go either
    // way.
    const double aim = std::log2(rate) + 0.37;
    Matrix excess = side_by_side(a, b);
    Matrix laplacian(size, size);
    std::vector<std::pair<Index, Index>> links;
    for (Index j = 0; j < size; ++j) {
        laplacian(j, j) += 1e-9;  // a common factor is free
        for (Index i = 0; i < n; ++i) {
            if (i == j || excess(i, j) == 0) continue;
            links.emplace_back(i, j);
            excess(i, j) = std::log2(std::abs(excess(i, j))) - aim;
            laplacian(i, i) += 1;
            laplacian(j, j) += 1;
            laplacian(i, j) -= 1;
            laplacian(j, i) -= 1;
        }
    }
    // Further passes remove what holding the common factor did to the rest.
    for (int pass = 0; pass < 3; ++pass) {
        Matrix change(size, 1);
        for (const auto& [i, j] : links) {
            const double left = excess(i, j) + logarithms_(j, 0) - logarithms_(i, 0);
            change(i, 0) += left;
            change(j, 0) -= left;
        }
        Matrix scratch = laplacian;
        if (lapack::solve_positive_definite(scratch, change)) add_multiple(1, change, logarithms_);
    }
}

/// Osborne's iteration on [A, B; rate K, 0]. It starts from units that do not depend on those
/// given, so it need not converge to keep that property.
void OwnUnits::balance_loop(MatrixView a, MatrixView b, MatrixView gain, double rate) {
    Matrix loop = stacked(side_by_side(of_a(a), of_b(b)),
                          side_by_side(of_gain(gain), Matrix(b.cols(), b.cols())));
    const Index size = loop.rows();
    multiply_entries(Block(loop).part(a.rows(), 0, b.cols(), size), rate);
    for (Index i = 0; i < size; ++i) loop(i, i) = 0;
    for (int sweep = 0; sweep < 30; ++sweep) {
        for (Index i = 0; i < size; ++i) {
            const Block row = Block(loop).part(i, 0, 1, size);
            const Block column = Block(loop).part(0, i, size, 1);
            const double factor = std::sqrt(frobenius_norm(row) / frobenius_norm(column));
            if (!(factor > 0 && factor < infinity)) continue;
            multiply_entries(row, 1 / factor);
            multiply_entries(column, factor);
            logarithms_(i, 0) += std::log2(factor);
        }
    }
}

void OwnUnits::equilibrate(MatrixView gain) {
    // With a floor, so that an entry which happens to be small is not held there.
    Matrix sizes = of_gain(gain);
    const Index count = gain.rows() * gain.cols();
    const double floor = 0.3 * frobenius_norm(sizes) / std::sqrt(count);
    if (!(floor > 0 && floor < infinity)) return;
    std::for_each_n(sizes.data(), count, [=](double& x) { x = std::hypot(x, floor); });
    const auto level = [&](Block line, Index unit, double sign) {
        const double size = frobenius_norm(line) / std::sqrt(line.rows * line.cols);
        multiply_entries(line, 1 / size);
        logarithms_(unit, 0) += sign * std::log2(size);
    };
    for (int sweep = 0; sweep < 3; ++sweep) {
        for (Index k = 0; k < gain.rows(); ++k)
            level(Block(sizes).part(k, 0, 1, gain.cols()), gain.cols() + k, 1);
        for (Index j = 0; j < gain.cols(); ++j)
            level(Block(sizes).part(0, j, gain.rows(), 1), j, -1);
    }
}

Matrix OwnUnits::of_a(MatrixView a) const { return in_own_units(a, logarithms_, 1, 0, 0); }

Matrix OwnUnits::of_b(MatrixView b) const { return in_own_units(b, logarithms_, 1, 0, b.rows()); }

Matrix OwnUnits::of_gain(MatrixView gain) const {
    return in_own_units(gain, logarithms_, 1, gain.cols(), 0);
}

Matrix OwnUnits::undo_gain(MatrixView gain) const {
    return in_own_units(gain, logarithms_, -1, gain.cols(), 0);
}

void OwnUnits::undo_vectors(Block vectors) const {
    for (Index i = 0; i < vectors.rows; ++i) {
        multiply_entries(vectors.part(i, 0, 1, vectors.cols),
                         std::exp2(logarithms_(i, 0) - logarithms_(0, 0)));
    }
}

}  // namespace polewright::detail
