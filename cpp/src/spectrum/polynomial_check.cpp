// With p the loop's polynomial, z - p(z) / prod (z - other nodes) is Weierstrass's step. By
// Gershgorin's theorem the true poles are that near when every step is small beside the gaps.
#include "spectrum/polynomial_check.hpp"

#include "core/entries.hpp"
#include "kernels/dispatch.hpp"

namespace polewright::detail {
namespace {

/// The k roots near a node of count k have (s - node)^k near `step`.
struct Correction {
    Complex step;
    double rounding;  ///< How far rounding the loop otherwise would change that.
    double gap;       ///< To the nearest other node.
};

class Corrections {
public:
    Corrections(const ReducedPair& pair, MatrixView gain)
        : form_(pair.form), stride_(form_.system().stride), memory_(4 * stride_, true) {
        memory_.clear();
        const Index n = form_.order();
        const Matrix balanced = pair.scaling.apply_to_gain(gain);
        const Matrix errors = uniform_matrix(n, 2, 0);
        for (Index k = 0; k < 3; ++k) {
            const kernels::Array row = memory_.at(k * stride_);
            for (Index j = 0; j < n; ++j)
                row.high[j] =
                    balanced(0, j) * (k == 0 ? 1 : epsilon * errors(j, k - 1) * form_.b()(0, 0));
            kernels_.undo_reflectors(form_.system(), row, memory_.at(3 * stride_));
        }
    }

    std::vector<Correction> at(const std::vector<ExpectedPole>& nodes) const {
        std::vector<kernels::PolynomialValue> values(nodes.size());
        for (Index i = 0; i < length(nodes); ++i)
            values[i].point = {nodes[i].center.real(), nodes[i].center.imag()};
        kernels_.evaluate_polynomial({form_.system(),
                                      memory_.at(0),
                                      {memory_.at(stride_).high, memory_.at(2 * stride_).high}},
                                     values.data(), length(values));
        std::vector<double> inverse_links(form_.order(), 1);
        for (Index k = 1; k < form_.order(); ++k) inverse_links[k - 1] = 1 / form_.a()(k, k - 1);
        std::vector<Correction> found(nodes.size());
        for (Index i = 0; i < length(nodes); ++i) {
            // Gaps and links take turns, so that their quotient stays in range.
            Complex product = 1;
            double gap = infinity;
            auto link = inverse_links.begin();
            const auto include = [&](Complex other, Index count) {
                const Complex difference = nodes[i].center - other;
                gap = std::min(gap, rough_size(difference));
                while (count-- > 0) product = plain_product(product, difference * *link++);
            };
            for (const ExpectedPole& other : nodes) {
                if (&other != &nodes[i]) include(other.center, other.count);
                if (other.center.imag() > 0) include(std::conj(other.center), other.count);
            }
            while (link != inverse_links.end()) product *= *link++;
            const double size = rough_size(product);
            const Complex unit = product / size;
            const Complex value(values[i].value.real / size, values[i].value.imag / size);
            found[i] = {plain_product(value, std::conj(unit)) / std::norm(unit),
                        values[i].rounding / size, gap};
        }
        return found;
    }

private:
    const kernels::Build& kernels_ = kernels::narrow_build();
    const ControllerForm& form_;
    Index stride_;
    Storage memory_;
};

/// The roots of (s - center)^count = step, as nodes of their own.
void append_roots(const ExpectedPole& cluster, Complex step, std::vector<ExpectedPole>& nodes) {
    const auto count = static_cast<double>(cluster.count);
    const double radius =
        std::max({std::pow(std::abs(step), 1 / count), 16 * epsilon * rough_size(cluster.center),
                  1e-12 * cluster.allowed});
    const bool is_real = cluster.center.imag() == 0;
    const double pi = std::acos(-1.0);
    const double first = is_real ? static_cast<double>(step.real() < 0) : std::arg(step) / pi;
    for (Index k = 0; k < cluster.count; ++k) {
        const double turns = (first + static_cast<double>(2 * k)) / count;
        if (is_real && turns > 1) break;
        Complex offset = std::polar(radius, pi * turns);
        if (is_real && turns == 1) offset.imag(0);
        nodes.push_back({cluster.center + offset, 1, cluster.allowed});
    }
}

}  // namespace

ReducedPair::ReducedPair(const ControllerForm& reduced, Scaling units)
    : form(reduced.order(), true), scaling(std::move(units)) {
    form.load(reduced);
}

ReducedPair::ReducedPair(MatrixView a, MatrixView b, const std::vector<Complex>& poles,
                         const Interrupt& interrupt)
    : form(a.rows(), true) {
    form.load(a, b);
    scaling = balance(form.a(), form.b(), poles, interrupt);
    form.reduce(interrupt);
}

std::optional<std::vector<Complex>> poles_by_polynomial(const ReducedPair& pair, MatrixView gain,
                                                        std::vector<ExpectedPole> expected) {
    const Index n = pair.form.order();
    Index total = 0;
    for (ExpectedPole& pole : expected) {
        pole.center = scale_binary(pole.center, -pair.scaling.time);
        pole.allowed = scale_binary(pole.allowed, -pair.scaling.time);
        total += pole.count * (pole.center.imag() > 0 ? 2 : 1);
    }
    if (total != n || !(pair.form.weakest_link() > 0)) return {};
    const Corrections corrections(pair, gain);
    std::vector<Correction> found = corrections.at(expected);
    std::vector<ExpectedPole> nodes;
    nodes.reserve(n);
    bool has_clusters = false;
    for (Index i = 0; i < length(expected); ++i) {
        const ExpectedPole& pole = expected[i];
        const double room = std::min(pole.allowed, found[i].gap / 4);
        const double limit = pole.count == 1 ? room : std::pow(room, pole.count);
        if (!(found[i].rounding > 0 && found[i].rounding + rough_size(found[i].step) < limit))
            return {};
        if (pole.count == 1) nodes.push_back(pole);
        if (pole.count > 1) append_roots(pole, found[i].step, nodes);
        has_clusters = has_clusters || pole.count > 1;
    }

    constexpr int most_steps = 6;
    for (int step = 0; step < most_steps; ++step) {
        if (step > 0 || has_clusters) found = corrections.at(nodes);
        bool has_converged = true;
        for (Index i = 0; i < length(nodes); ++i) {
            Complex& z = nodes[i].center;
            const double size = rough_size(found[i].step) * static_cast<double>(n);
            // Copies that agree to the last digits cannot be parted, and need not be.
            has_converged =
                has_converged && size <= std::max(0.02 * found[i].gap, 1e-10 * nodes[i].allowed);
            const bool is_real = z.imag() == 0;
            z += is_real ? found[i].step.real() : found[i].step;
            if (!(size < infinity) || !(is_real || z.imag() > 0)) return {};
        }
        if (!has_converged) continue;
        std::vector<Complex> poles;
        poles.reserve(n);
        for (const ExpectedPole& node : nodes) {
            poles.push_back(scale_binary(node.center, pair.scaling.time));
            if (node.center.imag() > 0) poles.push_back(std::conj(poles.back()));
        }
        return length(poles) == n ? std::optional(std::move(poles)) : std::nullopt;
    }
    return {};
}

}  // namespace polewright::detail
