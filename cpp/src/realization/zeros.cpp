// Zeros, as the eigenvalues of what elimination leaves of the pencil [A - s, B; C, D].
#include "core/arithmetic.hpp"
#include "core/matching.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "polewright/realization.hpp"
#include "realization/checked_eigenvalues.hpp"
#include "realization/checked_part.hpp"
#include "realization/close_calls.hpp"
#include "realization/elimination.hpp"
#include "reduction/system_units.hpp"
#include "reduction/units.hpp"
#include "spectrum/accurate.hpp"

namespace polewright {
namespace {

using namespace detail;

constexpr double doubtful_zero = 1e-6;

/// Zeros, the relative error of each, and the margin of the ranks that gave their number.
struct FoundZeros {
    std::vector<Complex> values;
    std::vector<double> errors;
    double margin = infinity;
    /// If so, every hidden mode is among them.
    bool is_regular = false;
    /// Why their number is in doubt, but for the margin.
    std::string doubt;

    void add(Complex value, double error) {
        values.push_back(value);
        errors.push_back(error);
    }
    double worst() const {
        return errors.empty() ? 0 : *std::max_element(errors.begin(), errors.end());
    }
};

/// In a unit of time that suits the plant. A zero that its error does not tell from the origin has
/// no size of its own.
double relative_error(Complex zero, double error) {
    return error / (std::abs(zero) > 10 * error ? std::abs(zero) : std::max(std::abs(zero), 1.0));
}

/// From LAPACK if their residuals allow it. Otherwise in double-double, where the error is what
/// `other`(), the same matrix with other rounding, makes of them.
template <class Other>
FoundZeros eigenvalues_of(const Wide& a, const Other& other, const Interrupt& interrupt) {
    const Index n = a.rows();
    const std::vector<int> units = balancing_units(a.high, interrupt);
    const Matrix balanced = in_units(a.high, units, units);
    Matrix scratch = balanced;
    FoundZeros found;
    found.values = lapack::eigenvalues(scratch);
    require_in_range(found.values, "a zero");
    found.errors = eigenvalue_errors(balanced, found.values, interrupt);
    bool is_exact = true;
    for (Index i = 0; i < n; ++i) {
        is_exact = is_exact && found.errors[i] <= 1e-13 * std::abs(found.values[i]);
        found.errors[i] = relative_error(found.values[i], found.errors[i]);
    }
    if (n > largest_accurate_order ? found.worst() <= doubtful_zero / 100 : is_exact) return found;

    const Wide second = other().transposed();
    const auto values = accurate_eigenvalues(a.high, a.low, interrupt);
    const auto rivals = accurate_eigenvalues(second.high, second.low, interrupt);
    if (!values || !rivals) return found;
    const std::vector<Index> partner = match_poles(*values, *rivals, interrupt);
    found = {};
    for (Index i = 0; i < n; ++i) {
        const Complex zero = (*values)[i];
        found.add(zero, relative_error(zero, std::abs(zero - (*rivals)[partner[i]])));
    }
    return found;
}

/// Feedback moves no hidden mode, so it may make A as small as it can. That takes the range of B,
/// which is sure only if its columns are clearly independent.
void take_out_growth(Matrix& a, Matrix& b) {
    Matrix span;
    Matrix scratch = b;
    const std::vector<double> sizes = lapack::singular_values(scratch, &span);
    if (sizes.back() <= 1e-3 * sizes.front()) return;
    Matrix less = a;
    lapack::multiply(-1, span, lapack::product(span.view().transposed(), a), 1, less);
    // The decomposition would take the rounding of a far larger A for structure.
    if (largest_entry(less) > 1e-2 * largest_entry(a)) a = std::move(less);
    b = std::move(span);
}

/// The pencil less its center, in units that bring its entries near 1.
class SystemPencil {
public:
    SystemPencil(MatrixView a, MatrixView b, MatrixView c, MatrixView d, Balancing balancing,
                 double tol, const Interrupt& interrupt)
        : order_(a.rows()),
          center_(dominant_diagonal(a)),
          tol_(tol),
          is_computed_(balancing == Balancing::none),
          interrupt_(interrupt) {
        Matrix rest(a);
        remove_center(rest, center_);
        auto [first, rate] = fit_system_units(a, b, c, d);
        if (balancing == Balancing::none) first.assign(a.rows(), 0);
        rest = in_units(rest, first, first);
        Matrix inputs = in_units(b, first, {});
        Scaling scaling = balance(rest, inputs, {rate}, interrupt, balancing);
        for (Index i = 0; i < a.rows(); ++i) scaling.states[i] += first[i];
        // Bare integrators have no rate but that of their zeros.
        time_ = largest_entry(rest) == 0 ? exponent_of(rate) : scaling.time;
        // Each row of [C D] gets unit size, without overflow on the way.
        std::vector<int> units = scaling.states;
        for (const int input : scaling.inputs) units.push_back(time_ - input);
        const Matrix outputs = side_by_side(c, d);
        std::vector<int> sizes(c.rows(), absent);
        for (Index j = 0; j < outputs.cols(); ++j) {
            for (Index i = 0; i < c.rows(); ++i)
                sizes[i] = std::max(sizes[i], exponent_or_absent(outputs(i, j)) + units[j]);
        }
        for (int& size : sizes) size = size < absent / 2 ? 0 : size;
        system_ = stacked(side_by_side(rest, inputs), in_units(outputs, sizes, units));
        for (Index k = 0; k < b.cols(); ++k) {
            if (largest_entry(part(b, 0, k, b.rows(), 1)) == 0)
                normalize(Block(system_).part(order_, order_ + k, c.rows(), 1));
        }
    }

    double rate() const { return scale_binary(1.0, time_); }

    FoundZeros zeros() const {
        FoundZeros found = settled_zeros();
        for (Complex& zero : found.values) zero = scale_binary(zero, time_) + center_;
        require_in_range(found.values, "a zero");
        return found;
    }

    /// Whether one of `zeros` could be a hidden mode.
    bool may_have_pole(std::vector<Complex> zeros) const {
        for (Complex& zero : zeros) zero = scale_binary(zero - center_, -time_);
        Matrix a(part(system_, 0, 0, order_, order_));
        const double size = largest_entry(a);
        const double whole = std::max(size, 1.0) + std::abs(scale_binary(center_, -time_));
        return size == 0 ||
               may_have_eigenvalue(std::move(a), zeros, tol_ * whole / size, interrupt_);
    }

private:
    /// Each entry that is not zero is doubted beside the norm, or else beside itself.
    SystemElimination eliminated(bool beside_norm) const {
        Matrix doubt = system_;
        std::for_each_n(doubt.data(), doubt.rows() * doubt.cols(), [&](double& x) {
            x = tol_ * (beside_norm && (x != 0 || is_computed_) ? 1 : std::abs(x));
        });
        // The diagonal of a sampled plant was rounded beside its center.
        for (Index i = 0; i < order_; ++i)
            doubt(i, i) += tol_ * std::abs(scale_binary(center_, -time_)) / 100;
        SystemElimination rest(system_, order_, doubt, interrupt_);
        rest.run();
        return rest;
    }

    FoundZeros zeros_of(const SystemElimination& rest) const {
        FoundZeros found;
        found.margin = rest.margin();
        if (rest.order() == 0) return found;
        std::vector<Complex> unseen;
        if (rest.output_count() > 0) {
            auto [states, links] = rest.orthonormal_pair();
            take_out_growth(states, links);
            // A staircase alone is poor at this test.
            const Decomposition split = decompose_once(states, links, tol_, Balancing::none,
                                                       interrupt_, Wanted::fixed_poles);
            found.margin = std::min(found.margin, split.margin);
            unseen = split.fixed_poles();
            if (unseen.empty()) return found;
        }
        FoundZeros all = eigenvalues_of(rest.a(), [&] { return rest.other_a(); }, interrupt_);
        all.margin = found.margin;
        all.is_regular = rest.is_regular();
        if (rest.output_count() == 0) return all;
        // The decomposition's values are those of a nearby system, and their distance is their
        // doubt.
        const std::vector<Index> partner = match_poles(unseen, all.values, interrupt_);
        for (Index k = 0; k < length(unseen); ++k) {
            const double gap = std::abs(unseen[k] - all.values[partner[k]]);
            found.add(unseen[k], relative_error(unseen[k], gap));
        }
        return found;
    }

    /// Entries that are small beside the norm are rounding errors if all that they do is to bring
    /// zeros in from infinity. If they move the others too, as in a sampled plant, they are data.
    FoundZeros settled_zeros() const {
        const SystemElimination coarse = eliminated(true);
        FoundZeros few = zeros_of(coarse);
        if (is_computed_ || (!coarse.has_dropped() && coarse.margin() >= least_safe_margin))
            return few;
        const SystemElimination fine = eliminated(false);
        const bool is_same =
            fine.order() == coarse.order() && fine.output_count() == coarse.output_count();
        FoundZeros many = is_same ? few : zeros_of(fine);
        if (is_same && fine.output_count() == 0) many.margin = fine.margin();
        if (!is_same && many.values.size() <= few.values.size()) many = few;
        if (center_ == 1 && fine.is_regular() && fine.has_dropped() &&
            fine.order() + system_.cols() < 2 * order_) {
            many.doubt =
                "the plant looks sampled, but its response after one step is lost in rounding, and "
                "with it some sampling zeros";
        }
        if (center_ != 0 || many.values.size() == few.values.size()) return many;

        // The product of the zeros that an entry brings in is about its inverse.
        double product = 1;
        for (const Complex zero : without_nearest(many.values, few.values))
            product *= std::abs(zero);
        if (product * std::sqrt(tol_) <= 1) return many;
        const std::vector<Index> partner = match_poles(few.values, many.values, interrupt_);
        double shift = 0;
        for (Index k = 0; k < length(few.values); ++k) {
            const double gap = std::abs(few.values[k] - many.values[partner[k]]);
            shift = std::max(shift, gap / (std::abs(few.values[k]) + (tol_ / doubtful_zero)));
        }
        if (shift <= doubtful_zero) return few;
        many.doubt = "the largest " + counted(length(many.values) - length(few.values), "zero") +
                     " came from entries at the level of rounding beside the others; if those are "
                     "rounding errors, set them to zero";
        return many;
    }

    Matrix system_;
    Index order_;
    double center_;
    int time_ = 0;
    double tol_;
    /// Its errors are small only beside its norm.
    bool is_computed_;
    const Interrupt& interrupt_;
};

/// Whether the `hidden` modes are among the zeros of the whole. Rounding scatters multiple ones, so
/// it is their polynomials that are compared.
bool are_cancelled(const std::vector<Complex>& hidden, const std::vector<Complex>& zeros,
                   const std::vector<Complex>& points) {
    if (hidden.size() > zeros.size()) return false;
    const std::vector<Index> partner = match_poles(hidden, zeros);
    return std::all_of(points.begin(), points.end(), [&](Complex z) {
        Complex ratio = 1;
        for (Index k = 0; k < length(hidden); ++k)
            ratio *= (z - zeros[partner[k]]) / (z - hidden[k]);
        return !(std::abs(ratio - 1.0) > doubtful_zero);
    });
}

/// Each invariant zero of the whole is a hidden mode or one of `reduced`, the zeros of the minimal
/// part. Those only say which: the errors of a projection can bring zeros in from infinity.
FoundZeros without_hidden(const FoundZeros& whole, const FoundZeros& reduced,
                          const std::vector<Complex>& hidden, double rate) {
    const std::vector<Complex> both = joined(reduced.values, hidden);
    const Index excess = length(both) - length(whole.values);
    FoundZeros zeros;
    zeros.margin = reduced.margin;
    if (excess < 0 || (excess > 0 && whole.is_regular && hidden.size() <= whole.values.size())) {
        const std::vector<Index> taken = match_poles(hidden, whole.values);
        for (Index i = 0; i < length(whole.values); ++i) {
            if (std::find(taken.begin(), taken.end(), i) == taken.end())
                zeros.add(whole.values[i], whole.errors[i]);
        }
        return zeros;
    }
    const std::vector<Index> partner = match_poles(whole.values, both);
    for (Index i = 0; i < length(reduced.values); ++i) {
        // Beside a hidden mode the whole has a multiple zero, which it may show once, or scattered.
        const Index own = std::find(partner.begin(), partner.end(), i) - partner.begin();
        const bool is_shown = own < length(partner);
        const double uncertainty = is_shown ? std::abs(whole.values[own] - both[i]) : 1e-3 * rate;
        const auto is_near = [&](Complex z) { return std::abs(z - both[i]) <= 2 * uncertainty; };
        if (std::any_of(hidden.begin(), hidden.end(), is_near)) {
            zeros.add(both[i], reduced.errors[i]);
        } else if (is_shown) {
            zeros.add(whole.values[own], whole.errors[own]);
        }
    }
    return zeros;
}

std::string warn_of_error(const FoundZeros& found) {
    const double error = found.worst();
    if (error <= doubtful_zero) return {};
    const auto worst = std::find(found.errors.begin(), found.errors.end(), error);
    return "the zero " + to_text(found.values[worst - found.errors.begin()], 9) +
           " is so sensitive to rounding that it may be off by " + percent(error) +
           ", as a multiple zero is";
}

/// Balancing takes a tiny entry of B or C for a matter of units. If it is a rounding error, it
/// brings zeros in from infinity whose product is about its inverse.
std::string warn_of_far_zeros(const std::vector<Complex>& zeros, MatrixView b, MatrixView c,
                              double rate, double tol) {
    // An entry far below the rounding of the others has not come from it.
    const auto has_tiny_entry = [=](MatrixView m) {
        const double largest = largest_entry(m);
        double least = infinity;
        for (Index j = 0; j < m.cols(); ++j) {
            for (Index i = 0; i < m.rows(); ++i)
                least = m(i, j) == 0 ? least : std::min(least, std::abs(m(i, j)) / largest);
        }
        return least > epsilon / 1e4 && least < 100 * tol;
    };
    double product = 1;
    Index count = 0;
    for (const Complex zero : zeros) {
        if (std::abs(zero) <= 2 * rate) continue;
        product *= std::abs(zero) / rate;
        ++count;
    }
    if (product * std::sqrt(tol) <= 1 || !(has_tiny_entry(b) || has_tiny_entry(c))) return {};
    return "the largest " + counted(count, "zero") +
           " may come from entries of B or C at the level of rounding beside the others; if those "
           "are rounding errors, set them to zero";
}

}  // namespace

Zeros transmission_zeros(MatrixView a, MatrixView b, MatrixView c, MatrixView d,
                         const ControllabilityOptions& options) {
    const DefaultArithmetic arithmetic;
    require_system(a, b, c);
    const Matrix none(c.rows(), b.cols());
    if (d.rows() == 0 && d.cols() == 0) d = none;
    require_matrix(d, "D", c.rows(), b.cols());
    require_tolerance(options.tol, "tol");
    const double tol =
        options.tol.value_or(default_tolerance(a.rows() + std::max(b.cols(), c.rows())));
    const SystemPencil whole(a, b, c, d, Balancing::firm, tol, options.interrupt);
    FoundZeros found = whole.zeros();
    const std::string number = found.doubt;
    std::string doubt;
    // The zeros of the minimal part are among those of the whole.
    if (!found.values.empty() && (!found.is_regular || whole.may_have_pole(found.values))) {
        const CheckedPart checked = checked_minimal_part(a, b, c, {}, options);
        const MinimalPart& minimal = checked.part;
        const std::vector<Complex>& hidden = checked.hidden;
        doubt = checked.warning;
        if (minimal.is_projected && found.is_regular && !options.tol &&
            !are_cancelled(hidden, found.values, checked.points)) {
            const MinimalPart linked = linked_part(a, b, c);
            doubt = "rounding could hide " + counted(linked.a.rows() - minimal.a.rows(), "mode") +
                    ", but no zeros cancel them, so all are given; give a tol to remove them";
            found = SystemPencil(linked.a, linked.b, linked.c, d, Balancing::firm, tol,
                                 options.interrupt)
                        .zeros();
        } else if (!hidden.empty()) {
            const SystemPencil least(minimal.a, minimal.b, minimal.c, d,
                                     minimal.is_projected ? Balancing::none : Balancing::firm, tol,
                                     options.interrupt);
            const FoundZeros invariant = std::exchange(found, least.zeros());
            if (minimal.is_projected)
                found = without_hidden(invariant, found, hidden, whole.rate());
            // The two counts may confirm each other.
            if (found.values.size() + hidden.size() == invariant.values.size())
                found.margin = std::max(found.margin, invariant.margin);
        }
        found.margin = std::min(found.margin, minimal.margin);
    }
    Zeros result{found.values, warn_of_margin(found.margin, tol, "the number of zeros")};
    // The zeros that sampling makes are far beside A - I, but not beside A.
    const double size = whole.rate() + std::abs(dominant_diagonal(a));
    const std::string far = number.empty() ? warn_of_far_zeros(found.values, b, c, size, tol) : "";
    for (const std::string& reason : {number, far, doubt, warn_of_error(found)}) {
        if (!reason.empty()) add_reason(result.warning, reason);
    }
    warn_of_tiny_entries(a, b, c, result.warning);
    std::sort(result.values.begin(), result.values.end(), [](Complex x, Complex y) {
        return std::pair(x.real(), x.imag()) < std::pair(y.real(), y.imag());
    });
    return result;
}

}  // namespace polewright
