// The eigenvalues of M are within a line or a circle if some P > 0 makes a matrix Q(M, P) positive
// definite (Chilali and Gahinet, "H-infinity design with pole placement constraints"). Here P
// solves Lyapunov's or Stein's equation at the corners of a piece of the cube, and is interpolated
// between them. Q is then a polynomial, and is positive definite if its Bernstein coefficients are.
// A piece for which they are not is halved, which quarters the error of that interpolation.
#include "location/family.hpp"

#include <map>
#include <optional>

#include "equations/triangular.hpp"
#include "lapack/lapack.hpp"
#include "reduction/units.hpp"
#include "spectrum/schur_form.hpp"

namespace polewright::detail {
namespace {

/// Covers the rounding of a line's direction, and the width of a sector's edge.
constexpr double turn_slack = 4 * Zones::edge_tolerance;

/// Chords of the spiral that is the edge of a sampled sector, close enough together to give up 0.5%
/// of a pole's size. They end where the spiral turns back, and a line cuts the two lobes off.
void add_chords(double half_angle, std::vector<Fence>& fences) {
    const Complex ray = std::polar(1.0, std::acos(-1.0) - (half_angle * (1 - 1e-9)));
    const double notch = -std::exp(std::acos(-1.0) * ray.real() / ray.imag());
    Complex from = 1;
    for (int k = 1; from.real() > notch && std::abs(from) > 1e-9; ++k) {
        const Complex to = std::exp(0.01 * k * k * ray);
        fences.push_back({from, Complex(0, 1) * (to - from) / std::abs(to - from)});
        from = to;
    }
    fences.push_back({from.real() > notch ? from.real() : notch, 1});
}

bool is_real_sector(const Zone& zone) {
    return zone.is_inside && zone.fences.size() == 2 &&
           std::abs(zone.fences[0].axis - std::conj(zone.fences[1].axis)) < 8 * epsilon;
}

void add_fences(const Region& region, std::vector<Fence>& fences) {
    const std::vector<Region> parts = Zones::parts_of(region);
    const Zone zone = Zones(parts.empty() ? region : parts[0], 0)[0];
    if (parts.empty() && zone.is_inside) {
        // The spectrum is symmetric, so a fence does for its mirror image too.
        fences.insert(fences.end(), zone.fences.begin(),
                      zone.fences.end() - (is_real_sector(zone) ? 1 : 0));
        return;
    }
    if (parts.empty())
        throw InputError("between needs convex regions, but a sector is wider than a half-plane");
    for (const Region& part : parts) {
        const Zone own = Zones(part, 0)[0];
        const Fence& first = own.fences[0];
        if (own.fences.size() == 1 && first.radius == 0 && first.axis == -1.0) {
            const double exponent = first.origin.real() * Zones::period_of(region);
            fences.push_back({0, 1,
                              std::exp(std::clamp(exponent - (4 * epsilon * std::abs(exponent)),
                                                  -700.0, 700.0))});
        } else if (is_real_sector(own) && first.axis.real() < 0) {
            add_chords(std::atan2(-first.axis.real(), std::abs(first.axis.imag())), fences);
        } else {
            throw InputError(
                "between takes a sampled region only of a decay rate and a damping ratio");
        }
    }
}

/// A box within the cube, with the family's coefficients on it.
struct Piece {
    std::vector<Matrix> coefficients;
    /// In the 2-norm, of each coefficient.
    double error = 0;
    std::vector<double> low;
    std::vector<double> width;
};

/// Whether the Hermitian `q`, given by its lower triangle, stays positive definite under any change
/// up to `error`. If Cholesky's method runs through, it has factored a matrix within a known
/// distance (Rump, "Verification of positive definiteness").
bool is_surely_definite(ComplexMatrix q, double error) {
    double trace = 0;
    for (Index i = 0; i < q.rows(); ++i) trace += std::abs(q(i, i));
    const double shift =
        bound_margin * (error + (4 * product_rounding(q.rows()) * trace)) + underflow_bound;
    if (!(shift < infinity) || largest_entry(as_doubles(q)) == infinity) return false;
    add_to_diagonal(q, Complex(-shift));
    return lapack::factor_cholesky(q);
}

/// M as a fence sees it, whose eigenvalues are to be right of the axis or in a disk about zero.
ComplexMatrix seen_from(const Fence& fence, ComplexMatrix m) {
    add_to_diagonal(m, -fence.origin);
    multiply_entries<Complex>(m, std::conj(fence.axis));
    return m;
}

class Certificates {
public:
    Certificates(const Piece& piece, const std::vector<Index>& degrees, const Interrupt& interrupt)
        : piece_(piece), degrees_(degrees), interrupt_(interrupt) {
        for (Index corner = 0; corner < Index{1} << degrees.size(); ++corner) {
            Index k = 0;
            for (Index axis = length(degrees) - 1; axis >= 0; --axis)
                k = (k * (degrees[axis] + 1)) + (is_high(corner, axis) ? degrees[axis] : 0);
            corners.push_back(triangular_form(schur_form(piece.coefficients[k], true)));
        }
    }

    static bool is_high(Index corner, Index axis) { return corner / (Index{1} << axis) % 2 == 1; }

    /// Empty if the piece is certified. Otherwise the axes along which halving it may help.
    std::optional<std::vector<Index>> failing_axes(const Fence& fence) {
        std::vector<ComplexMatrix> solutions;
        for (SchurForm<Complex>& corner : corners) {
            solutions.push_back(solution_at(corner, fence));
            if (!is_surely_definite(solutions.back(), 0)) return std::vector<Index>();
        }
        std::optional<std::vector<Index>> fewest;
        std::vector<Term> terms = terms_for(fence, solutions);
        for (Index k = 0; k < length(terms); ++k) {
            std::vector<Index> inner;
            for (Index axis = 0, rest = k; axis < length(degrees_); rest /= degrees_[axis++] + 2) {
                if (rest % (degrees_[axis] + 2) % (degrees_[axis] + 1) != 0) inner.push_back(axis);
            }
            if ((!fewest || inner.size() < fewest->size()) && !is_definite(terms[k], fence))
                fewest = inner;
        }
        return fewest;
    }

    std::vector<SchurForm<Complex>> corners;

private:
    /// A Bernstein coefficient of M P and of P, times a positive number, and the error of its Q.
    struct Term {
        ComplexMatrix product;
        ComplexMatrix solution;
        double error = 0;
    };

    ComplexMatrix solution_at(SchurForm<Complex>& corner, const Fence& fence) const {
        ComplexMatrix s = seen_from(fence, corner.t);
        ComplexMatrix p(s.rows(), s.rows());
        add_to_diagonal(p, Complex(fence.radius > 0 ? -1 : 1));
        if (fence.radius > 0) multiply_entries<Complex>(s, 1 / fence.radius);
        solve_hermitian_triangular<Complex>({fence.radius > 0, 1}, s, p, interrupt_);
        ComplexMatrix half = lapack::product(corner.z, p);
        p = lapack::product<Complex>({half}, {corner.z, true});
        keep_hermitian_part<Complex>(p);
        return p;
    }

    std::vector<Term> terms_for(const Fence& fence, std::vector<ComplexMatrix>& solutions) const {
        const Index n = solutions[0].rows();
        Index count = 1;
        for (const Index degree : degrees_) count *= degree + 2;
        std::vector<Term> terms(count, {ComplexMatrix(n, n), ComplexMatrix(n, n)});
        std::vector<double> sizes;
        sizes.reserve(solutions.size());
        for (ComplexMatrix& solution : solutions) sizes.push_back(norm_bound<Complex>(solution));
        const double share = 2 * product_rounding(n + length(solutions) + 4);
        const double turn = fence.radius > 0 ? 0 : turn_slack;
        const double edge = 4 * epsilon * (std::abs(fence.origin) + fence.radius);
        for (Index i = 0; i < length(piece_.coefficients); ++i) {
            ComplexMatrix m = seen_from(fence, as_complex(piece_.coefficients[i]));
            const double error = piece_.error + edge + ((share + turn) * norm_bound<Complex>(m)) +
                                 (share * fence.radius);
            for (Index corner = 0; corner < length(solutions); ++corner) {
                Index k = 0;
                double weight = 1;
                for (Index axis = 0, rest = i, stride = 1; axis < length(degrees_); ++axis) {
                    const Index own = rest % (degrees_[axis] + 1);
                    k += stride * (own + (is_high(corner, axis) ? 1 : 0));
                    if (degrees_[axis] == 2 && own == 1) weight *= 2;
                    rest /= degrees_[axis] + 1;
                    stride *= degrees_[axis] + 2;
                }
                lapack::update(Complex(weight), {m}, {solutions[corner]}, 1, terms[k].product);
                if (fence.radius > 0)
                    add_multiple(weight, as_doubles(solutions[corner]),
                                 as_doubles(terms[k].solution));
                terms[k].error += 2 * weight * error * sizes[corner];
            }
        }
        return terms;
    }

    /// Q is M P + P M^H for a line, and [r P, P M^H; M P, r P] for a circle.
    static bool is_definite(const Term& term, const Fence& fence) {
        const Index n = term.product.rows();
        ComplexMatrix q(fence.radius > 0 ? 2 * n : n, fence.radius > 0 ? 2 * n : n);
        for (Index j = 0; j < n; ++j) {
            for (Index i = 0; i < n; ++i) {
                if (fence.radius > 0) {
                    q(i, j) = q(n + i, n + j) = fence.radius * term.solution(i, j);
                    q(n + i, j) = term.product(i, j);
                } else {
                    q(i, j) = term.product(i, j) + std::conj(term.product(j, i));
                }
            }
        }
        return is_surely_definite(std::move(q), term.error);
    }

    const Piece& piece_;
    const std::vector<Index>& degrees_;
    const Interrupt& interrupt_;
};

Index stride_of(const std::vector<Index>& degrees, Index axis) {
    Index stride = 1;
    for (Index k = 0; k < axis; ++k) stride *= degrees[k] + 1;
    return stride;
}

/// How much neighbouring coefficients differ along an axis.
double variation(const Piece& piece, const std::vector<Index>& degrees, Index axis) {
    const Index stride = stride_of(degrees, axis);
    double most = 0;
    for (Index k = 0; k < length(piece.coefficients); ++k) {
        if (k / stride % (degrees[axis] + 1) == 0) continue;
        Matrix difference = piece.coefficients[k];
        add_multiple(-1, piece.coefficients[k - stride], difference);
        most = std::max(most, size_of(difference));
    }
    return most;
}

/// By de Casteljau's averages.
Piece half_of(Piece piece, const std::vector<Index>& degrees, Index axis, bool is_upper) {
    const Index degree = degrees[axis];
    const Index stride = stride_of(degrees, axis);
    double largest = 0;
    for (Matrix& m : piece.coefficients) largest = std::max(largest, norm_bound<double>(m));
    for (Index k = 0; k < length(piece.coefficients); ++k) {
        if (k / stride % (degree + 1) != 0) continue;
        const auto at = [&](Index i) -> Matrix& {
            return piece.coefficients[k + (stride * (is_upper ? degree - i : i))];
        };
        for (Index level = 1; level <= degree; ++level) {
            for (Index i = degree; i >= level; --i) {
                add_multiple(1, at(i - 1), at(i));
                scale_binary(at(i), -1);
            }
        }
    }
    piece.error += 2 * epsilon * largest;
    piece.width[axis] /= 2;
    if (is_upper) piece.low[axis] += piece.width[axis];
    return piece;
}

/// In balanced units, and divided by 2^`exponent` so that its norm is near 1.
Piece whole_cube(MatrixFamily family, int& exponent, const Interrupt& interrupt) {
    const std::vector<int> units = balancing_units(family.errors, interrupt);
    exponent = absent;
    for (const Matrix& m : family.coefficients)
        exponent = std::max(exponent, exponent_in_units(m, units, -1, units, 1));
    if (exponent == absent) exponent = 0;
    for (Matrix& m : family.coefficients) change_entry_units(m, units, -1, units, 1, -exponent);
    change_entry_units(family.errors, units, -1, units, 1, -exponent);
    const std::size_t count = family.degrees.size();
    return {std::move(family.coefficients), norm_bound<double>(family.errors),
            std::vector<double>(count), std::vector<double>(count, 1.0)};
}

}  // namespace

FamilyProver::FamilyProver(const std::vector<Region>& regions, const Interrupt& interrupt)
    : regions_(regions), interrupt_(interrupt) {
    for (const Region& region : regions) add_fences(region, fences_);
}

/// The piece nearest to an edge goes first, so a counterexample is soon found.
FamilyProof FamilyProver::prove(MatrixFamily family, Index& allowance) const {
    FamilyProof result;
    if (family.errors.rows() == 0) return result;
    const std::vector<Index> degrees = family.degrees;
    int exponent = 0;
    Piece whole = whole_cube(std::move(family), exponent, interrupt_);
    std::vector<Fence> scaled = fences_;
    for (Fence& fence : scaled) {
        fence.origin = scale_binary(fence.origin, -exponent);
        if (fence.radius > 0)
            fence.radius = std::max(scale_binary(fence.radius, -exponent), 0x1p-1000);
    }
    // Each piece has the fences that are still to be certified on it.
    std::multimap<double, std::pair<Piece, std::vector<Fence>>> open;
    open.emplace(0, std::pair(std::move(whole), std::move(scaled)));
    while (!open.empty() && allowance > 0 && result.depth > 0) {
        if (interrupt_) interrupt_();
        auto [piece, fences] = std::move(open.extract(open.begin()).mapped());
        Certificates certificates(piece, degrees, interrupt_);
        allowance -= length(certificates.corners);
        double least = infinity;
        for (Index corner = 0; corner < length(certificates.corners); ++corner) {
            for (const Complex value : certificates.corners[corner].values) {
                for (const Region& region : regions_)
                    least = std::min(least, region.depth(scale_binary(value, exponent)));
            }
            if (least >= result.depth) continue;
            result.depth = least;
            result.point = piece.low;
            for (Index axis = 0; axis < length(degrees); ++axis)
                result.point[axis] += Certificates::is_high(corner, axis) ? piece.width[axis] : 0;
        }
        std::vector<Index> axes;
        std::vector<Fence> left;
        for (const Fence& fence : fences) {
            const auto failing =
                least > 0 ? certificates.failing_axes(fence) : std::vector<Index>();
            if (!failing) continue;
            if (left.empty() || failing->size() < axes.size()) axes = *failing;
            left.push_back(fence);
        }
        if (left.empty()) continue;
        // At a corner, rounding is in the way, and no smaller piece would do better.
        if (axes.empty()) return {false, result.point, result.depth};
        const Index axis =
            *std::max_element(axes.begin(), axes.end(), [&, &box = piece](Index x, Index y) {
                return variation(box, degrees, x) < variation(box, degrees, y);
            });
        for (const bool is_upper : {false, true})
            open.emplace(least, std::pair(half_of(piece, degrees, axis, is_upper), left));
    }
    result.proved = open.empty();
    result.point.resize(degrees.size());
    return result;
}

}  // namespace polewright::detail
