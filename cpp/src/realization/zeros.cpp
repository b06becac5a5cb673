// Zeros, by orthogonal reduction of the pencil [A - s, B; C, D].
#include "controllability/minimal_part.hpp"
#include "core/arithmetic.hpp"
#include "core/entries.hpp"
#include "core/matching.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "polewright/realization.hpp"
#include "realization/close_calls.hpp"
#include "reduction/rates.hpp"
#include "reduction/system_units.hpp"

namespace polewright {
namespace {

using namespace detail;

/// A system that loses states and outputs, but never a finite zero.
class SystemPencil {
public:
    SystemPencil(MatrixView a, MatrixView b, MatrixView c, MatrixView d, Balancing balancing,
                 double tol, const Interrupt& interrupt)
        : a_(a), b_(b), center_(dominant_diagonal(a)), decisions_(tol), interrupt_(interrupt) {
        remove_center(a_, center_);
        auto [first, rate] = fit_system_units(a, b, c, d);
        if (balancing == Balancing::none) first.assign(a.rows(), 0);
        a_ = in_units(a_, first, first);
        b_ = in_units(b, first, {});
        Scaling scaling = balance(a_, b_, {rate}, interrupt, balancing);
        for (Index i = 0; i < a.rows(); ++i) scaling.states[i] += first[i];
        // Bare integrators have no rate but that of their zeros.
        time_ = largest_entry(a_) == 0 ? exponent_of(rate) : scaling.time;
        // Each row of [C D] gets unit size, without overflow on the way.
        std::vector<int> units = scaling.states;
        for (const int input : scaling.inputs) units.push_back(time_ - input);
        const Matrix outputs = side_by_side(c, d);
        std::vector<int> sizes(c.rows(), absent);
        for (Index j = 0; j < outputs.cols(); ++j) {
            for (Index i = 0; i < c.rows(); ++i)
                sizes[i] = std::max(sizes[i], exponent_or_absent(outputs(i, j)) + units[j]);
        }
        for (int& size : sizes) size = size < absent / 2 ? 0 : size;
        const Matrix scaled = in_units(outputs, sizes, units);
        c_ = Matrix(part(scaled, 0, 0, c.rows(), a.rows()));
        d_ = Matrix(part(scaled, 0, a.rows(), c.rows(), b.cols()));
        for (Index k = 0; k < b.cols(); ++k) {
            if (largest_entry(part(b, 0, k, b.rows(), 1)) == 0)
                normalize(Block(d_).part(0, k, c.rows(), 1));
        }
        // The entries of a sampled plant were rounded beside its center.
        norm_ = std::max(frobenius_norm(a_), 1.0) + (std::abs(scale_binary(center_, -time_)) / 100);
    }

    double rate() const { return scale_binary(1.0, time_); }
    double margin() const { return std::min(margin_, decisions_.margin()); }

    std::vector<Complex> zeros() {
        if (b_.cols() > c_.rows()) transpose();
        std::optional<std::vector<Complex>> found = reduce();
        if (!found) {
            transpose();
            found = reduce();
        }
        if (!found) found = zeros_of_regular();
        for (Complex& zero : *found) zero = scale_binary(zero, time_) + center_;
        require_in_range(*found, "a zero");
        return std::move(*found);
    }

private:
    void transpose() {
        std::swap(b_, c_);
        for (Matrix* m : {&a_, &b_, &c_, &d_}) *m = Matrix(m->view().transposed());
    }

    Index rank_of(const std::vector<double>& values) {
        return std::count_if(values.begin(), values.end(),
                             [this](double x) { return !decisions_.is_zero(x, norm_); });
    }

    /// A - B D^-1 C for a square D, unless forming it would magnify the rounding much.
    std::optional<Matrix> zero_dynamics(Matrix c, Matrix d) const {
        if (!lapack::solve(d, c) || !(largest_entry(c) < 1e3 * norm_)) return {};
        Matrix result = a_;
        lapack::multiply(-1, b_, c, 1, result);
        return result;
    }

    /// Until D has full row rank. It may come upon the zeros earlier.
    std::optional<std::vector<Complex>> reduce() {
        while (true) {
            if (interrupt_) interrupt_();
            const Index n = a_.rows();
            const Index p = c_.rows();
            const Index m = b_.cols();
            if (n == 0) return std::vector<Complex>{};
            // The last outputs become those that no input reaches directly.
            Matrix scratch = side_by_side(d_, Matrix(p, std::max<Index>(p - m, 0)));
            Matrix turn;
            const Index direct = rank_of(lapack::singular_values(scratch, &turn));
            if (direct == p) return {};
            const Matrix c = lapack::product(turn.view().transposed(), c_);
            c_ = Matrix(part(c, 0, 0, direct, n));
            d_ = lapack::product(part(turn, 0, 0, p, direct).transposed(), d_);
            scratch = Matrix(part(c, direct, 0, p - direct, n));
            const Index seen = rank_of(lapack::singular_values(scratch, nullptr, &turn));
            if (seen == 0) return {};
            Matrix rows(part(turn, 0, 0, seen, n).transposed());

            // What is left is a test of observability, at which a staircase alone is poor.
            if (const std::optional<Matrix> rest =
                    direct == m ? zero_dynamics(c_, d_) : std::nullopt) {
                const Decomposition verdict =
                    decompose_once(rest->view().transposed(), rows, decisions_.tol(),
                                   Balancing::none, interrupt_, Wanted::fixed_poles);
                margin_ = std::min(margin_, verdict.margin);
                return verdict.fixed_poles();
            }

            // Those outputs hold the first states at zero, so the equations of these become
            // outputs.
            std::vector<double> tau(seen);
            lapack::factor_qr(rows, tau.data());
            for (Matrix* left : {&a_, &b_})
                lapack::apply_q(lapack::Side::left, rows, tau.data(), *left);
            for (Matrix* right : {&a_, &c_})
                lapack::apply_q(lapack::Side::right, rows, tau.data(), *right);
            c_ = stacked(part(a_, 0, seen, seen, n - seen), part(c_, 0, seen, direct, n - seen));
            d_ = stacked(part(b_, 0, 0, seen, m), d_);
            a_ = Matrix(part(a_, seen, seen, n - seen, n - seen));
            b_ = Matrix(part(b_, seen, 0, n - seen, m));
        }
    }

    /// For a square, regular D.
    std::vector<Complex> zeros_of_regular() const {
        const Index n = a_.rows();
        const Index m = b_.cols();
        if (m != c_.rows())
            throw ConvergenceError("the rank of the system could not be settled; try another tol");
        if (std::optional<Matrix> rest = zero_dynamics(c_, d_)) return lapack::eigenvalues(*rest);
        Matrix rows(side_by_side(c_, d_).view().transposed());
        std::vector<double> tau(m);
        lapack::factor_qr(rows, tau.data());
        Matrix a = side_by_side(a_, b_);
        Matrix e = side_by_side(identity(n), Matrix(n, m));
        for (Matrix* side : {&a, &e}) lapack::apply_q(lapack::Side::right, rows, tau.data(), *side);
        std::vector<Complex> values =
            lapack::pencil_eigenvalues(Block(a).part(0, m, n, n), Block(e).part(0, m, n, n));
        values.erase(std::remove(values.begin(), values.end(), Complex(infinity)), values.end());
        return values;
    }

    Matrix a_;
    Matrix b_;
    Matrix c_;
    Matrix d_;
    double center_;
    int time_ = 0;
    double norm_ = 1;
    double margin_ = infinity;
    RankDecisions decisions_;
    const Interrupt& interrupt_;
};

/// Each invariant zero of the whole is a hidden mode or one of `reduced`, the zeros of the minimal
/// part. Those only say which: the errors of a projection can bring zeros in from infinity.
std::vector<Complex> without_hidden(const std::vector<Complex>& invariant,
                                    const std::vector<Complex>& reduced,
                                    const std::vector<Complex>& hidden, double rate) {
    std::vector<Complex> both = reduced;
    both.insert(both.end(), hidden.begin(), hidden.end());
    if (both.size() < invariant.size()) return without_nearest(invariant, hidden);
    const std::vector<Index> partner = match_poles(invariant, both);
    std::vector<Complex> zeros;
    for (Index i = 0; i < length(reduced); ++i) {
        // Beside a hidden mode the whole has a multiple zero, which it may show once, or blurred.
        const auto is_near = [&](Complex z) { return std::abs(z - reduced[i]) <= 1e-3 * rate; };
        const auto own = std::find(partner.begin(), partner.end(), i);
        const bool is_beside = std::any_of(hidden.begin(), hidden.end(), is_near);
        if (own != partner.end() || is_beside) zeros.push_back(reduced[i]);
    }
    return zeros;
}

}  // namespace

Zeros transmission_zeros(MatrixView a, MatrixView b, MatrixView c, MatrixView d,
                         const ControllabilityOptions& options) {
    const DefaultArithmetic arithmetic;
    require_system(a, b, c);
    const Matrix none(c.rows(), b.cols());
    if (d.rows() == 0 && d.cols() == 0) d = none;
    require_matrix(d, "D", c.rows(), b.cols());
    require_tolerance(options.tol, "tol");
    const double tol =
        options.tol.value_or(default_tolerance(a.rows() + std::max(b.cols(), c.rows())));
    SystemPencil whole(a, b, c, d, Balancing::firm, tol, options.interrupt);
    Zeros result{whole.zeros(), {}};
    double margin = whole.margin();
    // The zeros of the minimal part are among those of the whole.
    if (!result.values.empty()) {
        const MinimalPart minimal = minimal_part(a, b, c, options.tol, options.interrupt);
        if (minimal.a.rows() < a.rows()) {
            SystemPencil least(minimal.a, minimal.b, minimal.c, d,
                               minimal.is_projected ? Balancing::none : Balancing::firm, tol,
                               options.interrupt);
            const std::vector<Complex> hidden = minimal.hidden_poles();
            const std::size_t count = result.values.size();
            result.values = minimal.is_projected
                                ? without_hidden(result.values, least.zeros(), hidden, whole.rate())
                                : least.zeros();
            // Unless the two counts confirm each other.
            if (result.values.size() + hidden.size() != count) margin = least.margin();
        }
        margin = std::min(margin, minimal.margin);
    }
    result.warning = warn_of_margin(margin, tol, "the number of zeros");
    warn_of_dust(a, b, c, result.warning);
    std::sort(result.values.begin(), result.values.end(), [](Complex x, Complex y) {
        return std::pair(x.real(), x.imag()) < std::pair(y.real(), y.imag());
    });
    return result;
}

}  // namespace polewright
