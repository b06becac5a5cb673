// Every call into LAPACK passes this gate. OpenBLAS has a fixed pool of buffers, and corrupts
// memory when more threads are inside it than it was built for. Nor does it survive a fork, or its
// own unloading, while one is.
#pragma once

#include <chrono>

namespace polewright::lapack {

/// Half of the 64 threads for which SciPy's OpenBLAS is built; the rest are left to others.
constexpr int most_threads_inside = 32;

/// Waits for a place, and holds it while it lives.
class Pass {
public:
    Pass();
    Pass(const Pass&) = delete;
    Pass& operator=(const Pass&) = delete;
    Pass(Pass&&) = delete;
    Pass& operator=(Pass&&) = delete;
    ~Pass();
};

/// Makes a fork wait for the calls under way. Call it once, after the BLAS is loaded: handlers run
/// last first, and the BLAS's own ends its threads.
void guard_forks();

/// Lets no more calls begin, and waits for those under way.
void close_gate(std::chrono::seconds at_most);

}  // namespace polewright::lapack
