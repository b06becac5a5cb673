// A plant for the loop u = -K y, as a search takes it.
#pragma once

#include "controllability/minimal_part.hpp"
#include "placement/problem/request.hpp"
#include "reduction/feedthrough.hpp"

namespace polewright::detail {

/// The minimal part, balanced, with inputs and outputs in units where the transfer matrix has rows
/// and columns of about unit size. So a gain of unit size does something, and not too much.
class OutputPlant {
public:
    /// `pattern` is zero where the gain must be. `poles` say which rates matter.
    OutputPlant(const MinimalPart& part, MatrixView d, MatrixView pattern,
                const std::vector<Complex>& poles, const Interrupt& interrupt);

    PlantView view() const { return {a_, b_, c_, d_}; }
    /// Zero where the pattern is or the plant ignores the entry, and otherwise one.
    const Matrix& freedom() const { return freedom_; }
    Index free_entries() const;
    /// `freedom` times what a unit of the user's gain is here, to a common factor.
    Matrix user_units() const;

    Complex from_user(Complex pole) const { return scale_binary(pole - center_, -time_); }
    Complex to_user(Complex pole) const { return scale_binary(pole, time_) + center_; }
    /// A distance between the user's poles.
    double from_user_rate(double rate) const { return scale_binary(rate, -time_); }
    Matrix from_user(MatrixView gain) const;
    Matrix to_user(MatrixView gain) const;

    /// With entries up to `size` where there is freedom.
    Matrix random_gain(std::uint64_t seed, double size) const;

private:
    void equilibrate(const std::vector<Complex>& poles);

    Matrix a_;
    Matrix b_;
    Matrix c_;
    Matrix d_;
    Matrix freedom_;
    /// An entry of the gain here is the user's times 2^(inputs + outputs).
    std::vector<int> inputs_;
    std::vector<int> outputs_;
    double center_ = 0;
    int time_ = 0;
};

}  // namespace polewright::detail
