#include "realization/stable_equation.hpp"

#include <numeric>

#include "core/validate.hpp"
#include "equations/hammarling.hpp"
#include "equations/triangular.hpp"
#include "lapack/lapack.hpp"
#include "realization/horizon.hpp"

namespace polewright::detail {
namespace {

/// M X M'.
Matrix congruent(MatrixView m, const Matrix& x) {
    return lapack::product(lapack::product(m, x), m.transposed());
}

/// J M' J for the J that reverses the states, which keeps M upper triangular.
Matrix mirrored(MatrixView m) {
    Matrix result(m.transposed());
    std::reverse(result.data(), result.data() + (m.rows() * m.cols()));
    return result;
}

/// An F with F F' = X, but for what rounding made negative.
Matrix root_of(const Matrix& x) {
    std::vector<int> units(x.rows());
    for (Index i = 0; i < x.rows(); ++i) units[i] = x(i, i) == 0 ? 0 : -exponent_of(x(i, i)) / 2;
    Matrix vectors = in_units(in_units(x, {}, units).view().transposed(), {}, units);
    const std::vector<double> values = lapack::hermitian_eigenvalues(vectors);
    for (Index j = 0; j < x.rows(); ++j) {
        multiply_entries(Block(vectors).part(0, j, x.rows(), 1),
                         std::sqrt(std::max(values[j], 0.0)));
    }
    return in_units(vectors, units, {});
}

}  // namespace

StableEquation::StableEquation(const SimilarSystem& system, bool discrete, bool is_dual,
                               const Interrupt& interrupt)
    : system_(system),
      discrete_(discrete),
      is_dual_(is_dual),
      s_(is_dual ? mirrored(system.s) : system.s),
      interrupt_(interrupt) {
    const Matrix& given = (is_dual ? system.c : system.b).high;
    Matrix b =
        ordered(lapack::product(system.z.view().transposed(),
                                given.cols() > given.rows() ? triangular_factor(given) : given));
    if (discrete) {
        inverse_ = s_;
        scale_binary(inverse_, system.time);
        add_to_diagonal(inverse_, 2.0);
        if (!lapack::invert(inverse_)) inverse_(0, 0) = infinity;
        require_in_range(inverse_, "the Gramian");
        s_ = lapack::product(inverse_, s_);
        multiply_entries(Block(inverse_), std::sqrt(2.0));
        b = lapack::product(inverse_, b);
    }
    u_ = ordered(hammarling_factor(s_, std::move(b), interrupt));
    require_in_range(u_, "the Gramian");
}

Matrix StableEquation::ordered(Matrix rows) const {
    for (Index j = 0; is_dual_ && j < rows.cols() && rows.rows() > 0; ++j)
        std::reverse(&rows(0, j), &rows(0, j) + rows.rows());
    return rows;
}

Matrix StableEquation::solve(Matrix q) const {
    const auto reorder = [&] {
        if (is_dual_) std::reverse(q.data(), q.data() + (q.rows() * q.cols()));
    };
    reorder();
    if (discrete_) q = congruent(inverse_, q);
    keep_hermitian_part<double>(q);
    multiply_entries(Block(q), -1.0);
    Matrix s = s_;
    solve_hermitian_triangular<double>({}, s, q, interrupt_);
    reorder();
    return q;
}

/// `x` is in the system's own basis, where the residual can be had in double-double.
Matrix StableEquation::correction(const Wide& x) const {
    const Wide a = is_dual_ ? system_.a.transposed() : system_.a;
    const Wide& b = is_dual_ ? system_.c : system_.b;
    Wide half = wide_product(a, x, interrupt_);
    Wide residual = plus_multiple(half, 1, half.transposed());
    residual = plus_product(residual, 1, b, b.transposed(), interrupt_);
    if (discrete_) {
        half.rescale({}, {}, system_.time);
        residual = plus_product(residual, 1, half, a.transposed(), interrupt_);
    }
    return solve(congruent(system_.z.view().transposed(), residual.high));
}

double StableEquation::check(const Matrix& view, bool may_refine) {
    const Index n = u_.rows();
    const double size = size_of(lapack::product(view, u_));
    if (size == 0) return 0;

    // Rounding leaves a residual below a multiple of I, and the solution grows with the constant.
    const Matrix spread = lapack::product(view, solve(identity(n)));
    const double growth =
        std::inner_product(spread.data(), spread.data() + (view.rows() * n), view.data(), 0.0);
    const double norm = size_of(system_.s);
    const double bound = epsilon * norm * (1 + (discrete_ ? scale_binary(norm, system_.time) : 0)) *
                         std::pow(size_of(u_) / size, 2) * std::abs(growth);
    if (bound <= negligible_error) return bound;

    const auto relative = [&](const Matrix& change) {
        const Matrix seen = congruent(view, change);
        return largest_entry(seen) < infinity ? size_of(seen) / size / size : infinity;
    };
    const Wide turn(system_.z);
    const Wide f = wide_product(turn, Wide(u_), interrupt_);
    Wide x = wide_product(f, f.transposed(), interrupt_);
    Matrix change = correction(x);
    double error = relative(change);
    if (!may_refine || error <= 10 * negligible_error) return error;

    constexpr int most_steps = 30;
    Matrix refined = lapack::product(u_, u_.view().transposed());
    const double unrefined = error;
    for (int step = 0; step < most_steps && error > negligible_error / 1000; ++step) {
        add_multiple(1, change, refined);
        Matrix turned = congruent(system_.z, change);
        keep_hermitian_part<double>(turned);
        x = plus_multiple(x, 1, Wide(std::move(turned)));
        change = correction(x);
        const double before = std::exchange(error, relative(change));
        if (!(error < before / 2)) break;
    }
    if (!(error < unrefined / 100)) return unrefined;
    u_ = root_of(refined);
    add_multiple(-1, lapack::product(u_, u_.view().transposed()), refined);
    return error + relative(refined);
}

}  // namespace polewright::detail
