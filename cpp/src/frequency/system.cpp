#include "frequency/system.hpp"

#include "core/text.hpp"
#include "core/validate.hpp"
#include "reduction/descriptor.hpp"

namespace polewright::detail {

WideSystem standard_system(const SystemView& system, const FrequencyOptions& options) {
    const auto is_left_out = [](MatrixView m) { return m.rows() == 0 && m.cols() == 0; };
    auto [a, b, c, d] = system;
    if (is_left_out(a) && is_left_out(b) && is_left_out(c)) {
        require_matrix(d, "D");
        b = {nullptr, 0, d.cols(), 1, 0};
        c = {nullptr, d.rows(), 0, 1, 0};
    }
    require_system(a, b, c);
    if (!is_left_out(d)) require_matrix(d, "D", c.rows(), b.cols());
    if (options.dt && !(*options.dt > 0 && *options.dt < infinity))
        throw InputError("dt must be positive and finite, but is " + to_text(*options.dt));
    WideSystem result{Wide(Matrix(a)), Wide(Matrix(b)), Wide(Matrix(c)),
                      is_left_out(d) ? Matrix(c.rows(), b.cols()) : Matrix(d)};
    if (options.e) {
        require_matrix(*options.e, "E", a.rows(), a.rows());
        require_nonsingular(*options.e);
        divide_by_descriptor(*options.e, result.a, result.b, options.interrupt);
    }
    return result;
}

}  // namespace polewright::detail
