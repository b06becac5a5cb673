// A plant for the loop u = -K y: as the user gave it, and as a search takes it.
#pragma once

#include "controllability/minimal_part.hpp"
#include "placement/problem/request.hpp"

namespace polewright::detail {

/// `d` has no rows if there is no feedthrough.
struct PlantView {
    MatrixView a;
    MatrixView b;
    MatrixView c;
    MatrixView d;

    /// F = (I + K D)^-1 K, for which u = -F C x. Not finite if the loop has no solution.
    Matrix without_feedthrough(MatrixView gain) const;
    /// The inverse of that.
    Matrix with_feedthrough(MatrixView direct) const;
    /// L and R such that a small change E in K subtracts L E R from the closed loop, given F.
    std::pair<Matrix, Matrix> around_gain(MatrixView direct) const;
    /// det(I + K D), and the slopes of its logarithm in K, given F too.
    std::pair<double, Matrix> posedness(MatrixView gain, MatrixView direct) const;
    /// The relative error in the gain's entries that makes I + K D singular, to first order.
    double error_to_ill_posed(MatrixView gain) const;
    /// The least real part of an eigenvalue of I + K D.
    double least_return(MatrixView gain) const;
    /// A - B F C.
    Matrix closed_by(MatrixView direct) const;
};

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
    void rescale(const std::vector<int>& inputs, const std::vector<int>& outputs);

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
