#include "core/arithmetic.hpp"
#include "core/validate.hpp"
#include "placement/methods/single/lanes.hpp"
#include "placement/methods/single/single_input.hpp"
#include "placement/methods/single/sweeps.hpp"
#include "polewright/batch.hpp"

namespace polewright {

struct Workspace::Memory {
    detail::PreparedPair pair;
    detail::Sweeps sweeps;
    detail::Request request;

    Memory(Index order, Precision precision)
        : pair(order, detail::single_input_precision(precision, order) == Precision::extended),
          sweeps(pair.form) {
        pair.reserve();
        request.reserve(order);
    }
};

Workspace::Workspace(PlaceOptions options) : options_(std::move(options)) {
    detail::require_options(options_);
    options_.check = options_.sensitivity = options_.basis = false;
}

Workspace::Workspace(Workspace&&) noexcept = default;
Workspace& Workspace::operator=(Workspace&&) noexcept = default;
Workspace::~Workspace() = default;

const Matrix& Workspace::place(MatrixView a, MatrixView b, const std::vector<Complex>& poles) {
    const detail::DefaultArithmetic arithmetic;
    const Method method = options_.method;
    const bool by_sweeps = method == Method::automatic || method == Method::implicit_shift ||
                           method == Method::explicit_shift;
    if (by_sweeps && !detail::is_guided(options_) && b.cols() == 1 &&
        detail::length(poles) == a.rows()) {
        detail::require_pair(a, b);
        detail::require_poles(poles, a.rows());
        if (!memory_ || memory_->pair.form.order() != a.rows()) {
            memory_ = std::make_unique<Memory>(a.rows(), options_.precision);
        }
        if (gain_.rows() != 1 || gain_.cols() != a.rows()) gain_ = Matrix(1, a.rows());
        auto& [pair, sweeps, request] = *memory_;
        request.read(poles);
        if (const auto job = detail::lane_job(a.rows(), 1, options_)) {
            kernels::LaneRequest lanes{};
            detail::fill_lane_request(request.shifts, lanes);
            kernels::LaneMember member = detail::lane_member(a, b, lanes, gain_.data());
            detail::run_lanes(*job, &member, 1);
            if (member.is_placed) return gain_;
        }
        if (pair.prepare(a, b, request.shifts, options_, false) &&
            sweeps.run(pair, options_, gain_.data()) == detail::Outcome::sound) {
            return gain_;
        }
    }
    gain_ = polewright::place(a, b, poles, options_).gain;
    return gain_;
}

}  // namespace polewright
