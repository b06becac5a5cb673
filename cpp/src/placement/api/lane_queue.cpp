#include "placement/api/lane_queue.hpp"

#include "placement/solve/small.hpp"

namespace polewright::detail {
namespace {

/// For lists of the same length.
bool have_same_bits(const std::vector<Complex>& x, const std::vector<Complex>& y) {
    return std::memcmp(static_cast<const void*>(x.data()), static_cast<const void*>(y.data()),
                       x.size() * sizeof(Complex)) == 0;
}

}  // namespace

LaneQueue::LaneQueue(const kernels::LaneJob& job, std::optional<bool> discrete, bool views_last,
                     BatchPlacement& result, Fallback fallback)
    : job_(job),
      discrete_(discrete),
      views_last_(views_last),
      result_(result),
      fallback_(std::move(fallback)),
      groups_((job.order / 2) + 1) {}

bool LaneQueue::read_request(const std::vector<Complex>& poles) {
    const auto is_finite = [](Complex z) {
        return std::isfinite(z.real()) && std::isfinite(z.imag());
    };
    if (!std::all_of(poles.begin(), poles.end(), is_finite) || reader_.find_unpaired(poles))
        return false;
    latest_ = &groups_[job_.order - length(reader_.shifts)];
    // A group has fewer members than places, so the next place in turn is free.
    latest_->last_request = (latest_->last_request + 1) % width;
    KnownRequest& request = latest_->requests[latest_->last_request];
    request.poles = poles;
    fill_lane_request(reader_.shifts, request.lanes);
    if (job_.checks) set_allowances(poles, {discrete_, poles}, request.lanes);
    return true;
}

bool LaneQueue::add(Index k, const Member& plant) {
    const Index n = job_.order;
    const auto& [a, b, poles, e] = plant;
    if (e || a.rows() != n || a.cols() != n || b.rows() != n || b.cols() != 1 ||
        length(poles) != n || a.data() == nullptr || b.data() == nullptr)
        return false;
    const bool is_known =
        latest_ != nullptr && have_same_bits(latest_->requests[latest_->last_request].poles, poles);
    if (!is_known && !read_request(poles)) return false;

    Group& group = *latest_;
    const Index place = group.count++;
    group.indices[place] = k;
    group.request_of[place] = group.last_request;
    const kernels::LaneRequest& request = group.requests[group.last_request].lanes;
    double* const gain = result_.gains.data() + (k * n);
    if (views_last_) {
        __builtin_prefetch(&a(0, 0));
        __builtin_prefetch(&a(n - 1, n - 1));
        group.members[place] = lane_member(a, b, request, gain);
    } else {
        group.copies.resize(width * n * (n + 1));
        const Block both(&group.copies[place * n * (n + 1)], n, n + 1, n);
        copy(a, both.part(0, 0, n, n));
        copy(b, both.part(0, n, n, 1));
        group.members[place] = lane_member(both, both.part(0, n, n, 1), request, gain);
    }
    if (group.count == width) run(group);
    return true;
}

void LaneQueue::finish() {
    for (Group& group : groups_) run(group);
}

void LaneQueue::run(Group& group) {
    const Index n = job_.order;
    const Index count = std::exchange(group.count, 0);
    run_lanes(job_, group.members.data(), count);
    for (Index place = 0; place < count; ++place) {
        const kernels::LaneMember& member = group.members[place];
        const Index k = group.indices[place];
        if (job_.checks ? member.is_settled : member.is_placed) {
            result_.ok[k] = 1;
            if (job_.checks) result_.pole_errors[k] = member.pole_error;
        } else {
            fallback_(k, {{member.a, n, n, member.row_stride, member.col_stride},
                          {member.b, n, 1, member.b_stride, 0},
                          group.requests[group.request_of[place]].poles});
        }
    }
}

}  // namespace polewright::detail
