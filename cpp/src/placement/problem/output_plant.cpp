#include "placement/problem/output_plant.hpp"

#include "core/entries.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "reduction/rates.hpp"

namespace polewright::detail {
namespace {

std::vector<int> row_exponents(MatrixView m) {
    std::vector<int> exponents(m.rows());
    for (Index i = 0; i < m.rows(); ++i) {
        const double largest = largest_entry(part(m, i, 0, 1, m.cols()));
        exponents[i] = largest > 0 && largest < infinity ? exponent_of(largest) : 0;
    }
    return exponents;
}

Matrix times_units(MatrixView gain, int sign, const std::vector<int>& rows,
                   const std::vector<int>& columns) {
    Matrix result(gain);
    for (Index j = 0; j < gain.cols(); ++j) {
        for (Index i = 0; i < gain.rows(); ++i)
            result(i, j) = scale_binary(gain(i, j), sign * (rows[i] + columns[j]));
    }
    return result;
}

}  // namespace

OutputPlant::OutputPlant(const MinimalPart& part, MatrixView d, MatrixView pattern,
                         const std::vector<Complex>& poles, const Interrupt& interrupt)
    : a_(part.a), b_(part.b), freedom_(pattern), center_(dominant_diagonal(part.a, poles)) {
    add_to_diagonal(a_, -center_);
    std::vector<Complex> rates = poles;
    for (Complex& rate : rates) rate -= center_;
    const Scaling scaling =
        balance(a_, b_, rates, interrupt, part.is_projected ? Balancing::none : Balancing::firm);
    time_ = scaling.time;
    inputs_ = scaling.inputs;
    outputs_.assign(part.c.rows(), absent);
    for (Index i = 0; i < part.c.rows(); ++i) {
        for (Index j = 0; j < a_.rows(); ++j) {
            if (part.c(i, j) != 0)
                outputs_[i] = std::max(outputs_[i], exponent_of(part.c(i, j)) + scaling.states[j]);
        }
        if (outputs_[i] == absent) outputs_[i] = 0;
    }
    c_ = in_units(part.c, outputs_, scaling.states);
    for (int& output : outputs_) output -= time_;
    for (Complex& rate : rates) rate = scale_binary(rate, -time_);
    equilibrate(rates);
    if (d.rows() > 0) d_ = times_units(d, -1, outputs_, inputs_);
    require_in_range(d_, "D, beside the rest of the plant,");
    require_in_range(rates, "the gain");

    for (Index j = 0; j < c_.rows(); ++j) {
        for (Index i = 0; i < b_.cols(); ++i) {
            const bool acts =
                d.rows() > 0 || (largest_entry(Block(b_).part(0, i, a_.rows(), 1)) > 0 &&
                                 largest_entry(Block(c_).part(j, 0, 1, a_.rows())) > 0);
            freedom_(i, j) = acts && pattern(i, j) != 0 ? 1 : 0;
        }
    }
}

/// By the transfer matrix at one real point, of the poles' mean size and on the unstable side.
void OutputPlant::equilibrate(const std::vector<Complex>& poles) {
    double sum = 0;
    double count = 0;
    for (const Complex pole : poles) {
        if (rough_size(pole) < 1e-12) continue;
        sum += std::log2(std::min(rough_size(pole), 0x1p200));
        ++count;
    }
    Matrix shifted = a_;
    add_to_diagonal(shifted, -1.37 * std::exp2(sum / std::max(count, 1.0)));
    Matrix states = b_;
    if (!lapack::solve(shifted, states)) return;
    const Matrix transfer = lapack::product(c_, states);
    const std::vector<int> outputs = row_exponents(transfer);
    const std::vector<int> inputs =
        row_exponents(in_units(transfer, outputs, {}).view().transposed());
    const auto [least, most] = std::minmax_element(outputs.begin(), outputs.end());
    if (outputs.empty() || std::max(-*least, *most) > 200) return;
    c_ = in_units(c_, outputs, {});
    for (Index j = 0; j < length(outputs); ++j) outputs_[j] += outputs[j];
    for (Index i = 0; i < length(inputs); ++i) {
        const int exponent = std::max(inputs[i], -200);
        scale_binary(Block(b_).part(0, i, b_.rows(), 1), -exponent);
        inputs_[i] += exponent;
    }
}

Index OutputPlant::free_entries() const {
    return std::count(freedom_.data(), freedom_.data() + (freedom_.rows() * freedom_.cols()), 1.0);
}

Matrix OutputPlant::user_units() const {
    int least = -absent;
    Matrix units = freedom_;
    for (const bool is_known : {false, true}) {
        for (Index e = 0; e < units.rows() * units.cols(); ++e) {
            if (freedom_.data()[e] == 0) continue;
            const int exponent = inputs_[e % units.rows()] + outputs_[e / units.rows()];
            least = std::min(least, exponent);
            if (is_known) units.data()[e] = scale_binary(1.0, std::min(exponent - least, 200));
        }
    }
    return units;
}

Matrix OutputPlant::from_user(MatrixView gain) const {
    return times_units(gain, 1, inputs_, outputs_);
}

Matrix OutputPlant::to_user(MatrixView gain) const {
    return times_units(gain, -1, inputs_, outputs_);
}

Matrix OutputPlant::random_gain(std::uint64_t seed, double size) const {
    Matrix gain = uniform_matrix(freedom_.rows(), freedom_.cols(), seed);
    for (Index e = 0; e < gain.rows() * gain.cols(); ++e)
        gain.data()[e] = freedom_.data()[e] == 0 ? 0 : size * gain.data()[e];
    return gain;
}

}  // namespace polewright::detail
