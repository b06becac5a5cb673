#include "distance/real_pairs.hpp"

#include "core/entries.hpp"
#include "core/lbfgs.hpp"
#include "lapack/lapack.hpp"

namespace polewright::detail {

Matrix RealPairs::stacked(double x, double a, double b) const {
    const MatrixView both = pencil_.both();
    const Index n = both.rows();
    const Index width = both.cols();
    Matrix p(2 * n, 2 * width);
    for (const Index k : {0, 1}) copy(both, Block(p).part(k * n, k * width, n, width));
    for (Index i = 0; i < n; ++i) {
        p(i, i) -= x;
        p(n + i, width + i) -= x;
        p(i, width + i) = a;
        p(n + i, i) = -b;
    }
    return p;
}

RealPairs::Probe RealPairs::probe(Complex z, double b) {
    spend_();
    const Index n = pencil_.order();
    const Index width = pencil_.both().cols();
    const double a = z.imag() * z.imag() / b;
    const Matrix p = stacked(z.real(), a, b);
    Matrix scratch = p;
    Probe found{b, 0, 0, 0, {}};
    found.value = lapack::singular_values(scratch, &found.left)[(2 * n) - 2];
    const MatrixView u = part(found.left, 0, (2 * n) - 2, 2 * n, 1);
    const Matrix v = lapack::product(p.view().transposed(), u);
    const auto overlap = [&](Index row, Index column) {
        double sum = 0;
        for (Index i = 0; i < n; ++i) sum += u((row * n) + i, 0) * v((column * width) + i, 0);
        return sum / std::max(found.value, 0x1p-400);
    };
    const double along_a = a * overlap(0, 1);
    const double along_b = -b * overlap(1, 0);
    found.rise = along_b - along_a;
    found.gradient = {-overlap(0, 0) - overlap(1, 1), (along_a + along_b) / z.imag()};
    return found;
}

/// The value has one peak for b >= y. It is bracketed, and then sought by the Illinois rule.
RealPairs::Probe RealPairs::climb(Complex z,
                                  const std::function<bool(const Probe&, double)>& is_enough) {
    const double y = z.imag();
    const double most = std::log(1e3 * norm_ / y);
    std::array<double, 2> ends{0, most};
    std::array<double, 2> rises{0, 0};
    double t = std::min(std::log(last_ratio_), most);
    double step = 0.3;
    int last_side = -1;
    Probe best;
    for (Index count = 0; count < most_factorizations - 5; ++count) {
        Probe found = probe(z, y * std::exp(t));
        const int side = found.rise > 0 ? 0 : 1;
        ends[side] = t;
        rises[side] = found.rise;
        if (side == last_side) rises[1 - side] /= 2;
        last_side = side;
        const double more = std::abs(found.rise) * std::min(ends[1] - ends[0], 2.0);
        if (found.value >= best.value - (8 * epsilon * norm_)) best = std::move(found);
        if (is_enough(best, more)) break;
        if (rises[0] > 0 && rises[1] < 0) {
            t = ends[0] + ((ends[1] - ends[0]) * rises[0] / (rises[0] - rises[1]));
        } else {
            t = side == 0 ? std::min(t + step, most) : std::max(t - step, t / 4);
            step *= 2;
        }
    }
    last_ratio_ = std::clamp(best.b / y, 1.01, 1e3);
    return best;
}

Sample RealPairs::sample(Complex z) {
    const Complex upper(z.real(), std::max(std::abs(z.imag()), 1e-9 * norm_));
    const Probe peak =
        climb(upper, [](const Probe& best, double more) { return more <= 1e-11 * best.value; });
    const Index n = pencil_.order();
    Sample found{z, peak.value, z.imag() < 0 ? std::conj(peak.gradient) : peak.gradient,
                 std::vector<Complex>(n)};
    for (Index i = 0; i < n; ++i)
        found.left[i] = {peak.left(i, (2 * n) - 2), peak.left(n + i, (2 * n) - 2)};
    return found;
}

/// With b held, P is affine in x and a. Without one fixed direction on the left, its least singular
/// value is at most the second least of the whole, and has the concavity that the pencil's has.
RealPairs::Bound RealPairs::bound(const Rectangle& cell, double target) {
    const double low = cell.low.imag() * cell.low.imag();
    const double high = cell.high.imag() * cell.high.imag();
    const Complex center(cell.center().real(), std::max(std::sqrt((low + high) / 2), 1e-9 * norm_));
    const Probe peak = climb(center, [=](const Probe& best, double more) {
        return more <= 0.3 * std::abs(best.value - target);
    });
    const Rectangle plane{{0, 0}, std::sqrt(1.5) * Complex(cell.width(), (high - low) / peak.b)};
    const double reach = std::norm(plane.high) / 4;
    if ((peak.value * peak.value) - reach < target * target) return {0, peak.value < target};

    const Index rows = 2 * pencil_.order();
    const MatrixView kept = part(peak.left, 0, 0, rows, rows - 1).transposed();
    std::array<double, 4> corners{};
    for (std::size_t k = 0; k < 4; ++k) {
        spend_();
        Matrix p = lapack::product(
            kept, stacked(cell.corners()[k].real(), (k < 2 ? low : high) / peak.b, peak.b));
        corners[k] = std::max(lapack::singular_values(p).back() - (2 * epsilon * peak.b), 0.0);
        if (corners[k] < target) return {};
    }
    return {bound_by_concavity(plane, corners), false};
}

namespace {

/// A plane's orthonormal basis U, with U' A U and [U' A (I - U U'), U' B].
struct Cut {
    Matrix u;
    Matrix rows;
    Matrix inside;

    Cut(MatrixView both, MatrixView columns) : u(columns) {
        std::array<double, 2> tau{};
        lapack::factor_qr(u, tau.data());
        const std::array<double, 2> signs{std::copysign(1, u(0, 0)), std::copysign(1, u(1, 1))};
        lapack::form_q(u, 2, tau.data());
        for (const Index k : {0, 1}) multiply_entries(Block(u).part(0, k, u.rows(), 1), signs[k]);
        rows = lapack::product(u.view().transposed(), both);
        const Block on_states = Block(rows).part(0, 0, 2, u.rows());
        inside = lapack::product(on_states, u);
        lapack::multiply(-1, inside, u.view().transposed(), 1, on_states);
    }
};

MatrixView parts_of(const std::vector<Complex>& left) {
    return MatrixView::row_major(reinterpret_cast<const double*>(left.data()), length(left), 2);
}

}  // namespace

RealChange cut_off_plane(MatrixView both, const std::vector<Complex>& left) {
    Cut cut(both, parts_of(left));
    RealChange result{Matrix(both.rows(), both.cols()), 0, lapack::eigenvalues(cut.inside).front()};
    lapack::multiply(-1, cut.u, cut.rows, 0, result.change);
    result.size = lapack::singular_values(cut.rows).front();
    return result;
}

void turn_plane(MatrixView both, double aim, std::vector<Complex>& left) {
    const Index n = both.rows();
    const Cost size = [&](Point& point, Point& gradient) {
        Cut cut(both, MatrixView::column_major(point.data(), n, 2));
        std::copy_n(cut.u.data(), 2 * n, point.begin());
        Matrix w;
        Matrix v;
        const double value = lapack::singular_values(cut.rows, &w, &v).front() + 0x1p-400;
        const MatrixView first = part(w, 0, 0, 2, 1).transposed();
        const MatrixView along = part(v, 0, 0, 1, both.cols()).transposed();
        const Block in_plane(gradient.data(), n, 2, n);
        lapack::multiply(1 / value, lapack::product(both, along), first, 0, in_plane);
        lapack::multiply(-1 / value, part(along, 0, 0, n, 1), lapack::product(first, cut.inside), 1,
                         in_plane);
        lapack::multiply(-1, cut.u, lapack::product(cut.u.view().transposed(), in_plane), 1,
                         in_plane);
        return std::log(value);
    };
    double least = std::log(cut_off_plane(both, left).size);
    for (const double offset : {0.0, 0.1}) {
        if (least <= std::log(aim)) return;
        Matrix start(parts_of(left));
        add_multiple(offset / std::sqrt(static_cast<double>(n)), uniform_matrix(n, 2, 0), start);
        const Minimum found = minimize(size, {start.data(), start.data() + (2 * n)},
                                       {300, 1e-10, 0, 300, std::log(aim), true});
        if (!(found.value < least)) continue;
        least = found.value;
        for (Index i = 0; i < n; ++i) left[i] = {found.point[i], found.point[n + i]};
    }
}

}  // namespace polewright::detail
