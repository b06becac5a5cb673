#include "placement/judge/pencil_check.hpp"

#include "core/entries.hpp"
#include "core/extended.hpp"
#include "core/matching.hpp"
#include "core/text.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "reduction/pencil.hpp"

namespace polewright::detail {
namespace {

/// A request of zeros takes its size from A, for which `rate` stands here.
Target target_at_rate(const std::vector<Complex>& request, double rate, TimeBase time,
                      const Interrupt& interrupt) {
    return {Matrix{{time.rest() + rate}}, request, time, interrupt};
}

/// With `partner` counting among all of `values`.
Score score_nearest(const std::vector<Complex>& values, const Target& target,
                    const Interrupt& interrupt) {
    std::vector<Complex> bounded = values;
    double reach = 0x1p-500;
    for (Index i = 0; i < length(target.poles); ++i)
        reach = std::max({reach, rough_size(target.poles[i]), target.scales[i]});
    reach = std::min(1e3 * reach, 0x1p1000);
    for (Complex& value : bounded) value = rough_size(value) <= reach ? value : -reach;
    const std::vector<Index> nearest = match_poles(target.poles, bounded, interrupt);
    std::vector<Complex> chosen;
    chosen.reserve(nearest.size());
    for (const Index k : nearest) chosen.push_back(bounded[k]);
    Score score(chosen, target, find_clusters(target), interrupt);
    for (Index& k : score.partner) k = nearest[k];
    return score;
}

Diagnostics describe_score(const Score& score, const Target& target) {
    Diagnostics result{score.poles, score.pole_error, {}, {}, {}};
    if (score.is_met()) return result;
    const bool is_off = score.worst.severity > 1;
    const Index first = is_off ? score.worst.first : score.unstable.value_or(0);
    result.warning =
        "the pole " + to_text(target.poles[first], 9) + " was requested, but the closed loop has " +
        to_text(is_off ? score.worst.farthest : score.poles[first], 9) + ", which is " +
        (is_off ? percent(score.worst.scatter) + " away" : "unstable") +
        ". Repeated poles, and those that move far or that the inputs barely reach, are that "
        "sensitive";
    return result;
}

}  // namespace

double rate_of_pencil(MatrixView a, MatrixView e, const std::vector<Complex>& poles) {
    std::vector<double> sizes;
    for (const Complex pole : poles) {
        if (pole != 0.0) sizes.push_back(rough_size(pole));
    }
    std::sort(sizes.begin(), sizes.end());
    const double rate =
        sizes.empty() ? largest_entry(a) / largest_entry(e) : sizes[sizes.size() / 2];
    return rate > 0 && rate < infinity ? std::clamp(rate, 0x1p-400, 0x1p400) : 1;
}

Diagnostics judge_values(const std::vector<Complex>& values, const std::vector<Complex>& request,
                         double rate, TimeBase time, const Interrupt& interrupt) {
    const Target target = target_at_rate(request, rate, time, interrupt);
    return describe_score(score_nearest(values, target, interrupt), target);
}

PencilCheck::PencilCheck(const Loop& loop, MatrixView e, const std::vector<Complex>& request,
                         TimeBase time, const Interrupt& interrupt)
    : right_(e.rows(), e.rows()), left_(right_) {
    const double rate = rate_of_pencil(loop.a, e, request);
    Matrix closed(loop.a);
    lapack::multiply(-1, Matrix(loop.left), Matrix(loop.right), 1, closed);
    require_in_range(closed, "the closed loop");
    const PencilUnits units(closed, e, rate);
    units_ = units.columns;
    a_ = units.of(loop.a);
    e_ = units.of(e);
    left_factor_ = in_units(loop.left, units.rows, {});
    right_factor_ = in_units(loop.right, {}, units.columns);
    closed = units.of(closed);
    Matrix scratch = e_;
    values_ = lapack::pencil_eigenvalues(closed, scratch, right_, left_);
    std::vector<Complex> sharp = values_;
    sharpen(sharp, interrupt);
    target_.emplace(target_at_rate(request, rate, time, interrupt));
    score_.emplace(score_nearest(sharp, *target_, interrupt));
    add_multiple(-time.rest(), e_, a_);
}

ComplexMatrix PencilCheck::vectors_for(const Matrix& vectors,
                                       const std::vector<Index>& members) const {
    ComplexMatrix result(vectors.rows(), length(members));
    for (Index j = 0; j < result.cols(); ++j) {
        const Index k = members[j];
        const double imag = values_[k].imag();
        for (Index i = 0; i < result.rows(); ++i) {
            result(i, j) = imag >= 0 ? Complex(vectors(i, k), imag > 0 ? vectors(i, k + 1) : 0)
                                     : Complex(vectors(i, k - 1), -vectors(i, k));
        }
    }
    return result;
}

/// QZ's errors are small only beside the whole pencil. A Rayleigh quotient from a residual in
/// double-double removes them for each pole that stands clear of the others.
void PencilCheck::sharpen(std::vector<Complex>& values, const Interrupt& interrupt) const {
    const Index n = length(values);
    Matrix poles(n, n);
    for (Index k = 0; k < n; ++k) {
        if (rough_size(values[k]) > 0x1p500) continue;
        poles(k, k) = values[k].real();
        if (values[k].imag() != 0)
            poles(values[k].imag() > 0 ? k + 1 : k - 1, k) = -values[k].imag();
    }
    const Extended x(right_);
    const Extended inputs(right_factor_.rows(), n);
    inputs.add_product(1, Extended(right_factor_), x, interrupt);
    const Extended weighted(n, n);
    weighted.add_product(1, Extended(e_), x, interrupt);
    const Extended residual(n, n);
    residual.add_product(1, Extended(a_), x, interrupt);
    residual.add_product(-1, Extended(left_factor_), inputs, interrupt);
    residual.add_product(-1, weighted, Extended(poles), interrupt);

    const std::vector<Index> all = first_indices(n);
    const ComplexMatrix y = vectors_for(left_, all);
    const ComplexMatrix above =
        lapack::adjoint_product(y, vectors_for(Matrix(residual.leading().view()), all));
    const ComplexMatrix below =
        lapack::adjoint_product(y, vectors_for(Matrix(weighted.leading().view()), all));
    for (Index k = 0; k < n; ++k) {
        // What couples it to another pole moves it too, by the product both ways over their gap.
        const Complex step = above(k, k) / below(k, k);
        double coupling = 0;
        for (Index j = 0; j < n; ++j) {
            if (j == k || rough_size(values_[j]) > 0x1p500) continue;
            coupling += std::abs(above(k, j) / below(k, k) * (above(j, k) / below(j, j)) /
                                 (values_[k] - values_[j]));
        }
        if (coupling < 1e-3 * std::abs(step) && std::abs(step) < infinity) values[k] += step;
    }
}

double PencilCheck::typical_miss() const {
    const std::vector<Complex>& wanted = target_->poles;
    double mean = 0;
    for (Index k = 0; k < length(wanted); ++k) {
        const double error = std::abs(score_->poles[k] - wanted[k]) / target_->scales[k];
        mean += std::log(error + (100 * epsilon)) / static_cast<double>(wanted.size());
    }
    return std::exp(mean);
}

Diagnostics PencilCheck::diagnostics(bool with_vectors) const {
    Diagnostics result = describe_score(*score_, *target_);
    if (!with_vectors) return result;
    ComplexMatrix& x = result.eigenvectors = vectors_for(right_, score_->partner);
    const int top = units_.empty() ? 0 : *std::max_element(units_.begin(), units_.end());
    for (Index j = 0; j < x.cols(); ++j) {
        for (Index i = 0; i < x.rows(); ++i) x(i, j) = scale_binary(x(i, j), units_[i] - top);
        const ComplexBlock column = ComplexBlock(x).part(0, j, x.rows(), 1);
        multiply_entries(column, 1 / std::max(frobenius_norm(column), 0x1p-500));
    }
    ComplexMatrix scratch = x;
    double squares = 0;
    for (const double value : lapack::singular_values(scratch)) squares += 1 / (value * value);
    result.eigenvector_condition = std::sqrt(static_cast<double>(x.cols()) * squares);
    return result;
}

/// The mean of a cluster moves by trace(Y' (dA - d(B K) - s dE) X) / k, where Y' E X = I.
double PencilCheck::fragility() const {
    const double rest = target_->time.rest();
    const ComplexMatrix e = as_complex(e_);
    const ComplexMatrix b = as_complex(left_factor_);
    const ComplexMatrix gain = as_complex(right_factor_);
    const auto squares = [](const Matrix& m, const ComplexMatrix& rows,
                            const ComplexMatrix& columns) {
        const ComplexMatrix weights = lapack::product(rows, adjoint(columns.view()));
        double sum = 0;
        for (Index k = 0; k < m.rows() * m.cols(); ++k)
            sum += m.data()[k] == 0 ? 0 : std::norm(m.data()[k] * weights.data()[k]);
        return sum;
    };
    double worst = 0;
    for (std::vector<Index> members : find_clusters(*target_)) {
        const double size = std::abs(target_->poles[members[0]] - rest);
        const double scale = rest == 0 || size == 0 ? target_->scales[members[0]] : size;
        for (Index& k : members) k = score_->partner[k];
        const ComplexMatrix x = vectors_for(right_, members);
        ComplexMatrix y = vectors_for(left_, members);
        ComplexMatrix overlap = lapack::adjoint_product(y, lapack::product(e, x));
        lapack::ComplexSvd svd = lapack::svd(overlap);
        for (Index j = 0; j < x.cols(); ++j)
            multiply_entries(ComplexBlock(svd.left).part(0, j, x.cols(), 1), 1 / svd.values[j]);
        y = lapack::product(y, lapack::product(svd.left, svd.right_adjoint));
        const double variance = squares(a_, y, x) + (size * size * squares(e_, y, x)) +
                                squares(left_factor_, y, lapack::product(gain, x)) +
                                squares(right_factor_, lapack::adjoint_product(b, y), x);
        if (std::isnan(variance)) return infinity;
        worst = std::max(worst, std::sqrt(variance) / static_cast<double>(x.cols()) / scale);
    }
    return worst;
}

}  // namespace polewright::detail
