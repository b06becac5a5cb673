#include "placement/evaluate/allowances.hpp"

namespace polewright::detail {
namespace {

Index shift_of(Complex pole, const kernels::LaneRequest& request) {
    Index s = 0;
    while (s < request.shift_count && (request.shifts[s].real != pole.real() ||
                                       request.shifts[s].imag != std::abs(pole.imag())))
        ++s;
    return s;
}

/// For poles whose squares are in range, and quicker than std::abs.
double modulus(double real, double imag) {
    return imag == 0 ? std::abs(real) : std::sqrt((real * real) + (imag * imag));
}

}  // namespace

void set_allowances(const std::vector<Complex>& poles, TimeBase time,
                    kernels::LaneRequest& request) {
    const auto n = static_cast<double>(poles.size());
    double least_size = infinity;
    double least_scale = infinity;
    double largest = 0;
    bool is_plain = true;
    for (Index s = 0; s < request.shift_count; ++s) {
        const auto [real, imag] = request.shifts[s];
        const double size = modulus(real, imag);
        const double scale = time.discrete ? std::min(size, modulus(real - 1, imag)) : size;
        double gap = imag == 0 ? infinity : 2 * imag;
        for (Index t = 0; t < request.shift_count; ++t) {
            const kernels::Shift other = request.shifts[t];
            if (t != s) gap = std::min(gap, rough_size({real - other.real, imag - other.imag}));
        }
        double allowed = std::min(allowed_miss / 100 * scale, 1e-3 * gap / n);
        for (const double depth : {-real, 1 - size}) {
            if (depth > 1e-12 * scale) allowed = std::min(allowed, depth / 2);
        }
        request.scales[s] = scale;
        request.allowed[s] = allowed;
        least_size = std::min(least_size, size);
        least_scale = std::min(least_scale, scale);
        largest = std::max(largest, size);
        is_plain = is_plain && !(time.declared && time.discrete && size > 1);
    }
    for (const Complex pole : poles)
        is_plain = is_plain && shift_of(pole, request) < request.shift_count;
    // Beside a much faster pole or plant, a slow pole would count as zero and take another's scale.
    is_plain = is_plain && least_scale > nearly_zero * largest && least_size > 0x1p-500 &&
               largest < 0x1p500;
    request.fastest_plant = is_plain ? least_scale / (4 * n * nearly_zero) : 0;
}

std::vector<Complex> in_requested_order(const std::vector<Complex>& poles,
                                        const kernels::LaneRequest& request,
                                        const kernels::Shift* found) {
    std::vector<Complex> achieved;
    achieved.reserve(poles.size());
    for (const Complex pole : poles) {
        const auto [real, imag] = found[shift_of(pole, request)];
        achieved.emplace_back(real, pole.imag() < 0 ? -imag : imag);
    }
    return achieved;
}

}  // namespace polewright::detail
