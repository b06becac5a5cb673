// The public Jordan structure: choose the units and the tolerance, and say how close it was.
#include "core/text.hpp"
#include "core/validate.hpp"
#include "structure/clusters.hpp"
#include "structure/scaled_matrix.hpp"

namespace polewright {
namespace {

using namespace detail;

constexpr double default_tol = 1e-12;

bool are_apart(const std::vector<Cluster>& clusters, double threshold) {
    return std::all_of(clusters.begin(), clusters.end(),
                       [=](const Cluster& cluster) { return cluster.item.separation > threshold; });
}

std::string close_call(const Cluster& cluster, double tol) {
    const JordanEigenvalue& item = cluster.item;
    std::string cause;
    if (item.separation < 100 * tol) {
        cause = "a change of " + to_text(item.separation, 1) + " would join it to another";
    } else if (item.discarded > tol / 10) {
        cause = "a singular value of " + to_text(item.discarded, 1) + " was taken for zero";
    } else if (item.kept < 100 * std::max(tol, epsilon * cluster.projector_norm)) {
        cause = "a singular value of " + to_text(item.kept, 1) + " was taken for nonzero";
    } else {
        return {};
    }
    return "the Jordan structure is a close call at the eigenvalue " + to_text(item.eigenvalue) +
           ": " + cause + ", relative to the norm of A, and tol is " + to_text(tol, 2) +
           "; try another tol, or exact input";
}

template <class T>
JordanStructure structure_of(const ScaledMatrix<T>& scaled, const JordanOptions& options) {
    const SchurForm<Complex> form = triangular_form(schur_form(scaled.a, false));
    const auto at = [&](double tol) {
        return find_clusters(form, scaled.norm, tol * scaled.norm, options.interrupt);
    };
    JordanStructure result;
    result.tol = options.tol.value_or(default_tol);
    std::vector<Cluster> clusters = at(result.tol);
    // An ill-conditioned cluster's block holds more error than A does.
    for (const double looser : {1e-10, 1e-8}) {
        if (options.tol || are_apart(clusters, default_tol * scaled.norm)) break;
        std::vector<Cluster> joined = at(looser);
        if (!are_apart(joined, default_tol * scaled.norm)) continue;
        clusters = std::move(joined);
        result.tol = looser;
    }

    std::sort(clusters.begin(), clusters.end(), [](const Cluster& x, const Cluster& y) {
        const Complex z = x.item.eigenvalue;
        const Complex w = y.item.eigenvalue;
        return std::pair(z.real(), z.imag()) < std::pair(w.real(), w.imag());
    });
    for (Cluster& cluster : clusters) {
        JordanEigenvalue& item = cluster.item;
        item.eigenvalue = scale_binary(item.eigenvalue, scaled.exponent);
        require_in_range(std::vector{item.eigenvalue}, "an eigenvalue");
        for (double* gap : {&item.discarded, &item.kept, &item.separation}) *gap /= scaled.norm;
        if (result.warning.empty()) result.warning = close_call(cluster, result.tol);
        result.is_diagonalizable = result.is_diagonalizable && item.block_sizes[0] == 1;
        result.is_nonderogatory = result.is_nonderogatory && item.block_sizes.size() == 1;
        result.eigenvalues.push_back(std::move(item));
    }
    return result;
}

/// Zeroes the entries that could be rounding errors of the largest. False if there were none.
template <class T>
bool clear_noise(BasicMatrix<T>& a) {
    const double noise = 4 * epsilon * largest_entry(as_doubles(a));
    const auto is_noise = [=](T x) { return x != T(0) && rough_size(x) <= noise; };
    T* const end = a.data() + (a.rows() * a.cols());
    const bool found = std::any_of(a.data(), end, is_noise);
    std::replace_if(a.data(), end, is_noise, T(0));
    return found;
}

template <class T>
JordanStructure checked_structure(BasicMatrixView<T> a, const JordanOptions& options) {
    require_square(a, "A");
    require_tolerance(options.tol, "tol");
    if (a.rows() == 0) return {{}, true, true, options.tol.value_or(default_tol), {}};
    const ScaledMatrix<T> scaled(a, true, options.interrupt);
    JordanStructure result = structure_of(scaled, options);
    if (!scaled.is_balanced || !result.warning.empty()) return result;

    BasicMatrix<T> clean(a);
    if (!clear_noise(clean)) return result;
    const JordanStructure other = structure_of<T>({clean, true, options.interrupt}, options);
    if (other.eigenvalues.size() != result.eigenvalues.size() ||
        other.is_diagonalizable != result.is_diagonalizable) {
        result.warning =
            "the Jordan structure depends on entries of A below 1e-15 of its largest; if they are "
            "rounding errors, set them to zero";
    }
    return result;
}

}  // namespace

JordanStructure jordan_structure(MatrixView a, const JordanOptions& options) {
    return checked_structure(a, options);
}

JordanStructure jordan_structure(ComplexMatrixView a, const JordanOptions& options) {
    require_square(a, "A");
    return is_real(a) ? checked_structure(component(a, 0), options) : checked_structure(a, options);
}

}  // namespace polewright
