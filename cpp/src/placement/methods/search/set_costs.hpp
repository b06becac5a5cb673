// How well one gain suits a set of plants. Few of them decide that, so the costs are those of a
// working set, which a plant joins when it is seen to be the worst.
#pragma once

#include <list>

#include "placement/reduce/output_model.hpp"

namespace polewright::detail {

/// Gains, poles and distances are all the user's.
class WorkingSet {
public:
    struct Term {
        std::string name;
        /// Its place in the set, unless it is interpolated.
        std::optional<Index> index;
        OutputModel model;
    };

    /// Where a cost takes its largest value: at a pole and a region or, with no region, in a
    /// shortfall.
    struct Peak {
        double value = -infinity;
        const Term* term = nullptr;
        Complex pole;
        const Region* region = nullptr;
    };

    /// How far poles are outside the first region, and outside the others or short of the demand.
    /// Each is negative if all is well.
    struct Peaks {
        Peak first;
        Peak others;

        const Peak& worst() const { return first.value >= others.value ? first : others; }
    };

    /// Called for a plant that joins, and whose fixed poles are not all inside. It throws.
    using Refusal = std::function<void(const Term&, const Problem&)>;

    WorkingSet(const Problem& problem, Refusal refuse);

    /// What a shortfall of 1 counts for, among distances.
    double shortfall_weight = 1;

    const std::list<Term>& terms() const { return terms_; }
    /// The least depth in the first region of any pole that no gain moves.
    double fixed_depth() const { return fixed_depth_; }
    /// Of that plant or the typical one, with E taken out, A less `shift`, and units for the rates
    /// of `poles`.
    OutputModel model_of(Index k, double shift, const std::vector<Complex>& poles) const;

    Peaks peaks(MatrixView gain) const;
    Peaks peaks(MatrixView gain, const Term& term) const;
    /// Adds `weight` times the gradient of a peak's value. False if it has none.
    bool add_gradient(const Peak& peak, MatrixView gain, double weight, Matrix& gradient) const;

    /// Of the other plants, the two join for which `excess` is largest, if it is positive. False if
    /// none does.
    bool admit(MatrixView gain, const std::function<double(const Peaks&)>& excess);
    void add(const SetMember& plant, std::string name, std::optional<Index> index = {});
    /// Looks at the fixed poles of every plant.
    void refuse_if_fixed() const;

private:
    Term term_for(const SetMember& standard, std::string name, std::optional<Index> index) const;
    Peaks peaks_of(const std::vector<Complex>& poles, std::optional<Index> index,
                   MatrixView gain) const;
    const SetMember& standard(Index k) const;

    const Problem& problem_;
    const SetRequest& request_;
    Refusal refuse_;
    /// The plants that have an E, without it.
    std::vector<std::optional<SetMember>> divided_;
    std::vector<bool> has_joined_;
    std::list<Term> terms_;
    double fixed_depth_ = infinity;
};

}  // namespace polewright::detail
