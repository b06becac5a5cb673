#include "bindings.hpp"

namespace polewright::bindings {
namespace {

using namespace classical;

py::tuple call_krylov(const RealArray& a, const RealArray& b, bool single,
                      std::optional<double> tol) {
    const KrylovTest test = on_pair(krylov_test, a, b, TestOptions{single, tol, 0, signal_check()});
    return py::make_tuple(test.is_controllable, test.threshold, test.rank, as_array(test.matrix),
                          as_array(test.singular_values));
}

py::tuple call_hautus(const RealArray& a, const RealArray& b, bool single,
                      std::optional<double> tol) {
    const HautusTest test = on_pair(hautus_test, a, b, TestOptions{single, tol, 0, signal_check()});
    return py::make_tuple(test.is_controllable, test.threshold, as_array(test.eigenvalues),
                          as_array(test.ratios));
}

py::tuple call_feedback(const RealArray& a, const RealArray& b, bool single,
                        std::optional<double> tol, std::uint64_t seed) {
    const FeedbackTest test = on_pair(feedback_test, a, b, TestOptions{single, tol, seed, {}});
    return py::make_tuple(test.is_controllable, test.threshold, as_array(test.gain),
                          as_array(test.open_loop_poles), as_array(test.closed_loop_poles),
                          test.gap);
}

template <auto Search>
py::tuple call_search(const RealArray& a, const RealArray& b, double tol, Index max_evaluations) {
    const RootSearch found =
        on_pair(Search, a, b, SearchOptions{tol, max_evaluations, signal_check()});
    return py::make_tuple(found.is_controllable, found.threshold, as_array(found.points),
                          as_array(found.values), found.evaluations);
}

}  // namespace

void bind_classical(py::module_& module) {
    module.def("krylov_test", call_krylov);
    module.def("hautus_test", call_hautus);
    module.def("feedback_test", call_feedback);
    module.def("algorithm_a", call_search<algorithm_a>);
    module.def("algorithm_b", call_search<algorithm_b>);
}

}  // namespace polewright::bindings
