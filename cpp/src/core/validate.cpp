#include "core/validate.hpp"

#include "core/entries.hpp"
#include "core/text.hpp"
#include "polewright/options.hpp"

namespace polewright::detail {
namespace {

std::string describe_non_finite(bool is_nan) {
    return std::string(is_nan ? "NaN" : "infinite") + "; every entry must be finite";
}

[[noreturn]] void throw_misfit(const char* name, MatrixView m, const std::string& needed,
                               bool transpose_fits) {
    throw InputError(name + (" must have " + needed) + ", as A does, but has shape " +
                     shape_text(m) + (transpose_fits ? "; its transpose would fit" : ""));
}

/// The freedom can be spent only once.
void require_one_aim(const PlaceOptions& options) {
    if (options.objective > Objective::gain && options.objective != Objective::margin)
        throw InputError("objective must be automatic, conditioning, fragility, gain or margin");
    const bool by_conditioning = options.objective == Objective::conditioning;
    std::vector<std::string> aims;
    if (options.objective != Objective::automatic) aims.emplace_back("objective");
    if (options.near_gain) aims.emplace_back("near");
    if (options.eigenvectors) aims.emplace_back("eigenvectors");
    if (options.gain_weight > 0 && !aims.empty() && !by_conditioning)
        aims.emplace_back("gain_weight");
    if (options.method == Method::deflation && !aims.empty())
        aims.emplace_back("method 'deflation'");
    if (aims.size() > 1) {
        throw InputError(aims[0] + " and " + aims[1] +
                         " each say which of the many gains to take; give only one of them");
    }
}

}  // namespace

void require_matrix(MatrixView a, const char* name) {
    if (std::min(a.rows(), a.cols()) < 0 || std::max(a.rows(), a.cols()) > max_order) {
        throw InputError(name + (" has shape " + shape_text(a)) + "; each size must be from 0 to " +
                         std::to_string(max_order));
    }
    if (a.data() == nullptr && a.rows() > 0 && a.cols() > 0) {
        throw InputError(name + (" has shape " + shape_text(a)) + " but points to no data");
    }
    if (largest_entry(a) < infinity) return;
    for (Index i = 0; i < a.rows(); ++i) {
        for (Index j = 0; j < a.cols(); ++j) {
            if (std::isfinite(a(i, j))) continue;
            throw InputError(name + ("[" + std::to_string(i)) + ", " + std::to_string(j) + "] is " +
                             describe_non_finite(std::isnan(a(i, j))));
        }
    }
}

void require_square(MatrixView a, const char* name) {
    if (a.rows() != a.cols()) {
        throw InputError(name + (" must be square, but has shape " + shape_text(a)));
    }
    require_matrix(a, name);
}

void require_matrix(ComplexMatrixView a, const char* name) {
    for (const Index which : {0, 1}) require_matrix(component(a, which), name);
}

void require_square(ComplexMatrixView a, const char* name) {
    for (const Index which : {0, 1}) require_square(component(a, which), name);
}

void require_pair(MatrixView a, MatrixView b) {
    require_square(a, "A");
    if (b.rows() != a.rows()) throw_misfit("B", b, counted(a.rows(), "row"), b.cols() == a.rows());
    require_matrix(b, "B");
}

void require_output_pair(MatrixView a, MatrixView c) {
    require_square(a, "A");
    if (c.cols() != a.rows())
        throw_misfit("C", c, counted(a.rows(), "column"), c.rows() == a.rows());
    require_matrix(c, "C");
}

void require_system(MatrixView a, MatrixView b, MatrixView c) {
    require_pair(a, b);
    require_output_pair(a, c);
}

void require_shape(MatrixView m, const char* name, Index rows, Index cols) {
    if (m.rows() == rows && m.cols() == cols) return;
    throw InputError(name + (" must have shape " + shape_text({nullptr, rows, cols, 0, 0})) +
                     ", but has shape " + shape_text(m) +
                     (m.rows() == cols && m.cols() == rows ? "; its transpose would fit" : ""));
}

void require_matrix(MatrixView m, const char* name, Index rows, Index cols) {
    require_shape(m, name, rows, cols);
    require_matrix(m, name);
}

void require_positive(Index count, const char* name) {
    if (count < 1)
        throw InputError(name + (" must be at least 1, but is " + std::to_string(count)));
}

void require_poles(const std::vector<Complex>& poles, Index order) {
    if (length(poles) != order) {
        throw InputError("poles must hold " + counted(order, "value") +
                         ", one for each state, but holds " + std::to_string(poles.size()));
    }
    require_finite(poles, "poles");
}

void require_finite(const std::vector<Complex>& values, const char* name) {
    for (Index i = 0; i < length(values); ++i) {
        const Complex z = values[i];
        if (std::isfinite(z.real()) && std::isfinite(z.imag())) continue;
        throw InputError(name + ("[" + std::to_string(i)) + "] is " +
                         describe_non_finite(std::isnan(z.real()) || std::isnan(z.imag())));
    }
}

void require_options(const PlaceOptions& options) {
    require_tolerance(options.tol, "tol");
    require_tolerance(options.gain_weight, "gain_weight");
    if (options.workers != 0) require_positive(options.workers, "workers");
    const bool by_solves = options.method == Method::datta || options.method == Method::bru;
    if (options.basis && !by_solves) throw InputError("basis needs method 'datta' or 'bru'");
    if (options.sensitivity && by_solves)
        throw InputError(
            "sensitivity belongs to the sweeps, which methods 'datta' and 'bru' do not run");
    if (options.method == Method::search)
        throw InputError("method 'search' names a result, and cannot be asked for");
    require_one_aim(options);
}

void require_in_range(MatrixView result, const char* what) {
    if (largest_entry(result) == infinity)
        throw ResultOverflowError(what + std::string(" is too large for double precision"));
}

void require_in_range(const std::vector<Complex>& result, const char* what) {
    require_in_range(MatrixView::column_major(reinterpret_cast<const double*>(result.data()),
                                              2 * length(result), 1),
                     what);
}

void require_tolerance(std::optional<double> tol, const char* name) {
    if (tol && (std::isnan(*tol) || *tol < 0 || *tol >= 1)) {
        throw InputError(name + (" is relative and must be in [0, 1), but is " + to_text(*tol)));
    }
}

}  // namespace polewright::detail
