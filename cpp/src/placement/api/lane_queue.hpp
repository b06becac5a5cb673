// Gathers the members of a batch until they fill a vector. Only those with the same number of pairs
// can share one.
#pragma once

#include <array>

#include "placement/api/arguments.hpp"
#include "placement/methods/single/lanes.hpp"
#include "polewright/batch.hpp"

namespace polewright::detail {

class LaneQueue {
public:
    /// Gets each member that the lanes do not settle.
    using Fallback = std::function<void(Index, const Member&)>;

    /// Unless `views_last`, a member's matrices are copied: the next may be written over them.
    LaneQueue(const kernels::LaneJob& job, std::optional<bool> discrete, bool views_last,
              BatchPlacement& result, Fallback fallback);

    /// False if the member's shapes or poles are not valid.
    bool add(Index k, const Member& plant);
    void finish();

private:
    static constexpr Index width = kernels::max_lanes;

    struct KnownRequest {
        std::vector<Complex> poles;
        kernels::LaneRequest lanes{};
    };

    struct Group {
        Index count = 0;
        std::array<Index, width> indices{};
        std::array<kernels::LaneMember, width> members{};
        /// Neighbours with equal poles share one.
        std::array<KnownRequest, width> requests;
        std::array<Index, width> request_of{};
        Index last_request = 0;
        std::vector<double> copies;
    };

    bool read_request(const std::vector<Complex>& poles);
    void run(Group& group);

    kernels::LaneJob job_;
    std::optional<bool> discrete_;
    bool views_last_;
    BatchPlacement& result_;
    Fallback fallback_;
    Request reader_;
    std::vector<Group> groups_;
    Group* latest_ = nullptr;  // whose last request is the one read last
};

/// `place_batch`, for a caller that can say whether a member's views outlive the next member.
BatchPlacement run_batch(BatchShape shape, const std::function<void(Index, Member&)>& member,
                         const PlaceOptions& options, const std::function<void(Index)>& progress,
                         bool views_last);

}  // namespace polewright::detail
