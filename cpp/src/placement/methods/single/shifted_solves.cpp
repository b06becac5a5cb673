#include "placement/methods/single/shifted_solves.hpp"

#include "controllability/decomposition.hpp"
#include "core/parallel.hpp"
#include "core/text.hpp"
#include "kernels/dispatch.hpp"
#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

/// Theorem 1 of the paper.
void require_dattas_conditions(const Chains& chains, int time) {
    for (const Chains::Chain& chain : chains.list) {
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

Chains::Chains(const PreparedPair& pair, bool extended, Index workers, const Interrupt& interrupt)
    : columns(pair.form.order() * pair.form.system().stride, extended),
      exponents(pair.form.order()) {
    Index column = 0;
    for (const auto& [pole, count] : count_equal_poles(pair.shifts)) {
        list.push_back({pole, count, column, false});
        column += count * (pole.imag == 0 ? 1 : 2);
    }
    const kernels::SystemMatrix& system = pair.form.system();
    const kernels::Routines& routines = kernels::routines(extended, system.order);
    // Left to choose, it starts no thread for less work than starting one takes.
    const Index work = system.order * system.order * system.order * (extended ? 10 : 1);
    workers = worker_count(workers,
                           workers == 0 ? std::min(work / 2'000'000, length(list)) : length(list));
    const Index share = (2 * system.stride) + (4 * kernels::max_lanes);  // apart in the cache
    const Storage scratch(workers * share, extended);
    const auto solve = [&](Index worker, Index k, const Interrupt& check) {
        Chain& chain = list[k];
        const double cancellation = routines.solve_chain(
            {system, chain.pole, chain.length, columns.at(chain.first_column * system.stride),
             &exponents[chain.first_column], scratch.at(worker * share), kernels::as_poll(check)});
        chain.is_shared = cancellation <= default_tolerance(system.order);
    };
    for_each_piece(length(list), workers, interrupt, solve);
}

Eigensystem intended_eigensystem(const PreparedPair& pair, const std::vector<Shift>& request,
                                 const Interrupt& interrupt) {
    const Index n = pair.form.order();
    const Chains chains(pair, false, 1, interrupt);
    Matrix vectors(MatrixView(chains.columns.at(1).high, n, n, 1, pair.form.system().stride));
    if (largest_entry(vectors) == infinity) return {};
    // What would become subnormal is slow.
    std::replace_if(
        vectors.data(), vectors.data() + (n * n), [](double x) { return std::abs(x) < 0x1p-200; },
        0);
    lapack::apply_q(lapack::Side::left_undone, pair.form.reflectors().part(0, 0, n, n - 1),
                    pair.form.system().tau.high, vectors);
    pair.scaling.undo_vectors(vectors);
    return {std::move(vectors), as_poles(request)};
}

Outcome place_by_shifted_solves(const PreparedPair& pair, const PlaceOptions& options,
                                Placement& result) {
    const Chains chains(pair, pair.form.extended(), options.workers, options.interrupt);
    if (options.method == Method::datta) require_dattas_conditions(chains, pair.scaling.time);
    if (options.basis) describe_basis(pair, chains, result);

    const Index stride = pair.form.system().stride;
    const Storage work(2 * stride, pair.form.extended());
    work.clear();
    pair.form.routines().solve_for_gain(chains.columns.at(0), pair.form.order(), stride, work.at(0),
                                        kernels::as_poll(options.interrupt));
    return pair.finish(work.at(0), 0, work.at(stride), options.tol, result.gain.data());
}

}  // namespace polewright::detail
