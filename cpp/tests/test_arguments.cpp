#include <array>
#include <cmath>

#include "support.hpp"

namespace {

using namespace polewright;

TEST_CASE("views of any layout give the same gain") {
    const std::array<double, 4> by_rows{0, 1, 100, 0};
    const std::array<double, 4> reversed{0, 100, 1, 0};
    const std::array<double, 3> b{0, NAN, 1};
    for (const MatrixView a : {MatrixView::row_major(by_rows.data(), 2, 2),
                               MatrixView::column_major(reversed.data(), 2, 2),
                               MatrixView(&reversed[3], 2, 2, -2, -1)}) {
        const Matrix gain = place(a, {b.data(), 2, 1, 2, 0}, {{-20, 10}, {-20, -10}}).gain;
        REQUIRE(support::relative_error(gain, Matrix{{600, 40}}) == 0);
    }
}

TEST_CASE("bad arguments are named") {
    const Matrix a{{0, 1}, {0, 0}};
    const Matrix b{{0}, {1}};
    REQUIRE_THROWS_MATCHES(place(b, b, {-1, -2}), InputError, support::Says("A must be square"));
    REQUIRE_THROWS_MATCHES(place(a, b.view().transposed(), {-1, -2}), InputError,
                           support::Says("transpose would fit"));
    REQUIRE_THROWS_MATCHES(place(a, Matrix{{0}, {NAN}}, {-1, -2}), InputError,
                           support::Says("B[1, 0] is NaN"));
    REQUIRE_THROWS_MATCHES(place(a, b, {-1}), InputError, support::Says("poles must hold 2"));
    REQUIRE_THROWS_MATCHES(place(a, b, {{-1, 1}, -2}), InputError, support::Says("conjugate"));
    REQUIRE_THROWS_MATCHES(place(MatrixView::row_major(nullptr, 2, 2), b, {-1, -2}), InputError,
                           support::Says("no data"));
    REQUIRE_THROWS_MATCHES(place({a.data(), 20001, 20001, 0, 0}, b, {}), InputError,
                           support::Says("20000"));
    REQUIRE_THROWS_MATCHES(place({a.data(), -1, -1, 0, 0}, b, {}), InputError,
                           support::Says("20000"));
    REQUIRE_THROWS_MATCHES(diagnose(a, b, b, {-1, -2}), InputError,
                           support::Says("gain must have shape (1, 2)"));
    REQUIRE_THROWS_MATCHES((Matrix{{1, 2}, {3}}), InputError, support::Says("same length"));
    REQUIRE_THROWS_MATCHES(Matrix(-1, 2), InputError, support::Says("cannot have"));
}

TEST_CASE("empty systems work") {
    const Placement result = place(Matrix(0, 0), Matrix(0, 1), {});
    REQUIRE(result.gain.rows() == 1);
    REQUIRE(result.gain.cols() == 0);
    REQUIRE(result.diagnostics->pole_error == 0);
    REQUIRE(place(Matrix{{3}}, Matrix(1, 0), {3}).uncontrollable_poles.size() == 1);
    REQUIRE(assign_first_row(Matrix(), {}).empty());
}

}  // namespace
