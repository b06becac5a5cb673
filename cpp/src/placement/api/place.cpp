// The public entry points for one plant. Each checks its arguments, builds a problem and solves it.
#include "core/arithmetic.hpp"
#include "core/entries.hpp"
#include "core/text.hpp"
#include "core/validate.hpp"
#include "placement/api/arguments.hpp"
#include "placement/api/place_set.hpp"
#include "placement/evaluate/between.hpp"
#include "placement/evaluate/fragility.hpp"
#include "placement/methods/single/shifted_solves.hpp"
#include "placement/reduce/subspace.hpp"
#include "placement/solve/small.hpp"
#include "placement/solve/strategies.hpp"
#include "reduction/descriptor.hpp"

namespace polewright {
namespace {

Placement solved(detail::Problem problem) {
    const detail::DefaultArithmetic arithmetic;
    return detail::solve(std::move(problem));
}

void require_request(const std::vector<Complex>& poles, const PlaceOptions& options,
                     bool offers_basis) {
    detail::require_finite(poles, "poles");
    if (options.basis && !offers_basis) throw InputError("basis is offered by place alone");
}

Placement place_selected(MatrixView a, MatrixView b, const std::vector<Complex>& poles,
                         const detail::ModeSelection& selection, const PlaceOptions& options) {
    const detail::DefaultArithmetic arithmetic;
    detail::require_pair(a, b);
    require_request(poles, options, false);
    if (options.near_gain || options.pattern) {
        throw InputError(std::string(options.pattern ? "pattern" : "near") +
                         " is not offered for partial placement; give it to place, with the poles "
                         "that stay among the request");
    }
    detail::require_options_for(options, a.rows(), b.cols(), detail::length(poles));
    detail::Problem problem(a, b, poles, options);
    problem.selection = selection;
    // If no mode stays, then once the selection is seen to agree, this is the problem of `place`.
    if (detail::length(poles) == a.rows() && !problem.e()) {
        const detail::Solver reader(problem);
        problem.selection = {};
    }
    Placement result = detail::solve(problem);
    if (options.e && !result.invariance_error) result.invariance_error = 0;
    return result;
}

/// For the options that do not belong to one plant. It checks them.
detail::Problem search_problem(MatrixView a, MatrixView b, Index outputs,
                               const std::vector<Complex>& poles,
                               const std::vector<Region>& regions, const FeedbackOptions& search) {
    if (search.pattern) detail::require_matrix(*search.pattern, "pattern", b.cols(), outputs);
    if (search.near_gain) detail::require_matrix(*search.near_gain, "near", b.cols(), outputs);
    if (!search.region.empty() && (!regions.empty() || detail::length(poles) == a.rows()))
        throw InputError("region is for the poles that a request leaves free, but there are none");
    if (search.max_evaluations)
        detail::require_positive(*search.max_evaluations, "max_evaluations");
    detail::require_tolerance(search.tol, "tol");
    PlaceOptions options;
    options.eigenvector_condition = false;
    options.tol = search.tol;
    options.interrupt = search.interrupt;
    options.discrete = search.discrete;
    options.near_gain = search.near_gain;
    options.pattern = search.pattern;
    options.e = search.e;
    detail::Problem problem(a, b, poles, std::move(options));
    problem.regions = regions;
    problem.search = &search;
    return problem;
}

Placement place_by_search(MatrixView a, MatrixView b, MatrixView c,
                          const std::vector<Complex>& poles, const std::vector<Region>& regions,
                          const FeedbackOptions& search) {
    const detail::DefaultArithmetic arithmetic;
    detail::require_system(a, b, c);
    detail::require_finite(poles, "poles");
    if (search.feedthrough) detail::require_matrix(*search.feedthrough, "D", c.rows(), b.cols());
    if (search.e) detail::require_matrix(*search.e, "E", a.rows(), a.rows());
    if (detail::length(poles) > a.rows()) {
        throw InputError("poles may hold at most " + detail::counted(a.rows(), "value") +
                         ", one for each state, but holds " + std::to_string(poles.size()));
    }
    detail::Problem problem = search_problem(a, b, c.rows(), poles, regions, search);
    if (search.feedthrough && detail::largest_entry(*search.feedthrough) > 0)
        problem.d = *search.feedthrough;
    // Outputs that are the states, with every pole asked for, make the problem of `place`.
    if (problem.d.rows() > 0 || detail::length(poles) < a.rows() || c.rows() != c.cols() ||
        !detail::equals_identity(c))
        problem.c = c;
    Placement result = detail::solve(problem);
    if (search.progress && !problem.needs_search())
        search.progress(0, search.max_evaluations.value_or(1));
    return result;
}

detail::Problem loop_problem(MatrixView a, MatrixView b, MatrixView gain,
                             const std::vector<Complex>& poles, std::optional<bool> discrete) {
    detail::require_pair(a, b);
    detail::require_matrix(gain, "gain", b.cols(), a.rows());
    detail::require_poles(poles, a.rows());
    detail::Problem problem(a, b, poles, {});
    problem.options.discrete = discrete;
    return problem;
}

void require_tall(MatrixView m, const char* name, Index rows, Index cols) {
    detail::require_shape(m, name, rows, cols);
    if ((m.data() == nullptr && rows > 0 && cols > 0) ||
        detail::largest_entry(m) == detail::infinity)
        throw InputError(name + std::string(" must have finite entries"));
}

}  // namespace

void detail::require_options_for(const PlaceOptions& options, Index order, Index inputs,
                                 Index count, bool observer) {
    require_options(options);
    const auto [rows, cols] = observer ? std::pair(order, inputs) : std::pair(inputs, order);
    if (options.e) require_matrix(*options.e, "E", order, order);
    if (options.near_gain) require_matrix(*options.near_gain, "near", rows, cols);
    if (options.pattern) require_matrix(*options.pattern, "pattern", rows, cols);
    if (options.eigenvectors)
        require_shape(component(*options.eigenvectors, 0), "eigenvectors", order, count);
    if (options.basis && options.e) throw InputError("basis is not offered with E");
    const bool needs_one_input = options.precision == Precision::extended || options.sensitivity;
    if (options.eigenvectors && (needs_one_input || !takes_any_inputs(options.method)))
        throw InputError("eigenvectors needs method 'auto' or 'robust', in double precision");
    if (options.pattern && restricts(*options.pattern) &&
        (needs_one_input || options.eigenvectors || options.gain_weight > 0 ||
         options.method != Method::automatic ||
         (options.objective != Objective::automatic && options.objective != Objective::gain))) {
        throw InputError(
            "pattern has a search of its own for a small gain, so it takes near, but no other "
            "objective, gain_weight, method, precision, eigenvectors or sensitivity");
    }
}

Placement place(MatrixView a, MatrixView b, const std::vector<Complex>& poles,
                const PlaceOptions& options) {
    detail::require_pair(a, b);
    require_request(poles, options, true);
    if (options.eigenvectors) detail::require_poles(poles, a.rows());
    detail::require_options_for(options, a.rows(), b.cols(), a.rows());
    Placement result = solved({a, b, poles, options});
    detail::order_basis_as_requested(poles, result);
    return result;
}

Placement place_observer(MatrixView a, MatrixView c, const std::vector<Complex>& poles,
                         const PlaceOptions& options) {
    detail::require_output_pair(a, c);
    require_request(poles, options, false);
    if (options.eigenvectors) detail::require_poles(poles, a.rows());
    detail::require_options_for(options, a.rows(), c.rows(), a.rows(), true);
    Placement result = solved({a.transposed(), c.transposed(), poles, options, true});
    result.gain = Matrix(result.gain.view().transposed());
    return result;
}

Placement place_partial(MatrixView a, MatrixView b, const std::vector<Complex>& poles,
                        const Region& keep, const PlaceOptions& options) {
    return place_selected(a, b, poles, {&keep, nullptr, nullptr}, options);
}

Placement place_moving(MatrixView a, MatrixView b, const std::vector<Complex>& poles,
                       const Region& move, const PlaceOptions& options) {
    return place_selected(a, b, poles, {nullptr, &move, nullptr}, options);
}

Placement place_moving(MatrixView a, MatrixView b, const std::vector<Complex>& poles,
                       const std::vector<Complex>& move, const PlaceOptions& options) {
    detail::require_finite(move, "move");
    return place_selected(a, b, poles, {nullptr, nullptr, &move}, options);
}

Placement detail::place_on_subspace(const LeftSubspace& space, MatrixView b,
                                    const std::vector<Complex>& poles, ModeSelection selection,
                                    PlaceOptions options, MatrixView units) {
    const DefaultArithmetic arithmetic;
    const Index n = space.basis.rows();
    const Index k = space.basis.cols();
    if (n > max_sparse_order || std::min(k, b.cols()) < 0 || k > std::min(n, max_order) ||
        b.cols() > max_order) {
        throw InputError("left_basis has shape " + shape_text(space.basis) +
                         "; it may have up to " + std::to_string(max_sparse_order) +
                         " rows, and no more columns");
    }
    require_tall(space.basis, "left_basis", n, k);
    require_tall(space.a_product, "the product of A' and left_basis", n, k);
    require_tall(space.e_product, "the product of E' and left_basis", n, k);
    require_tall(b, "B", n, b.cols());
    require_finite(poles, "poles");
    require_options(options);
    if (is_guided(options) || options.basis)
        throw InputError("near, eigenvectors, pattern, basis and E are not offered on a subspace");
    if (!selection.is_given() && length(poles) != k) {
        throw InputError("poles must hold " + counted(k, "value") +
                         ", one for each mode that left_basis spans, but holds " +
                         std::to_string(poles.size()));
    }
    const bool is_users_basis = !selection.is_given();
    const Region everything = Region::disk(0, 0x1p1022);
    if (is_users_basis) selection.move = &everything;
    options.eigenvector_condition = false;
    Problem whole({}, b, poles, std::move(options));
    whole.selection = selection;

    // A and E are not known here, so the check is that of the projected pair.
    OnSubspace found = on_subspace(space, whole, units);
    Problem& projected = found.reduction.problem.value();
    projected.a = found.reduction.a;
    projected.b = found.reduction.b;
    Placement result = solve(projected);
    result.gain = found.reduction.lift(result.gain, n);
    result.invariance_error = found.error;
    if (result.diagnostics && is_users_basis && found.error > undoubted_error) {
        add_reason(result.diagnostics->warning,
                   "left_basis is invariant only to " + to_text(found.error, 2) +
                       ", so the poles may be that far off, and other modes may move");
    }
    return result;
}

Placement place_subspace(const LeftSubspace& space, MatrixView b, const std::vector<Complex>& poles,
                         const PlaceOptions& options) {
    return detail::place_on_subspace(space, b, poles, {}, options, {});
}

Placement place_output(MatrixView a, MatrixView b, MatrixView c, const std::vector<Complex>& poles,
                       const FeedbackOptions& options) {
    return place_by_search(a, b, c, poles, {}, options);
}

Placement place_in_region(MatrixView a, MatrixView b, MatrixView c,
                          const std::vector<Region>& regions, const FeedbackOptions& options) {
    if (regions.empty()) throw InputError("region must hold at least one region, but is empty");
    return place_by_search(a, b, c, {}, regions, options);
}

Placement place_in_region(MatrixView a, MatrixView b, const std::vector<Region>& regions,
                          const FeedbackOptions& options) {
    detail::require_square(a, "A");
    return place_in_region(a, b, detail::identity(a.rows()), regions, options);
}

Placement detail::place_set(const SetRequest& request, const std::vector<Region>& regions,
                            const FeedbackOptions& options) {
    if (regions.empty()) throw InputError("region must hold at least one region, but is empty");
    if (options.feedthrough || options.e)
        throw InputError("for a set, D and E belong in its plants, and not in the options");
    if (request.set.between) require_provable(request.set, regions);
    const SetMember& first = request.set.plants[0];
    Problem problem = search_problem(first.a, first.b, first.c.rows(), {}, regions, options);
    problem.c = first.c.view();
    problem.plants = &request;
    return solve(std::move(problem));
}

Placement place_in_region(const PlantSet& set, const std::vector<Region>& regions,
                          const FeedbackOptions& options) {
    const detail::DefaultArithmetic arithmetic;
    return detail::place_set(detail::SetRequest(set), regions, options);
}

Diagnostics diagnose(MatrixView a, MatrixView b, MatrixView gain, const std::vector<Complex>& poles,
                     bool eigenvector_condition, std::optional<bool> discrete) {
    const detail::DefaultArithmetic arithmetic;
    detail::Problem problem = loop_problem(a, b, gain, poles, discrete);
    problem.options.eigenvector_condition = eigenvector_condition;
    return diagnose_gain(problem, gain, true);
}

double fragility(MatrixView a, MatrixView b, MatrixView gain, const std::vector<Complex>& poles,
                 std::optional<bool> discrete) {
    const detail::DefaultArithmetic arithmetic;
    return fragility_of(loop_problem(a, b, gain, poles, discrete), gain, poles, {discrete, poles});
}

std::vector<double> assign_first_row(MatrixView h, const std::vector<Complex>& poles,
                                     Precision precision, const Interrupt& interrupt) {
    const Index n = h.cols();
    if (h.rows() != n && h.rows() != n - 1) {
        throw InputError("H must be square, or lack only its first row, but has shape " +
                         detail::shape_text(h));
    }
    detail::require_matrix(h, "H");
    detail::require_poles(poles, n);

    // With the first row zero and b = -e1, the first row of A - b K is K.
    Matrix a(n, n);
    Matrix b(n, 1);
    if (n > 0) b(0, 0) = -1;
    for (Index j = 0; j < n; ++j) {
        for (Index i = 1; i < n; ++i) {
            const Index row = i - (n - h.rows());
            a(i, j) = h(row, j);
            if (i > j + 1 && a(i, j) != 0) {
                throw InputError("H must be upper Hessenberg, but H[" + std::to_string(row) + ", " +
                                 std::to_string(j) + "] is " + detail::to_text(a(i, j)));
            }
        }
    }
    PlaceOptions options;
    options.method = Method::implicit_shift;
    options.precision = precision;
    options.check = false;
    options.tol = 0;  // no reduction has put rounding errors on this subdiagonal
    options.interrupt = interrupt;
    try {
        const Matrix row = solved({a, b, poles, options}).gain;
        return {row.data(), row.data() + n};
    } catch (const UncontrollableError& error) {
        throw UncontrollableError(
            "a zero on the subdiagonal of H fixes the eigenvalues below it, so poles must "
            "include " +
                detail::to_text(error.poles()),
            error.poles());
    } catch (const ResultOverflowError&) {
        throw ResultOverflowError("the first row is too large for double precision");
    }
}

}  // namespace polewright
