// What one gain achieves for a set of plants: the worst of what it achieves for each.
#include "core/text.hpp"
#include "placement/evaluate/between.hpp"
#include "placement/evaluate/words.hpp"

namespace polewright::detail {

Evaluation Evaluator::evaluate_member(const SetMember& plant, MatrixView gain) const {
    const Problem one = problem.for_member(plant);
    const Evaluator evaluator(one, {}, target.time);
    Evaluation found = evaluator.evaluate(gain);
    found.set.warning = warning_for(found, evaluator, gain, nullptr);
    return found;
}

Evaluation Evaluator::evaluate_set(MatrixView gain) const {
    const SetRequest& request = *problem.plants;
    const PlantSet& set = request.set;
    GridProof proof;
    if (set.between)
        proof = prove_between(
            set, [=](Index) { return gain; }, problem.regions, problem.options.interrupt);
    if (!proof.proved) witnesses.push_back(proof.point);
    if (!proof.proved && proof.depth <= 0) {
        Evaluation found = evaluate_member(interpolated(set, proof.point), gain);
        found.grade = Grade::unsolved;
        return found;
    }

    std::optional<Evaluation> worst;
    SetEvaluation all;
    Grade grade = Grade::met;
    for (Index k = 0; k < length(set.plants); ++k) {
        Evaluation found = evaluate_member(set.plants[k], gain);
        if (request.shortfall && request.shortfall(k, gain, nullptr) >= 0)
            found.grade = Grade::unsolved;
        if (found.grade > grade)
            all.warning = "for " + request.name_of(k) + ", " + found.set.warning;
        grade = std::max(grade, found.grade);
        if (k + 1 == length(set.plants) && !request.last_member.empty()) break;
        all.poles.push_back(found.score.free_poles);
        if (worst && found.depth >= worst->depth) continue;
        worst = std::move(found);
        all.worst = k;
    }
    if (set.between) all.proved = proof.proved;
    if (!proof.proved) {
        grade = std::max(grade, Grade::fragile);
        add_reason(all.warning,
                   "no plant between those given was found to fail, but that could not be proved " +
                       proof.words + "; widen the region, or refine the grid there");
    }
    worst.value().grade = grade;
    worst.value().set = std::move(all);
    return std::move(worst.value());
}

}  // namespace polewright::detail
