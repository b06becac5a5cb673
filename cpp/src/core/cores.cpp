// How many cores this process may really use, which in a container can be few of the machine's.
#include <atomic>
#include <fstream>
#include <thread>

#include "core/parallel.hpp"

#ifdef __linux__
#include <sched.h>
#endif

namespace polewright::detail {
namespace {

constexpr Index unlimited = 1 << 20;

/// In either version of control groups. "max" and -1 stand for no limit.
Index cores_allowed_by(const std::string& group) {
    Index quota = 0;
    Index period = 0;
    if (!(std::ifstream("/sys/fs/cgroup" + group + "/cpu.max") >> quota >> period)) {
        std::ifstream("/sys/fs/cgroup/cpu" + group + "/cpu.cfs_quota_us") >> quota;
        std::ifstream("/sys/fs/cgroup/cpu" + group + "/cpu.cfs_period_us") >> period;
    }
    return quota > 0 && period > 0 ? (quota + period - 1) / period : unlimited;
}

/// The tightest quota on the process's groups and their parents.
Index cores_in_quota() {
    Index cores = cores_allowed_by("");
    std::ifstream groups("/proc/self/cgroup");
    for (std::string line; std::getline(groups, line);) {
        if (line.find("::") == std::string::npos && line.find("cpu") == std::string::npos) continue;
        std::string group = line.substr(std::min(line.find('/'), line.size()));
        for (; group.size() > 1; group.resize(group.rfind('/')))
            cores = std::min(cores, cores_allowed_by(group));
    }
    return cores;
}

}  // namespace

Index usable_cores() {
    auto cores = static_cast<Index>(std::thread::hardware_concurrency());
#ifdef __linux__
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) cores = CPU_COUNT(&allowed);
#endif
    // Not a static with a guard, which a fork could leave locked.
    static std::atomic<Index> quota{0};
    if (quota == 0) quota = cores_in_quota();
    return std::clamp<Index>(cores, 1, quota);
}

}  // namespace polewright::detail
