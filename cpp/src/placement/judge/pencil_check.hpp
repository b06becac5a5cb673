// What a gain achieves for E x' = (A - B K) x, on the user's own matrices and without inverting E.
#pragma once

#include "placement/judge/check.hpp"

namespace polewright::detail {

/// A size for poles that `poles` make typical, or else the sizes of A and E.
double rate_of_pencil(MatrixView a, MatrixView e, const std::vector<Complex>& poles);

/// Scores poles that were found by any means, among which others may be, against a request.
Diagnostics judge_values(const std::vector<Complex>& values, const std::vector<Complex>& request,
                         double rate, TimeBase time, const Interrupt& interrupt);

class PencilCheck {
public:
    /// `request` has the finite poles. \throws ResultOverflowError
    PencilCheck(const Loop& loop, MatrixView e, const std::vector<Complex>& request, TimeBase time,
                const Interrupt& interrupt);

    /// The largest error of a pole, or of the mean of a repeated one.
    double miss() const { return score_->miss; }
    /// The geometric mean of the errors, which one sensitive pole does not decide.
    double typical_miss() const;
    bool is_met() const { return score_->is_met(); }
    Diagnostics diagnostics(bool with_vectors) const;
    /// With errors in E too.
    double fragility() const;

private:
    void sharpen(std::vector<Complex>& values, const Interrupt& interrupt) const;
    /// As complex columns, for those members of the request.
    ComplexMatrix vectors_for(const Matrix& vectors, const std::vector<Index>& members) const;

    /// In balanced units, and with A less its rest times E.
    Matrix a_;
    Matrix e_;
    Matrix left_factor_;
    Matrix right_factor_;
    std::vector<int> units_;
    /// In LAPACK's real form, for `values_`.
    Matrix right_;
    Matrix left_;
    std::vector<Complex> values_;
    std::optional<Target> target_;
    std::optional<Score> score_;
};

}  // namespace polewright::detail
