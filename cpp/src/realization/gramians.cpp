// Gramians and Hankel singular values, from factors, in the first basis that gives enough digits.
#include "controllability/uncertainty.hpp"
#include "core/arithmetic.hpp"
#include "core/entries.hpp"
#include "core/text.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "polewright/realization.hpp"
#include "realization/horizon.hpp"
#include "realization/stable_equation.hpp"
#include "reduction/pencil.hpp"

namespace polewright {
namespace {

using namespace detail;

constexpr int most_bases = 4;
constexpr double doubtful_error = 1e-7;

/// A matrix in balanced units, or a list of values, and its relative error.
struct Estimate {
    Matrix matrix;
    double error = infinity;
    std::string cause;

    std::string warning() const {
        if (error <= doubtful_error) return {};
        return cause + " that the result may be " +
               (error < 1 ? "off by " + percent(error) : "wrong in every digit");
    }
};

/// (E^-1 A, E^-1 B) in double-double, which keeps the digits that the pencil has.
std::pair<Wide, Wide> without_e(MatrixView a, MatrixView b, const GramianOptions& options) {
    std::pair<Wide, Wide> pair(Matrix{a}, Matrix{b});
    if (!options.e) return pair;
    require_matrix(*options.e, "E", a.rows(), a.rows());
    if (is_singular_to_rounding(*options.e))
        throw InputError("E is singular to working precision, but a Gramian needs a nonsingular E");
    divide_by_descriptor(*options.e, pair.first, pair.second, options.interrupt);
    return pair;
}

/// In discrete time -A has the same Gramians, and Cayley's transform suffers only from poles near
/// -1. Returns the sign that A now has.
double face_right(Wide& a, bool discrete) {
    double trace = 0;
    for (Index i = 0; i < a.rows(); ++i) trace += a.high(i, i) / static_cast<double>(a.rows());
    if (!discrete || trace >= 0) return 1;
    for (Matrix* plane : {&a.high, &a.low}) multiply_entries(Block(*plane), -1.0);
    return -1;
}

/// The least stable pole. Its depth is in the system's unit of time.
struct Edge {
    Complex value;
    double depth = infinity;

    Edge(const SimilarSystem& system, bool discrete) {
        for (const Complex own : system.values) {
            const Complex rate = scale_binary(own, system.time);
            const double inside =
                discrete ? scale_binary(-rate.real() - (std::norm(rate) / 2), -system.time)
                         : -own.real();
            if (inside >= depth) continue;
            depth = inside;
            value = {own.real(), std::abs(own.imag())};
        }
    }
};

/// How messages speak of a plant that should be stable.
struct StablePlant {
    bool discrete;
    double sign;
    const char* name;
    const char* remedy;

    const char* where() const {
        return discrete ? "inside the unit circle" : "left of the imaginary axis";
    }

    std::string pole(const SimilarSystem& system, const Edge& edge, int digits) const {
        const Complex z = system.pole(without_rounding(edge.value, 4 * system.rounding()));
        require_in_range(std::vector{z}, "a pole of A");
        return to_text(Complex(sign * z.real(), z.imag()), digits);
    }
};

/// Runs `solve` in better and better bases. A pole counts as unstable once two agree on its depth.
template <class Solve>
Estimate in_best_basis(SimilarSystem& system, const StablePlant& plant, const Solve& solve) {
    Estimate best;
    double before = infinity;
    for (int pass = 1;; ++pass) {
        system.find_schur_form();
        const Edge edge(system, plant.discrete);
        const double rounding = system.rounding();
        const double moved = std::abs(edge.depth - std::exchange(before, edge.depth));
        const bool is_settled =
            rounding == 0 || moved <= std::max(std::abs(edge.depth) / 100, 100 * rounding);
        if (edge.depth > 4 * rounding) {
            Estimate found = solve(pass > 1);
            found.cause = edge.depth * found.error < 100 * rounding
                              ? "the pole " + plant.pole(system, edge, 13) + " is " +
                                    plant.where() + " by so little"
                              : std::string("the poles are so sensitive to rounding");
            if (!(found.error > best.error)) best = std::move(found);
            if (best.error <= (pass > 1 ? 10 : 1) * negligible_error || pass == most_bases)
                return best;
        } else if (is_settled || pass == most_bases) {
            const std::string pole = plant.pole(system, edge, plant.discrete ? 9 : 6);
            throw NoSolutionError(
                plant.name +
                (is_settled ? " has the pole " + pole + ", which is not " + plant.where() +
                                  (edge.depth > 0 ? " by more than rounding" : "") +
                                  ", so the Gramian is infinite"
                            : " has poles near " + pole +
                                  " that are too sensitive to rounding to tell whether they are " +
                                  plant.where()) +
                plant.remedy);
        }
        system.improve_basis(plant.discrete);
    }
}

/// Units in which each state of the Gramian F F' has about the same size, unless it is tiny.
std::vector<int> units_of_states(const Matrix& f) {
    const double least = std::max(1e-4 * largest_entry(f), 0x1p-900);
    std::vector<int> units(f.rows());
    for (Index i = 0; i < f.rows(); ++i)
        units[i] = exponent_of(std::max(largest_entry(part(f, i, 0, 1, f.cols())), least));
    return units;
}

Estimate stable_factor(SimilarSystem& system, const StablePlant& plant,
                       const Interrupt& interrupt) {
    return in_best_basis(system, plant, [&](bool may_refine) {
        StableEquation equation(system, plant.discrete, false, interrupt);
        const Matrix basis = system.in_first_basis(system.z);
        const std::vector<int> units = units_of_states(lapack::product(basis, equation.factor()));
        const double error = equation.check(in_units(basis, units, {}), may_refine);
        return Estimate{lapack::product(basis, equation.factor()), error, {}};
    });
}

/// The relative distance between F F' and G G'.
double gramian_gap(const Matrix& f, const Matrix& g) {
    const std::vector<int> units = units_of_states(f);
    const Matrix first = in_units(f, units, {});
    const Matrix second = in_units(g, units, {});
    Matrix gap = lapack::product(first, first.view().transposed());
    const double size = largest_entry(gap);
    lapack::multiply(-1, second, second.view().transposed(), 1, gap);
    return size == 0 ? 0 : largest_entry(gap) / size;
}

/// In double if a bound allows it. Otherwise in double-double, until two bases agree.
Estimate factor_to_horizon(SimilarSystem& system, const GramianOptions& options) {
    const double horizon = options.horizon.value_or(0);
    if (horizon == 0 || system.a.rows() == 0) return {Matrix(system.a.rows(), 0), 0, {}};
    Estimate result{{}, infinity, "rounding errors grow so much over this horizon"};
    for (int pass = 0; pass <= most_bases && result.error > negligible_error; ++pass) {
        if (pass > 1) {
            system.find_schur_form();
            system.improve_basis(options.discrete);
        }
        Wide a = system.a;
        a.rescale({}, {}, system.time);
        HorizonFactor found;
        try {
            found = (options.discrete ? factor_over_steps : factor_over_time)(
                std::move(a), system.b.high, horizon, pass > 0, options.interrupt);
        } catch (const ResultOverflowError&) {
            // Rounding errors alone can overflow in a poor basis.
            if (pass > 2) throw;
            continue;
        }
        found.factor = system.in_first_basis(std::move(found.factor));
        // The same basis shares some of its errors.
        const bool has_rival = pass > 1 && result.matrix.rows() > 0;
        const double gap = has_rival ? gramian_gap(found.factor, result.matrix) : infinity;
        result.error = std::min(found.bound, std::max(gap, found.drift));
        result.matrix = std::move(found.factor);
    }
    return result;
}

}  // namespace

Gramian gramian(MatrixView a, MatrixView b, const GramianOptions& options) {
    const DefaultArithmetic arithmetic;
    require_pair(a, b);
    const Index n = a.rows();
    if (const std::optional<double> horizon = options.horizon) {
        const bool is_count = *horizon == std::floor(*horizon) && *horizon < 0x1p62;
        if (!(*horizon >= 0 && *horizon < infinity) || (options.discrete && !is_count)) {
            throw InputError(std::string("horizon must be ") +
                             (options.discrete ? "a whole number of steps" : "a finite time") +
                             " that is not negative, but is " + to_text(*horizon));
        }
    }
    auto [states, inputs] = without_e(a, b, options);
    const StablePlant plant{options.discrete, face_right(states, options.discrete),
                            options.e ? "(A, E)" : "A", "; give a horizon"};
    SimilarSystem system(std::move(states), std::move(inputs), Wide(Matrix(n, 0)),
                         options.discrete ? 1 : 0, options.interrupt);
    Estimate found = options.horizon ? factor_to_horizon(system, options)
                                     : stable_factor(system, plant, options.interrupt);
    Matrix& factor = found.matrix;
    if (options.factor) factor = triangular_factor(factor);
    std::vector<int> units = system.units;
    for (int& unit : units)
        unit = (options.horizon ? 0 : system.time / 2) - unit - system.b_exponent;
    factor = in_units(factor, units, {});
    require_in_range(factor, "the Gramian");
    Gramian result{options.factor ? side_by_side(factor, Matrix(n, n - factor.cols()))
                                  : lapack::product(factor, factor.view().transposed()),
                   found.warning()};
    require_in_range(result.matrix, "the Gramian");
    if (!options.factor) keep_hermitian_part<double>(result.matrix);
    return result;
}

HankelValues hankel_singular_values(MatrixView a, MatrixView b, MatrixView c, bool discrete,
                                    const Interrupt& interrupt) {
    const DefaultArithmetic arithmetic;
    require_system(a, b, c);
    Wide states(Matrix{a});
    const StablePlant plant{discrete, face_right(states, discrete), "A", ""};
    SimilarSystem system(std::move(states), Wide(Matrix(b)), Wide(Matrix(c.transposed())),
                         discrete ? 1 : 0, interrupt);
    const Estimate found = in_best_basis(system, plant, [&](bool may_refine) {
        StableEquation reached(system, discrete, false, interrupt);
        StableEquation seen(system, discrete, true, interrupt);
        double error = reached.check(Matrix(seen.factor().view().transposed()), may_refine);
        error += seen.check(Matrix(reached.factor().view().transposed()), may_refine);
        Matrix left(seen.factor().view().transposed());
        Matrix right = reached.factor();
        const int exponent = normalize(left) + normalize(right) + system.b_exponent +
                             system.c_exponent - system.time;
        Matrix hankel = lapack::product(left, right);
        const std::vector<double> values = lapack::singular_values(hankel);
        Matrix list(MatrixView::column_major(values.data(), a.rows(), 1));
        scale_binary(list, exponent);
        return Estimate{std::move(list), error, {}};
    });
    require_in_range(found.matrix, "a Hankel singular value");
    return {{found.matrix.data(), found.matrix.data() + a.rows()}, found.warning()};
}

}  // namespace polewright
