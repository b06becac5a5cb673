#include "placement/methods/multi/peaks.hpp"

#include "core/entries.hpp"
#include "lapack/lapack.hpp"
#include "placement/problem/policy.hpp"

namespace polewright::detail {
namespace {

/// Zero, each resonance, and five to the decade from below the slowest pole to above the fastest.
std::vector<Complex> frequency_grid(const Rates& rates) {
    const auto [slowest, fastest] = std::minmax_element(rates.scales.begin(), rates.scales.end());
    const double low = std::max(*slowest / 2, 0x1p-200);
    const double span = std::log(std::max(8 * *fastest / low, 16.0));
    const int steps = static_cast<int>(std::min(std::ceil(2 * span), 40.0));
    std::vector<Complex> grid{0};
    for (int k = 0; k <= steps; ++k) {
        const Complex s = rates.on_edge(low * std::exp(span * k / steps));
        if (s != grid.back()) grid.push_back(s);
    }
    for (Index k = 0; k < length(rates.poles); ++k) {
        const Complex pole = rates.poles[k];
        const double depth = rates.depth(k);
        if (2 * depth >= std::abs(pole.imag())) continue;
        // The distance from zero of the nearest point of the edge.
        const double r = rates.radius;
        const double nearest =
            r == 0 ? std::abs(pole.imag()) : 2 * r * std::abs(std::sin(std::arg(pole + r) / 2));
        for (const double side : {-0.7, 0.0, 0.7})
            grid.push_back(rates.on_edge(nearest + (side * depth)));
    }
    return grid;
}

/// C <- A B or A' B, for small square matrices.
void multiply_squares(ComplexBlock a, bool is_adjoint, ComplexBlock b, ComplexBlock c) {
    for (Index j = 0; j < c.cols; ++j) {
        for (Index i = 0; i < c.rows; ++i) {
            Complex sum = 0;
            for (Index k = 0; k < c.rows; ++k)
                sum += plain_product(is_adjoint ? std::conj(a(k, i)) : a(i, k), b(k, j));
            c(i, j) = sum;
        }
    }
}

}  // namespace

double Rates::depth(Index k) const {
    const Complex p = poles[k];
    if (radius == 0) return std::abs(p.real());
    return std::abs((2 * p.real()) + (std::norm(p) / radius)) / (1 + std::abs(1.0 + (p / radius)));
}

Complex Rates::on_edge(double distance) const {
    if (radius == 0) return {0, distance};
    const double sine = std::min(distance / (2 * radius), 1.0);
    return 2 * radius * sine * Complex(-sine, std::sqrt(1 - (sine * sine)));
}

void even_out(MatrixView squares, double* units) {
    constexpr double widest = 0x1p20;
    for (Index step = 0; step < 3 * squares.rows(); ++step) {
        const Index i = step % squares.rows();
        double row = 0;
        double column = 0;
        for (Index j = 0; j < squares.rows(); ++j) {
            row += j == i ? 0 : squares(i, j) / units[j];
            column += j == i ? 0 : squares(j, i) * units[j];
        }
        // Couplings that are small beside the input's own loop are not worth other units.
        const double slack = 0.01 * squares(i, i);
        const double best = std::sqrt((column + (slack * units[i])) / (row + (slack / units[i])));
        if (best > 0) units[i] = std::clamp(best, 1 / widest, widest);
    }
}

Peaks::Peaks(const std::vector<Subspace>& subspaces, const Rates& rates, Index inputs)
    : m_(inputs), work_(inputs, 3 * inputs) {
    const std::vector<Complex> grid = frequency_grid(rates);
    Index n = 0;
    for (const Subspace& space : subspaces) n += space.copies * space.parts();
    own_ = shared_ = ComplexMatrix(length(grid), n);
    partners_.resize(n);
    for_each_vector(subspaces, [&](const Subspace& space, Index first, Index /*offset*/) {
        const Index level = &space - subspaces.data();
        const Index last = first + space.parts() - 1;
        partners_[first] = last;
        partners_[last] = first;
        // A pole on the edge leaves no margin. It is taken to be well inside.
        const bool is_on_edge = rates.depth(level) <= nearly_zero * rates.scales[level];
        const Complex pole = rates.poles[level] - (is_on_edge ? rates.scales[level] : 0);
        for (Index k = 0; k < length(grid); ++k) {
            const Complex above = 0.5 / (grid[k] - pole);
            const Complex below = 0.5 / (grid[k] - std::conj(pole));
            own_(k, first) = own_(k, last) = above + below;
            shared_(k, last) = Complex(0, 1) * (above - below);
            shared_(k, first) = -shared_(k, last);
        }
    });
    units_ = Matrix(m_, length(grid));
    std::fill_n(units_.data(), m_ * length(grid), 1.0);
    solved_ = ComplexMatrix(m_ * length(grid), n);
    response_ = gradients_ = ComplexMatrix(m_ * length(grid), m_);
    in_right_ = in_left_ = Matrix(m_, n);
}

double Peaks::evaluate(MatrixView g, MatrixView left) {
    const Index count = own_.rows();
    for (Index j = 0; j < solved_.cols(); ++j) {
        for (Index k = 0; k < count; ++k) {
            for (Index i = 0; i < m_; ++i)
                solved_((k * m_) + i, j) =
                    (own_(k, j) * left(i, j)) + (shared_(k, j) * left(i, partners_[j]));
        }
    }
    lapack::multiply(1, as_doubles(solved_), g.transposed(), 0, as_doubles(response_));
    const auto change_units = [&](const ComplexMatrix& from, double shift) {
        for (Index j = 0; j < m_; ++j) {
            for (Index row = 0; row < from.rows(); ++row) {
                const auto [k, i] = std::pair(row / m_, row % m_);
                gradients_(row, j) = i == j ? from(row, j) - shift
                                            : from(row, j) * std::sqrt(units_(j, k) / units_(i, k));
            }
        }
    };
    change_units(response_, 0.5);
    const double scale = largest_entry(as_doubles(gradients_));
    double total = 0;
    for (Index k = 0; k < count; ++k) total += raise(k, scale);
    change_units(gradients_, 0);

    const double factor = 1 / (scale * total);
    lapack::multiply(factor, as_doubles(gradients_).view().transposed(), as_doubles(solved_), 0,
                     in_right_);
    lapack::multiply(factor, as_doubles(gradients_), g, 0, as_doubles(solved_));
    set_to_zero(in_left_);
    const auto dot = [](Complex x, Complex y) { return plain_product(std::conj(x), y).real(); };
    for (Index j = 0; j < solved_.cols(); ++j) {
        for (Index k = 0; k < count; ++k) {
            for (Index i = 0; i < m_; ++i) {
                in_left_(i, j) += dot(own_(k, j), solved_((k * m_) + i, j));
                in_left_(i, partners_[j]) += dot(shared_(k, j), solved_((k * m_) + i, j));
            }
        }
    }
    return std::log(scale) + (std::log(total) / 18);
}

double Peaks::raise(Index k, double scale) {
    const ComplexBlock e = ComplexBlock(gradients_).part(k * m_, 0, m_, m_);
    const auto spare = [this](Index which) {
        return ComplexBlock(work_).part(0, which * m_, m_, m_);
    };
    multiply_entries(e, 1 / scale);
    multiply_squares(e, true, e, spare(0));
    for (Index step = 0; step < 3; ++step)
        multiply_squares(spare(step % 2), false, spare(step % 2), spare(1 - (step % 2)));
    multiply_squares(e, false, spare(1), spare(2));
    double trace = 0;
    for (Index j = 0; j < m_; ++j) {
        for (Index i = 0; i < m_; ++i) {
            trace += plain_product(std::conj(e(i, j)), spare(2)(i, j)).real();
            e(i, j) = spare(2)(i, j);
        }
    }
    return trace;
}

void Peaks::fit_input_units() {
    Matrix squares(m_, m_);
    for (Index k = 0; k < own_.rows(); ++k) {
        for (Index j = 0; j < m_; ++j) {
            for (Index i = 0; i < m_; ++i)
                squares(i, j) = i == j ? 0.25 : std::norm(response_((k * m_) + j, i));
        }
        even_out(squares, &units_(0, k));
    }
}

}  // namespace polewright::detail
