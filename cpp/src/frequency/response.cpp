#include "frequency/response.hpp"

#include "core/entries.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "reduction/system_units.hpp"

namespace polewright::detail {
namespace {

/// The backward error of a Schur form and a solve, relative to the Frobenius norm.
constexpr double unit_error = 4 * epsilon;

/// The rows of X for one diagonal block of T, which begins at `first`, are divided by jw - block.
void divide_by_block(MatrixView t, Index first, Index size, Complex pole, double w, Block x) {
    const auto inverse = [](Complex z) {
        const double scale = 1 / rough_size(z);
        return std::conj(z * scale) * (scale / std::norm(z * scale));
    };
    const Index count = x.cols / 2;
    const Index last = first + size - 1;
    const Complex s(0, w);
    const Complex near = inverse(s - pole);
    const Complex far = size == 2 ? inverse(s - std::conj(pole)) : 0;
    for (Index k = 0; k < count; ++k) {
        Complex top(x(first, k), x(first, count + k));
        Complex bottom(x(last, k), x(last, count + k));
        if (size == 2) {
            const Complex given = top;
            top = (((s - t(last, last)) * given) + (t(first, last) * bottom)) * far;
            bottom = (((s - t(first, first)) * bottom) + (t(last, first) * given)) * far * near;
            x(last, k) = bottom.real();
            x(last, count + k) = bottom.imag();
        }
        top *= near;
        x(first, k) = top.real();
        x(first, count + k) = top.imag();
    }
}

/// Scales the complex vector [real, imaginary] to unit length, conjugates it, and returns the
/// length that it had.
double to_conjugate_direction(Matrix& v) {
    const int exponent = normalize(v);
    const double size = frobenius_norm(v);
    if (size == 0) return 0;
    multiply_entries<double>(v, 1 / size);
    multiply_entries(Block(v).part(0, 1, v.rows(), 1), -1.0);
    return scale_binary(size, exponent);
}

}  // namespace

Response::Response(WideSystem system, const FrequencyOptions& options, double pole_error)
    : given_error_(pole_error), interrupt_(&options.interrupt) {
    if (options.discrete || options.dt) period_ = options.dt.value_or(1);
    const std::vector<int> units =
        fit_system_units(system.a.high, system.b.high, system.c.high, system.d).states;
    system.a.rescale(units, units);
    system.b.rescale(units, {});
    system.c.rescale({}, units);
    SimilarSystem similar(std::move(system.a), std::move(system.b), system.c.transposed(),
                          period_ ? 1 : 0, options.interrupt);
    similar.find_schur_form();
    load(similar, system.d);

    constexpr int most_changes = 3;
    constexpr double accurate = 1e-7;
    for (int change = 0; change < most_changes; ++change) {
        const double before = relative_rounding();
        if (before <= accurate || (edge_ && edge_->is_exact)) break;
        similar.improve_basis(period_.has_value());
        if (largest_entry(similar.a.high) == infinity) break;
        similar.find_schur_form();
        Response next = *this;
        next.load(similar, system.d);
        const double after = next.relative_rounding();
        if (after < before) *this = std::move(next);
        if (after > before / 4) break;
    }
}

void Response::load(const SimilarSystem& system, MatrixView feedthrough) {
    t = system.s;
    b = lapack::product(system.z.view().transposed(), system.b.high);
    c = lapack::product(system.c.high.view().transposed(), system.z);
    d = Matrix(feedthrough);
    const int gain = system.b_exponent + system.c_exponent - system.time;
    scale_binary(b, gain / 2);
    scale_binary(c, gain - (gain / 2));
    for (const Matrix* m : {&b, &c}) require_in_range(*m, "the response");
    poles_ = system.values;
    time_ = system.time;
    backward_error_ = unit_error * size_of(t);

    edge_.reset();
    samples.clear();
    least_depth_ = infinity;
    for (const Complex value : poles_) {
        // In discrete time this is z - 1, and the depth is 1 - |z| without its cancellation.
        const Complex pole = scale_binary(value, time_);
        const double depth = period_ ? -((2 * value.real()) + (std::abs(value) * std::abs(pole))) /
                                           (1 + std::abs(1.0 + pole))
                                     : -value.real();
        const double where = std::abs(period_ ? std::arg(1.0 + pole) / *period_ : pole.imag());
        if (depth < least_depth_) least_stable_frequency_ = where;
        least_depth_ = std::min(least_depth_, depth);
        const double doubt = std::max(backward_error_, scale_binary(given_error_, -time_));
        if (!(std::abs(depth) > doubt) && !(edge_ && edge_->is_exact)) edge_ = {where, depth == 0};
    }
    if (edge_) return;
    if (period_) apply_cayley();
    sample();
}

/// With A = I + F and M = 2I + F, the system becomes (M^-1 F, M^-1 B, 2 C M^-1, D - C M^-1 B).
void Response::apply_cayley() {
    const Index n = t.rows();
    Matrix inverse = t;
    scale_binary(inverse, time_);
    add_to_diagonal(inverse, 2.0);
    require_in_range(inverse, "the response");
    lapack::invert(inverse);
    // Blocks that are apart stay so exactly, since the zeros of M^-1 are exact.
    t = lapack::product(inverse, t);
    b = lapack::product(inverse, b);
    lapack::multiply(-scale_binary(1.0, time_), c, b, 1, d);
    c = lapack::product(c, inverse);
    scale_binary(c, 1);
    for (Index i = 0; i < n; ++i) poles_[i] /= 2.0 + scale_binary(poles_[i], time_);
    for (const Matrix* m : {&t, &b, &c, &d}) require_in_range(*m, "the response");
}

void Response::solve(double w, bool transposed, Block x) const {
    if (*interrupt_) (*interrupt_)();
    const kernels::Build& kernels = kernels::narrow_build();
    const Index n = t.rows();
    for (Index done = 0, size = 0; done < n; done += size) {
        size = poles_[transposed ? done : n - 1 - done].imag() == 0 ? 1 : 2;
        const Index first = transposed ? done : n - done - size;
        for (Index j = first; transposed && j < first + size; ++j) {
            for (Index k = 0; k < x.cols; ++k)
                x(j, k) += kernels.dot_lists(&t(0, j), x.column(k), first);
        }
        divide_by_block(transposed ? t.view().transposed() : t.view(), first, size, poles_[first],
                        w, x);
        for (Index j = first; !transposed && j < first + size; ++j) {
            for (Index k = 0; k < x.cols; ++k)
                kernels.add_lists(x.column(k), x(j, k), &t(0, j), x.column(k), first);
        }
    }
}

ComplexMatrix Response::at(double w) const {
    ComplexMatrix g = as_complex(d);
    if (w == infinity) return g;
    const bool transposed = d.rows() < d.cols();
    const Index count = std::min(d.rows(), d.cols());
    Matrix x(t.rows(), 2 * count);
    copy(transposed ? c.view().transposed() : b.view(), Block(x).part(0, 0, t.rows(), count));
    solve(w, transposed, x);
    const Matrix y = lapack::product(transposed ? b.view().transposed() : c.view(), x);
    for (Index k = 0; k < count; ++k) {
        for (Index i = 0; i < y.rows(); ++i)
            (transposed ? g(k, i) : g(i, k)) += Complex(y(i, k), y(i, count + k));
    }
    require_in_range(as_doubles(g), "the response");
    return g;
}

/// A change E in T changes u^H G v by y' E x, where x and y are the two solutions here.
GainEstimate Response::estimate(double w, int rounds) const {
    const double finite = std::min(w, 0x1p200);
    Matrix v = uniform_matrix(d.cols(), 2, 0);
    to_conjugate_direction(v);
    GainEstimate found{w};
    std::array<double, 2> states{};
    for (int step = 0; step < 2 * rounds; ++step) {
        const bool back = step % 2 == 1;
        Matrix x = lapack::product(back ? c.view().transposed() : b.view(), v);
        solve(finite, back, x);
        v = lapack::product(back ? d.view().transposed() : d.view(), v);
        lapack::multiply(1, back ? b.view().transposed() : c.view(), x, 1, v);
        for (const Matrix* m : {&x, &v}) require_in_range(*m, "the response");
        found.gain = to_conjugate_direction(v);
        states[step % 2] = size_of(x);
    }
    // The errors were made before Cayley's transform, which divides both solutions by 1 - s.
    const double stretch = period_ ? std::hypot(1, scale_binary(finite, time_)) : 1;
    const auto [x, y] = std::pair(stretch * states[0], stretch * states[1]);
    found.rounding = (backward_error_ * x * y) +
                     (unit_error * ((size_of(c) * x) + (y * size_of(b)) + size_of(d)));
    if (std::isnan(found.rounding)) found.rounding = infinity;
    return found;
}

void Response::sample() {
    std::vector<double> points;
    for (const Complex pole : poles_) {
        if (pole.imag() >= 0) points.push_back(std::abs(pole));
    }
    std::sort(points.begin(), points.end());
    samples = {estimate(infinity, 1), estimate(0, 1)};
    for (const double w : points) {
        if (w - samples.back().frequency > smoothness(w) / 4) samples.push_back(estimate(w, 1));
    }
    std::rotate(samples.begin(), samples.begin() + 1, samples.end());  // a tie goes to the lowest
    std::stable_sort(samples.begin(), samples.end(),
                     [](const GainEstimate& x, const GainEstimate& y) { return x.gain > y.gain; });
}

double Response::pole_error() const {
    return scale_binary(backward_error_, time_) + (period_ ? unit_error : 0);
}

double Response::smoothness(double w) const {
    double least = infinity;
    for (const Complex pole : poles_) least = std::min(least, rough_size(Complex(0, w) - pole));
    return least;
}

double Response::frequency(double w) const {
    w = scale_binary(w, time_);
    return period_ ? 2 * std::atan(w) / *period_ : w;
}

double Response::relative_rounding() const {
    if (edge_) return infinity;
    double largest = 0;
    for (const GainEstimate& sample : samples) largest = std::max(largest, sample.rounding);
    return largest == 0 ? 0 : largest / samples[0].gain;
}

Response Response::channel(Index i) const {
    Response one = *this;
    one.b = Matrix(part(b, 0, i, b.rows(), 1));
    one.c = Matrix(part(c, i, 0, 1, c.cols()));
    one.d = {{d(i, i)}};
    return one;
}

void Response::rescale(const std::vector<double>& units) {
    for (Index i = 0; i < length(units); ++i) {
        for (Matrix* m : {&c, &d}) multiply_entries(Block(*m).part(i, 0, 1, m->cols()), units[i]);
        for (Matrix* m : {&b, &d})
            multiply_entries(Block(*m).part(0, i, m->rows(), 1), 1 / units[i]);
    }
    for (const Matrix* m : {&b, &c, &d}) require_in_range(*m, "the response");
}

void Response::subtract_from(double shift) {
    for (Matrix* m : {&c, &d}) multiply_entries<double>(*m, -1.0);
    add_to_diagonal(d, shift);
}

}  // namespace polewright::detail
