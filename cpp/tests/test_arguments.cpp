#include <array>
#include <cmath>

#include "harness.hpp"

namespace {

using namespace polewright;

TEST(views_of_any_layout_give_the_same_gain) {
    const std::array<double, 4> by_rows{0, 1, 100, 0};
    const std::array<double, 4> reversed{0, 100, 1, 0};
    const std::array<double, 3> b{0, NAN, 1};
    for (const MatrixView a : {MatrixView::row_major(by_rows.data(), 2, 2),
                               MatrixView::column_major(reversed.data(), 2, 2),
                               MatrixView(&reversed[3], 2, 2, -2, -1)}) {
        const Matrix gain = place(a, {b.data(), 2, 1, 2, 0}, {{-20, 10}, {-20, -10}}).gain;
        REQUIRE(harness::relative_error(gain, Matrix{{600, 40}}) == 0);
    }
}

TEST(bad_arguments_are_named) {
    const Matrix a{{0, 1}, {0, 0}};
    const Matrix b{{0}, {1}};
    REQUIRE_THROWS(InputError, "A must be square", place(b, b, {-1, -2}));
    REQUIRE_THROWS(InputError, "transpose would fit", place(a, b.view().transposed(), {-1, -2}));
    REQUIRE_THROWS(InputError, "B[1, 0] is NaN", place(a, Matrix{{0}, {NAN}}, {-1, -2}));
    REQUIRE_THROWS(InputError, "poles must hold 2", place(a, b, {-1}));
    REQUIRE_THROWS(InputError, "conjugate", place(a, b, {{-1, 1}, -2}));
    REQUIRE_THROWS(InputError, "no data", place(MatrixView::row_major(nullptr, 2, 2), b, {-1, -2}));
    REQUIRE_THROWS(InputError, "20000", place({a.data(), 20001, 20001, 0, 0}, b, {}));
    REQUIRE_THROWS(InputError, "20000", place({a.data(), -1, -1, 0, 0}, b, {}));
    REQUIRE_THROWS(InputError, "gain must have shape (1, 2)", diagnose(a, b, b, {-1, -2}));
    REQUIRE_THROWS(InputError, "same length", Matrix{{1, 2}, {3}});
    REQUIRE_THROWS(InputError, "cannot have", Matrix(-1, 2));
}

TEST(empty_systems_work) {
    const Placement result = place(Matrix(0, 0), Matrix(0, 1), {});
    REQUIRE(result.gain.rows() == 1 && result.gain.cols() == 0);
    REQUIRE(result.diagnostics->pole_error == 0);
    REQUIRE(place(Matrix{{3}}, Matrix(1, 0), {3}).uncontrollable_poles.size() == 1);
    REQUIRE(assign_first_row(Matrix(), {}).empty());
}

}  // namespace
