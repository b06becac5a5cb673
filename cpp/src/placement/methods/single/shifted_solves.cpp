#include "placement/methods/single/shifted_solves.hpp"

#include "core/parallel.hpp"
#include "core/text.hpp"
#include "kernels/dispatch.hpp"

#include "controllability/decomposition.hpp"
#include "placement/methods/single/jordan_basis.hpp"

namespace polewright::detail {
namespace {

/// Theorem 1 of the paper.
void require_dattas_conditions(const Chains& chains, int time) {
    for (const Chains::Chain& chain : chains.list()) {
        if (chain.length == 1 && !chain.is_shared) continue;
        const std::string pole =
            to_text(scale_binary(Complex(chain.pole.real, chain.pole.imag), time));
        const std::string fault =
            chain.length > 1 ? "distinct poles, but " + pole + " is repeated"
                             : "poles that A does not have, but " + pole + " is an eigenvalue of A";
        throw InputError("method 'datta' needs " + fault + "; method 'bru' takes any request");
    }
}

}  // namespace

Chains::Chains(const PreparedPair& pair)
    : pair_(pair),
      columns_(pair.form.order() * pair.form.system().stride, pair.form.extended()),
      exponents_(pair.form.order()) {
    Index column = 0;
    for (const auto& [pole, count] : count_equal_poles(pair.shifts)) {
        list_.push_back({pole, count, column, false});
        column += count * (pole.imag == 0 ? 1 : 2);
    }
}

void Chains::solve(Index workers, const Interrupt& interrupt) {
    const kernels::SystemMatrix& system = pair_.form.system();
    const bool extended = pair_.form.extended();
    // Left to choose, it starts no thread for less work than starting one takes.
    const Index work = system.order * system.order * system.order * (extended ? 10 : 1);
    workers = worker_count(
        workers, workers == 0 ? std::min(work / 2'000'000, length(list_)) : length(list_));
    const Index share =
        (2 * system.stride) + (4 * kernels::max_lanes);  // apart, for the cache's sake
    const Storage scratch(workers * share, extended);
    for_each_piece(length(list_), workers, interrupt,
                   [&](Index worker, Index k, const Interrupt& check) {
                       Chain& chain = list_[k];
                       const double cancellation = pair_.form.routines().solve_chain(
                           {system, chain.pole, chain.length, columns(chain.first_column),
                            &exponents_[chain.first_column], scratch.at(worker * share),
                            kernels::as_poll(check)});
                       chain.is_shared = cancellation <= default_tolerance(system.order);
                   });
}

Outcome place_by_shifted_solves(const PreparedPair& pair, const PlaceOptions& options,
                                Placement& result) {
    Chains chains(pair);
    chains.solve(options.workers, options.interrupt);
    if (options.method == Method::datta) require_dattas_conditions(chains, pair.scaling.time);
    if (options.basis) describe_basis(pair, chains, result);

    const Index stride = pair.form.system().stride;
    const Storage work(2 * stride, pair.form.extended());
    work.clear();
    pair.form.routines().solve_for_gain(chains.columns(), pair.form.order(), stride, work.at(0),
                                        kernels::as_poll(options.interrupt));
    return pair.finish(work.at(0), 0, work.at(stride), options.tol, result.gain.data());
}

}  // namespace polewright::detail
