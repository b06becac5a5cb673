#include "reduction/pencil.hpp"

#include "core/entries.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "reduction/rates.hpp"

namespace polewright::detail {

PencilUnits::PencilUnits(MatrixView a, MatrixView e, double rate)
    : rows(e.rows()), columns(e.rows()) {
    const Index n = e.rows();
    BasicMatrix<int> sizes(n, n);
    for (Index j = 0; j < n; ++j) {
        for (Index i = 0; i < n; ++i) {
            sizes(i, j) = std::max(a.rows() == 0 ? absent : exponent_or_absent(a(i, j)),
                                   exponent_or_absent(e(i, j)) + exponent_of(rate));
        }
    }
    // Sums, unlike maxima, have only one balance. They are taken relative to their largest terms.
    const auto exponent_of_sum = [n](const auto& term) {
        int largest = absent;
        for (Index k = 0; k < n; ++k) largest = std::max(largest, term(k));
        if (largest < absent / 2) return 0;
        double sum = 0;
        for (Index k = 0; k < n; ++k) sum += scale_binary(1.0, std::max(term(k) - largest, -100));
        return largest + exponent_of(sum);
    };
    bool has_changed = true;
    for (int pass = 0; pass < 30 && has_changed; ++pass) {
        has_changed = false;
        for (Index i = 0; i < n; ++i)
            rows[i] = exponent_of_sum([&](Index j) { return sizes(i, j) + columns[j]; });
        for (Index j = 0; j < n; ++j) {
            const int unit = -exponent_of_sum([&](Index i) { return sizes(i, j) - rows[i]; });
            has_changed = has_changed || unit != columns[j];
            columns[j] = unit;
        }
    }
}

bool is_singular_to_rounding(MatrixView e) {
    if (e.rows() == 0) return false;
    Matrix scaled = PencilUnits({}, e, 1).of(e);
    const std::vector<double> values = lapack::singular_values(scaled);
    return values.back() <= 4 * epsilon * std::sqrt(static_cast<double>(e.rows())) * values.front();
}

FinitePart finite_part(Matrix a, Matrix e, const Interrupt& interrupt) {
    const Index order = a.rows();
    const double rounding = 10 * static_cast<double>(order) * epsilon;
    const double least_a = rounding * frobenius_norm(a);
    double least_e = rounding * frobenius_norm(e);
    const bool is_regular = !is_singular_to_rounding(e);
    FinitePart rest{std::move(a), std::move(e), identity(order)};
    // Each step takes the null space of E, and the equations in which A acts on it.
    for (Index n = order; n > 0 && !is_regular; n = rest.a.rows()) {
        if (interrupt) interrupt();
        Matrix scratch = rest.e;
        Matrix turn;
        const std::vector<double> values = lapack::singular_values(scratch, nullptr, &turn);
        const Index rank =
            std::count_if(values.begin(), values.end(), [=](double x) { return x > least_e; });
        if (rank == n) break;
        Matrix image = lapack::product(rest.a, part(turn, rank, 0, n - rank, n).transposed());
        scratch = image;
        const double weakest = lapack::singular_values(scratch).back();
        if (weakest <= least_a) {
            throw InputError(
                "A and E make a singular pencil: A - s E is singular for every s, so the plant has "
                "no poles");
        }
        std::vector<double> tau(n - rank);
        lapack::factor_qr(image, tau.data());
        for (Matrix* m : {&rest.a, &rest.e}) {
            Matrix kept = lapack::product(*m, part(turn, 0, 0, rank, n).transposed());
            lapack::apply_q(lapack::Side::left, image, tau.data(), kept);
            *m = Matrix(part(kept, n - rank, 0, rank, rank));
        }
        lapack::apply_q(lapack::Side::right, image, tau.data(), rest.left);
        rest.left = Matrix(part(rest.left, 0, n - rank, order, rank));
        // Each step magnifies the errors of the last, by the conditioning of the two bases that it
        // takes. But no singular value that has just counted is to be lost.
        const double kept = rank > 0 ? values[rank - 1] : 0;
        const double growth = least_a / rounding / weakest * (values[0] / std::max(kept, least_e));
        least_e = std::max(10 * least_e, std::min(growth * least_e, 1e-4 * kept));
    }
    return rest;
}

namespace {

double center_of(const std::vector<Complex>& poles) {
    const auto is_near_one = [](Complex z) { return rough_size(z - 1.0) < 0.25; };
    return !poles.empty() && std::all_of(poles.begin(), poles.end(), is_near_one) ? 1 : 0;
}

/// Subtracts `center` E from A, and returns the rate of what is left.
double centered_rate(Matrix& a, MatrixView e, std::vector<Complex> poles, double center) {
    add_multiple(-center, e, a);
    require_in_range(a, "A - E");
    for (Complex& pole : poles) pole -= center;
    return rate_of_pencil(a, e, poles);
}

}  // namespace

double rate_of_pencil(MatrixView a, MatrixView e, const std::vector<Complex>& poles) {
    std::vector<double> sizes;
    for (const Complex pole : poles) {
        if (pole != 0.0) sizes.push_back(rough_size(pole));
    }
    std::sort(sizes.begin(), sizes.end());
    const double rate =
        sizes.empty() ? largest_entry(a) / largest_entry(e) : sizes[sizes.size() / 2];
    return rate > 0 && rate < infinity ? std::clamp(rate, 0x1p-400, 0x1p400) : 1;
}

BalancedPencil::BalancedPencil(MatrixView given_a, MatrixView given_e,
                               const std::vector<Complex>& poles)
    : center(center_of(poles)),
      a(given_a),
      rate(centered_rate(a, given_e, poles, center)),
      units(a, given_e, rate),
      e(units.of(given_e)) {
    a = units.of(a);
}

}  // namespace polewright::detail
