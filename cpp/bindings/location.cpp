#include "bindings.hpp"
#include "location/parts.hpp"
#include "location/zones.hpp"

namespace polewright::bindings {
namespace {

py::tuple count_fields(const Count& count) {
    return py::make_tuple(count.inside, count.boundary, count.outside, count.proved);
}

template <class T>
py::list call_count_parts(const py::array_t<T, 0>& a, const Region& region, const py::object& e) {
    const CountOptions options{signal_check(a.shape(0)), optional_matrix(e)};
    py::list parts;
    for (const auto& part :
         without_gil([&, a = as_view(a)] { return detail::count_parts(a, region, options); }))
        parts.append(py::make_tuple(part.states, count_fields(part.count)));
    return parts;
}

py::tuple call_count_zeros(const ComplexArray& coefficients, const Region& region) {
    const CountOptions options{signal_check(coefficients.size())};
    return count_fields(
        without_gil([&, f = as_vector(coefficients)] { return count_zeros(f, region, options); }));
}

}  // namespace

void bind_location(py::module_& module) {
    py::class_<Region>(module, "Region")
        .def_static("half_plane", Region::half_plane)
        .def_static("disk", Region::disk)
        .def_static("sector", Region::sector)
        .def_static("sampled", Region::sampled)
        .def("depth", &Region::depth);
    module.attr("EDGE_TOLERANCE") = detail::Zones::edge_tolerance;
    module.def("count_real_parts", call_count_parts<double>);
    module.def("count_complex_parts", call_count_parts<Complex>);
    module.def("count_zeros", call_count_zeros);
}

}  // namespace polewright::bindings
