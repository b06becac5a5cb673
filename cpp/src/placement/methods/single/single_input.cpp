#include "placement/methods/single/single_input.hpp"

#include "lapack/lapack.hpp"
#include "placement/methods/single/shifted_solves.hpp"
#include "placement/methods/single/sweeps.hpp"

namespace polewright::detail {

std::optional<Proposal> propose_for_one_input(MatrixView a, MatrixView b,
                                              const std::vector<Shift>& shifts,
                                              const PlaceOptions& options, bool with_hint) {
    Proposal proposal;
    proposal.unique = true;
    Placement& result = proposal.placement;
    result.gain = Matrix(b.cols(), a.rows());
    result.method = options.method == Method::automatic ? Method::implicit_shift : options.method;
    result.precision = single_input_precision(options.precision, a.rows());
    PreparedPair pair(a.rows(), result.precision == Precision::extended);
    const bool by_solves = runs_shifted_solves(options.method);
    if (!pair.prepare(a, b, shifts, options, !by_solves)) return {};

    if (with_hint && pair.form.extended() && a.rows() <= kernels::unblocked_order) {
        proposal.reduced = std::make_shared<ReducedPair>(pair.form, pair.scaling);
    } else if (with_hint && a.rows() > 1 && !pair.has_weak_link(options.tol) &&
               !has_repeated_pole(shifts)) {
        proposal.intended = intended_eigensystem(pair, shifts, options.interrupt);
    }
    Outcome outcome = Outcome::failed;
    if (by_solves) {
        outcome = place_by_shifted_solves(pair, options, result);
    } else {
        Sweeps sweeps(pair.form);
        outcome = sweeps.run(pair, options, result.gain.data());
        if (options.sensitivity && outcome != Outcome::failed)
            result.sensitivity = sweeps.bidiagonal_condition();
    }
    if (outcome == Outcome::failed) return {};
    proposal.doubtful = outcome == Outcome::suspect;
    return proposal;
}

std::optional<Proposal> propose_for_parallel_inputs(MatrixView a, MatrixView b,
                                                    const std::vector<Shift>& shifts,
                                                    const PlaceOptions& options) {
    if (b.cols() <= 1) return propose_for_one_input(a, b, shifts, options);
    Index row = 0;
    Index column = 0;
    for (Index k = 0; k < b.cols(); ++k) {
        for (Index i = 0; i < b.rows(); ++i) {
            if (std::abs(b(i, k)) > std::abs(b(row, column)))
                std::tie(row, column) = std::pair(i, k);
        }
    }
    std::optional<Proposal> proposal =
        propose_for_one_input(a, part(b, 0, column, b.rows(), 1), shifts, options);
    if (!proposal) return {};
    Matrix shares(b.cols(), 1);
    if (b.rows() > 0 && b(row, column) != 0) {
        for (Index k = 0; k < b.cols(); ++k) shares(k, 0) = b(row, k) / b(row, column);
        const double squares = lapack::product(shares.view().transposed(), shares)(0, 0);
        for (Index k = 0; k < b.cols(); ++k) shares(k, 0) /= squares;
    }
    proposal->placement.gain = lapack::product(shares, proposal->placement.gain);
    return proposal;
}

}  // namespace polewright::detail
