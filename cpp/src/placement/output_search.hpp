// What the drivers for output feedback share: the problem as it has been read, and the answer.
#pragma once

#include "placement/judge/output_check.hpp"
#include "placement/problem/stuck_poles.hpp"
#include "placement/search/output_walk.hpp"
#include "polewright/output_feedback.hpp"

namespace polewright::detail {

/// For valid arguments. For an observer they are transposed, and C is the identity.
class OutputSearch {
public:
    /// `poles` say which rates matter; if there are none, those of A do.
    OutputSearch(MatrixView a, MatrixView b, MatrixView c, const std::vector<Complex>& poles,
                 const FeedbackOptions& options, bool observer);

    /// In output_poles.cpp. With `is_whole`, the request leaves out no pole that can move.
    Placement for_poles(const std::vector<Complex>& poles, bool is_whole);
    /// In output_region.cpp.
    Placement for_regions(const std::vector<Region>& regions);

private:
    struct Candidate {
        /// In the user's units.
        Matrix gain;
        std::vector<Complex> poles;
        /// Less is better, the first counting most.
        std::pair<int, double> rank{0, 0};
    };

    std::vector<Complex> movable_request(const std::vector<Complex>& poles, TimeBase time,
                                         bool is_whole) const;
    Candidate judge_poles(Matrix gain, const std::vector<Complex>& poles, TimeBase time,
                          const std::vector<Region>& stable) const;
    Candidate judge_regions(Matrix gain, const std::vector<Region>& regions) const;
    Placement answer(Matrix gain, const std::vector<Complex>& request,
                     const std::vector<Complex>& found, TimeBase time) const;

    /// By `place`, if the outputs give every state and the pattern allows every entry.
    std::optional<Matrix> through_states(const std::vector<Complex>& poles,
                                         std::optional<bool> discrete) const;
    /// In output_parts.cpp. If every allowed gain leaves the loop block triangular, each diagonal
    /// block is a smaller problem. Empty if there is only one, or one fails with the poles it got.
    std::optional<Matrix> part_by_part(const std::vector<Complex>& poles, TimeBase time) const;
    bool sees_every_state() const { return reader_.has_value(); }
    /// The plant's gain to start from, after `count` others.
    Matrix start(Index count) const;
    /// The user's gain for one of the plant's.
    Matrix for_user(MatrixView gain) const;
    /// The relative error in the gain's entries that makes I + K D singular, to first order.
    double error_to_ill_posed(const Matrix& gain) const;
    static constexpr double least_posedness = 0.003;
    static void keep_better(std::optional<Candidate>& best, Candidate other);
    std::string describe(const StuckPoles& stuck, TimeBase time) const;
    std::string describe_effort() const;

    Matrix a_;
    Matrix b_;
    Matrix c_;
    Matrix d_;
    PlantView given_;
    const FeedbackOptions& options_;
    bool observer_;
    Matrix pattern_;
    /// `near_gain` within the pattern, or zero.
    Matrix center_;
    MinimalPart minimal_;
    OutputPlant plant_;
    StuckPoles stuck_;
    /// A left inverse of C.
    std::optional<Matrix> reader_;
    Budget budget_;
    /// A pole that has been moved less far inside a region is on its edge for any practical
    /// purpose.
    double least_margin_ = 0;
};

}  // namespace polewright::detail
