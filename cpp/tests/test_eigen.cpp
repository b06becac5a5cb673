// Eigen then asserts where it would allocate, which it does without `operator new`.
#undef NDEBUG
#define EIGEN_RUNTIME_NO_MALLOC

#include "polewright/eigen.hpp"
#include "support.hpp"

namespace {

namespace pw = polewright;
using Eigen::Matrix2d;
using Eigen::MatrixXd;
using Eigen::Vector2d;

Matrix2d pendulum() { return Matrix2d{{0, 1}, {100, 0}}; }

template <class Source>
void require_read_in_place(const Source& source) {
    const pw::BasicMatrixView<typename Source::Scalar> view = source;
    REQUIRE(view.data() == source.data());
    REQUIRE(view.rows() == source.rows());
    REQUIRE(view.cols() == source.cols());
    for (pw::Index j = 0; j < view.cols(); ++j) {
        for (pw::Index i = 0; i < view.rows(); ++i) REQUIRE(view(i, j) == source(i, j));
    }
}

TEST_CASE("what Eigen has in memory is read in place") {
    const MatrixXd big = Eigen::VectorXd::LinSpaced(30, 1, 30).reshaped(5, 6);
    const Eigen::Matrix<double, 5, 6, Eigen::RowMajor> by_rows = big;
    const auto in_every_way = [](const auto& m) {
        require_read_in_place(m);
        require_read_in_place(m.transpose());
        require_read_in_place(m.block(1, 2, 3, 2));
        require_read_in_place(m.row(2));
        require_read_in_place(m.col(3));
        require_read_in_place(m.diagonal());
        require_read_in_place(m.template reshaped<Eigen::AutoOrder>(3, 10));
    };
    in_every_way(big);
    in_every_way(by_rows);
    require_read_in_place(big.array());
    require_read_in_place(Eigen::Ref<const MatrixXd>(big.topLeftCorner<2, 3>()));
    using Strides = Eigen::Stride<Eigen::Dynamic, Eigen::Dynamic>;
    require_read_in_place(Eigen::Map<const MatrixXd, 0, Strides>(big.data(), 2, 3, {10, 2}));
    require_read_in_place(Eigen::Matrix2cd{{{1, 2}, {3, 4}}, {{5, 6}, {7, 8}}});
}

void require_same_answer(const char* code, const pw::Matrix& found, const pw::Matrix& expected) {
    INFO(code);
    REQUIRE(found.rows() == expected.rows());
    REQUIRE(found.cols() == expected.cols());
    CHECK(support::relative_error(found, expected) == 0);
}

/// Through a call, for which the answer is its last argument, and through a copy.
template <class Source>
void check_like_its_value(const char* code, const Source& source, const MatrixXd& value) {
    const pw::Matrix left(value.rows(), value.rows());
    const pw::Matrix right = MatrixXd(MatrixXd::Identity(value.cols(), value.cols()));
    require_same_answer(code, pw::solve_sylvester(left, right, source).x,
                        pw::solve_sylvester(left, right, value).x);
    require_same_answer(code, source, value);
    constexpr bool has_direct_access = (Source::Flags & Eigen::DirectAccessBit) != 0;
    STATIC_REQUIRE(std::is_convertible_v<Source, pw::MatrixView> == has_direct_access);
}

#define CHECK_FORM(...) check_like_its_value(#__VA_ARGS__, __VA_ARGS__, (__VA_ARGS__).eval())
#define CHECK_VALUE(form, ...) check_like_its_value(#form, form, MatrixXd{__VA_ARGS__})

/// `m` is 4 by 6.
template <class Source>
void check_each_part(Source&& m) {
    using Eigen::seq;
    CHECK_FORM(m);
    CHECK_FORM(m.transpose());
    CHECK_FORM(m.block(1, 2, 3, 2));
    CHECK_FORM(m.row(2));
    CHECK_FORM(m.col(1));
    CHECK_FORM(m.diagonal(1));
    CHECK_FORM(m.reshaped(3, 8));
    CHECK_FORM(m.template reshaped<Eigen::RowMajor>(3, 8));
    CHECK_FORM(m(seq(0, 2, 2), seq(1, 5, 2)));
}

template <class Plain>
void check_each_form(Plain& m) {
    using Eigen::fix;
    using Eigen::seq;
    using Eigen::seqN;
    using Eigen::indexing::all;
    check_each_part(m);
    CHECK_FORM(m.template block<2, 3>(1, 2));
    CHECK_FORM(m.middleRows(1, 2));
    CHECK_FORM(m.middleCols(1, 2));
    CHECK_FORM(m.row(1).segment(1, 3));
    CHECK_FORM(m.col(1).tail(3).transpose());
    CHECK_FORM(m.array().matrix());
    CHECK_FORM(m.reverse());

    CHECK_FORM(m(1, seq(0, 2, 2)));
    CHECK_FORM(m(all, seq(0, 4, 2)));
    CHECK_FORM(m(seq(3, 0, -1), all));
    CHECK_FORM(m(seq(1, 2), seq(2, 4)));
    CHECK_FORM(m(seqN(0, fix<2>, fix<2>), seqN(1, fix<3>, fix<2>)));
    CHECK_FORM(m(std::vector<int>{3, 0}, all));
    CHECK_FORM(m.row(1)(seq(0, 4, 2)));
    CHECK_FORM(m.col(1)(seq(0, 3, 2)));
    CHECK_VALUE(m(1, seq(0, 2, 2)), {m(1, 0), m(1, 2)});
    // Eigen's own `eval` does not compile for these two.
    CHECK_VALUE(m(seq(0, 2, 2), 1), {m(0, 1)}, {m(2, 1)});
    CHECK_VALUE(m(1, seq(0, 2, 2)).transpose(), {m(1, 0)}, {m(1, 2)});

    CHECK_FORM(m.reshaped());
    CHECK_FORM(m.reshaped(fix<2>, fix<12>));
    CHECK_FORM(m.template reshaped<Eigen::AutoOrder>(1, 24));
    CHECK_FORM(m.template reshaped<Eigen::AutoOrder>(3, 8).block(1, 1, 2, 3));
    CHECK_FORM(m.col(1).reshaped(2, 2));
    CHECK_VALUE(m.col(1).reshaped(2, 2), {m(0, 1), m(2, 1)}, {m(1, 1), m(3, 1)});
    CHECK_FORM(m.col(1).reshaped(2, 2).transpose());
    CHECK_FORM(m.row(1).template reshaped<Eigen::RowMajor>(2, 3));
    CHECK_FORM(m.middleCols(1, 2).template reshaped<Eigen::AutoOrder>(2, 4));
    CHECK_FORM(m.middleRows(1, 2).template reshaped<Eigen::AutoOrder>(4, 3));
    CHECK_FORM(m.diagonal().reshaped(2, 2));
    CHECK_FORM(m.diagonal().segment(1, 2).transpose());
    CHECK_FORM(m.transpose().template reshaped<Eigen::AutoOrder>(3, 8));

    CHECK_FORM(Eigen::Map<Plain>(m.data(), 3, 5));
    CHECK_FORM(Eigen::Map<Plain, 0, Eigen::OuterStride<>>(m.data(), 2, 3, {5}));
    CHECK_FORM(Eigen::Map<Plain, 0, Eigen::InnerStride<2>>(m.data(), 2, 3));
    CHECK_FORM(Eigen::Ref<const Plain>(m.block(1, 1, 2, 3)));
}

TEMPLATE_TEST_CASE_SIG("every block, slice, map, transpose and reshape is read as its value", "",
                       ((int Order), Order), Eigen::ColMajor, Eigen::RowMajor) {
    using Plain = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Order>;
    std::mt19937 random = support::seeded(Order);
    const Plain big = pw::to_eigen(support::random_matrix(random, 12, 12));
    Plain m = big.topLeftCorner(4, 6);
    check_each_form(m);
    check_each_part(big.block(1, 2, 4, 6));
    using Strides = Eigen::Stride<Eigen::Dynamic, Eigen::Dynamic>;
    check_each_part(Eigen::Map<const Plain, 0, Strides>(big.data(), 4, 6, {20, 3}));

    Eigen::Matrix<pw::Complex, Eigen::Dynamic, Eigen::Dynamic, Order> z(2, 3);
    std::copy_n(big.data(), 12, reinterpret_cast<double*>(z.data()));
    CHECK_FORM(z.real());
    CHECK_FORM(z.imag());
}

/// `form` picks entries of a matrix. Of one that holds their places, it says which it should.
template <class Plain, class Form, class Expected>
void check_kept_view(const Form& form, const Expected& places) {
    Plain m = Plain::Zero(4, 6);
    using Source = decltype(form(m));
    if constexpr ((Source::Flags & Eigen::DirectAccessBit) != 0) {
        const pw::MatrixView view = form(m);
        REQUIRE(view.rows() == places.rows());
        REQUIRE(view.cols() == places.cols());
        for (pw::Index j = 0; j < view.cols(); ++j) {
            for (pw::Index i = 0; i < view.rows(); ++i)
                CHECK(&view(i, j) == &m(places(i, j) / 10, places(i, j) % 10));
        }
    }
}

TEMPLATE_TEST_CASE_SIG("a kept view of a slice points at the entries of its matrix", "",
                       ((int Order), Order), Eigen::ColMajor, Eigen::RowMajor) {
    using Plain = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Order>;
    using Eigen::seq;
    const auto check = [](const auto& form, const Eigen::MatrixXi& places) {
        check_kept_view<Plain>(form, places);
        check_kept_view<Plain>([&](const Plain& m) { return form(m).transpose(); },
                               places.transpose());
    };
    using Places = Eigen::MatrixXi;
    STATIC_REQUIRE(std::is_convertible_v<decltype(Plain()(1, seq(0, 2, 2))), pw::MatrixView>);
    check([](auto& m) { return m(1, seq(0, 2, 2)); }, Places{{10, 12}});
    check([](auto& m) { return m(seq(1, 3, 2), 4); }, Places{{14}, {34}});
    check([](auto& m) { return m(seq(3, 0, -2), seq(1, 5, 4)); }, Places{{31, 35}, {11, 15}});
    check([](auto& m) { return m(seq(1, 0, 2), seq(1, 5, 4)); }, Places(0, 2));
    check([](auto& m) { return m.col(1).reshaped(2, 2); }, Places{{1, 21}, {11, 31}});
    check([](auto& m) { return m.col(1).reshaped(2, 2).col(1); }, Places{{21}, {31}});
    check([](auto& m) { return m.col(1).reshaped(2, 2).diagonal(); }, Places{{1}, {31}});
    check([](auto& m) { return m.row(1).template reshaped<Eigen::RowMajor>(2, 3); },
          Places{{10, 11, 12}, {13, 14, 15}});
    check([](auto& m) { return m.diagonal().reshaped(2, 2); }, Places{{0, 22}, {11, 33}});
    check([](auto& m) { return m.diagonal(-2); }, Places{{20}, {31}});
}

TEST_CASE("a view cannot outlive an expression or be assigned a temporary") {
    using Sum = decltype(MatrixXd() + MatrixXd());
    STATIC_REQUIRE_FALSE(std::is_constructible_v<pw::MatrixView, Sum>);
    STATIC_REQUIRE_FALSE(std::is_constructible_v<pw::MatrixView, Eigen::Matrix2f>);
    STATIC_REQUIRE_FALSE(std::is_assignable_v<pw::MatrixView&, MatrixXd>);
    STATIC_REQUIRE(std::is_assignable_v<pw::MatrixView&, MatrixXd&>);
    STATIC_REQUIRE(std::is_assignable_v<pw::MatrixView&, Eigen::Block<MatrixXd>>);
    STATIC_REQUIRE(std::is_trivially_copyable_v<pw::MatrixView>);
}

TEST_CASE("every form of one problem has its gain") {
    const Matrix2d a = pendulum();
    const Vector2d b(0, 1);
    const MatrixXd half = a / 2;
    const Eigen::Vector2cd poles(pw::Complex(-20, 10), pw::Complex(-20, -10));
    for (const pw::Placement& result :
         {pw::place(a, b, {{-20, 10}, {-20, -10}}), pw::place(a, b, poles),
          pw::place(half + half, pw::Matrix{{0}, {1}}, {{-20, 10}, {-20, -10}}, {}),
          pw::place(half * Matrix2d::Identity() * 2, Vector2d::Unit(1), poles.adjoint()),
          pw::place(a.cast<float>().eval(), Eigen::Vector2i(0, 1), poles),
          pw::place(a, Vector2d(1, 0).reverse(), poles)}) {
        REQUIRE(pw::to_eigen(result.gain) == Eigen::RowVector2d(600, 40));
        REQUIRE(pw::to_eigen(result.diagnostics->poles).real().isApproxToConstant(-20));
    }
    REQUIRE(pw::to_eigen(pw::place(a, b, Vector2d(-1, -2)).gain) == Eigen::RowVector2d(102, 3));
    REQUIRE_THROWS_MATCHES(pw::place(a, b, a), pw::InputError,
                           support::Says("poles must be a vector"));
    REQUIRE_THROWS_MATCHES((pw::to_eigen<2, 2>(pw::Matrix(1, 2))), pw::InputError,
                           support::Says("(1, 2)"));
    REQUIRE(pw::to_eigen(pw::place(MatrixXd(), MatrixXd(0, 1), Eigen::VectorXd()).gain).size() ==
            0);
}

TEST_CASE("options copy Eigen's matrices") {
    pw::PlaceOptions options;
    options.e = Vector2d(2, 2).asDiagonal();
    const pw::Matrix twice = 2 * pendulum();
    const pw::Placement result = pw::place(twice, Vector2d(0, 2), {-1, -2}, options);
    REQUIRE(pw::to_eigen(result.gain).isApprox(Eigen::RowVector2d(102, 3)));

    options.eigenvectors = pendulum();
    REQUIRE(pw::to_eigen(*options.eigenvectors) == pendulum().cast<pw::Complex>());
    options.eigenvectors = Vector2d(1, 2).asDiagonal();
    REQUIRE((*options.eigenvectors)(1, 1) == 2.0);
}

TEST_CASE("each kind of call takes expressions") {
    const Matrix2d a = pendulum();
    const Vector2d b(0, 1);
    const Eigen::RowVector2d c(20, 1);
    const auto eye = Matrix2d::Identity();
    const auto left = pw::Region::left_half_plane();
    const auto gain_of = [](const pw::Placement& result) { return pw::to_eigen(result.gain); };
    const Eigen::RowVector2d mirror(200, 20);  // moves the pole at 10 to -10
    const Eigen::Vector<double, 1> one_pole(-10);

    REQUIRE(gain_of(pw::place_partial(a * 1, b, {-10}, left)).isApprox(mirror));
    REQUIRE(gain_of(pw::place_moving(a, b, {-10}, -one_pole)).isApprox(mirror));
    REQUIRE(gain_of(pw::place_moving(a, b, one_pole, pw::Region::disk(10, 1))).isApprox(mirror));
    const Vector2d y(10, 1);
    const Vector2d pushed = a.transpose() * y;
    REQUIRE(gain_of(pw::place_subspace({y, pushed, y}, b * 1, one_pole)).isApprox(mirror));
    REQUIRE(gain_of(pw::place_output(a, b, eye, Vector2d(-10, -10))).isApprox(mirror));
    REQUIRE(*pw::place_in_region(a, b, c * 1, {left}).margin > 0);
    REQUIRE(*pw::place_in_region(a * 1, b, {left}).margin > 0);
    REQUIRE(pw::diagnose(a, b, mirror * 1, {-10, -10}, false).pole_error < 1e-7);
    REQUIRE(pw::assign_first_row(a * 1, Vector2d(-10, -10))[0] == Approx(-20));

    REQUIRE(pw::stability(a - b * mirror) == pw::Stability::stable);
    REQUIRE(pw::count_eigenvalues(a * pw::Complex(1, 1), left).outside == 1);
    REQUIRE(pw::count_zeros(Eigen::Vector3d(1, 3, 2)).inside == 2);
    REQUIRE(pw::inertia(a.selfadjointView<Eigen::Lower>()).negative == 1);
    REQUIRE(pw::jordan_structure(eye).is_diagonalizable);
    REQUIRE(pw::controllability(-a, b).is_controllable);
    REQUIRE(pw::generalized_observability(a, c, 2 * eye).is_observable);
    REQUIRE(pw::classical::krylov_test(-a, b).rank == 2);
    REQUIRE(pw::to_eigen(pw::solve_lyapunov(-eye, 2 * eye).x).isIdentity());
    REQUIRE(pw::to_eigen(pw::solve_sylvester(a, eye, a + eye).x).isIdentity());
    REQUIRE(pw::transmission_zeros(a, b, c * 1).values[0].real() == Approx(-20));
    REQUIRE(pw::hankel_singular_values(-eye, b, c).values[0] == Approx(0.5));
}

TEST_CASE("a controller is designed and tuned from Eigen's matrices") {
    const Matrix2d a = pendulum();
    const Vector2d b(0, 1);
    const Eigen::RowVector2d c(1, 0);
    pw::ControllerOptions options;
    options.observer_poles = Vector2d(-100, -120);
    const pw::Controller found = pw::design_controller({a, b, c, {}}, Vector2d(-10, -20), options);
    REQUIRE(pw::to_eigen<1, 2>(found.gain).isApprox(Eigen::RowVector2d(300, 30)));
    const pw::PlantSet set{{{a, b}, {2 * a, b}}, {}, true};
    REQUIRE(pw::place_in_region(set, {pw::Region::left_half_plane()}).proved == true);
}

TEST_CASE("a workspace allocates nothing for Eigen's arguments") {
    const Matrix2d a = pendulum();
    const MatrixXd dynamic = a;
    const Vector2d b(0, 1);
    const std::vector<pw::Complex> poles{-1, -2};
    pw::Workspace workspace;
    workspace.place(a, b, Vector2d(-3, -4));

    const long before = support::allocations();
    Eigen::internal::set_is_malloc_allowed(false);
    Eigen::RowVector2d sum = pw::to_eigen<1, 2>(workspace.place(a, b, poles));
    sum += pw::to_eigen<1, 2>(workspace.place(dynamic, dynamic.row(0).transpose(), poles));
    sum += pw::to_eigen<1, 2>(workspace.place(a * a * a / 100, 1 * b, -Vector2d(1, 2)));
    Eigen::internal::set_is_malloc_allowed(true);
    const long made = support::allocations() - before;
    REQUIRE(made == 0);
    REQUIRE(sum == 3 * Eigen::RowVector2d(102, 3));
}

}  // namespace
