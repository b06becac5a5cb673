#include "bindings.hpp"
#include "placement/api/lane_queue.hpp"

namespace polewright::bindings {
namespace {

/// An array of items, whose leading dimensions Python has broadcast to those of the batch.
class Stack {
public:
    Stack(const py::array& array, Index item_dimensions)
        : data_(static_cast<const char*>(array.data())),
          shape_(array.shape(), array.shape() + array.ndim()),
          strides_(array.strides(), array.strides() + array.ndim()),
          leading_(array.ndim() - item_dimensions) {}

    Index count() const {
        Index product = 1;
        for (Index axis = 0; axis < leading_; ++axis) product *= shape_[axis];
        return product;
    }

    bool is_one_item() const {
        return std::all_of(strides_.begin(), strides_.begin() + leading_,
                           [](Index s) { return s == 0; });
    }

    MatrixView matrix(Index k) const {
        constexpr auto size = static_cast<Index>(sizeof(double));
        return {reinterpret_cast<const double*>(item(k)), shape_[leading_], shape_[leading_ + 1],
                strides_[leading_] / size, strides_[leading_ + 1] / size};
    }

    void read_vector(Index k, bool is_complex, std::vector<Complex>& to) const {
        to.resize(shape_[leading_]);
        const char* const first = item(k);
        for (Index i = 0; i < shape_[leading_]; ++i) {
            const auto* parts = reinterpret_cast<const double*>(first + (i * strides_[leading_]));
            to[i] = {parts[0], is_complex ? parts[1] : 0};
        }
    }

private:
    const char* item(Index k) const {
        const char* at = data_;
        for (Index axis = leading_ - 1; axis > 0; k /= shape_[axis--])
            at += k % shape_[axis] * strides_[axis];
        return leading_ == 0 ? at : at + (k * strides_[0]);
    }

    const char* data_;
    std::vector<Index> shape_;
    std::vector<Index> strides_;
    Index leading_;
};

py::object call_place_batch(const RealArray& a, const RealArray& b,
                            const std::optional<RealArray>& e, const py::array& poles,
                            const std::optional<Options>& given, const py::object& progress,
                            bool is_schedule) {
    const Stack as(a, 2);
    const Stack bs(b, 2);
    const Stack es(e.value_or(a), 2);
    const Stack requests(poles, 1);
    const bool is_complex = poles.dtype().kind() == 'c';
    const bool is_shared = requests.is_one_item();
    const auto member = [&](Index k, Problem& problem) {
        problem.a = as.matrix(k);
        problem.b = bs.matrix(k);
        if (e) problem.e = es.matrix(k);
        // A thread keeps its `problem`, so one request for all is read once.
        if (!is_shared || problem.poles.empty()) requests.read_vector(k, is_complex, problem.poles);
    };
    const BatchShape shape{as.count(), b.shape(b.ndim() - 2), b.shape(b.ndim() - 1)};
    const PlaceOptions options = as_options(given, max_order);
    Index done = 0;
    const Interrupt show = now_and_then([&] { call_python(progress, done); });
    const auto report = [&, wanted = !progress.is_none()](Index count) {
        done = count;
        if (wanted) show();
    };
    const std::vector<Index> grid(b.shape(), b.shape() + b.ndim() - 2);
    auto result = std::make_unique<BatchPlacement>(without_gil([&] {
        return is_schedule
                   ? place_schedule(grid, shape.order, shape.inputs, member, options, report)
                   : detail::run_batch(shape, member, options, report, true);
    }));

    // The arrays share the result's memory, which may be most of the machine's.
    const BatchPlacement& found = *result;
    const py::capsule owner(result.release(),
                            [](void* owned) { delete static_cast<BatchPlacement*>(owned); });
    static const Record record("polewright._core.Batch",
                               {"gains", "ok", "pole_errors", "midpoint_errors", "reasons"});
    return record(
        py::array_t<double>(found.gains.rows() * shape.count, found.gains.data(), owner),
        py::array_t<std::uint8_t>(shape.count, found.ok.data(), owner),
        py::array_t<double>(options.check ? shape.count : 0, found.pole_errors.data(), owner),
        as_array(found.midpoint_errors), found.reasons);
}

}  // namespace

void bind_batch(py::module_& module) { module.def("place_batch", call_place_batch); }

}  // namespace polewright::bindings
