// Leaving and re-entering Python.
//
// Once Python has begun to exit, it ends a daemon thread that asks for the GIL by unwinding its
// stack. That would run destructors that need the GIL, or abort in one that may not throw. So such
// a thread is parked where it is, until the process ends.
#pragma once

#include <pybind11/pybind11.h>

#include <chrono>
#include <memory>
#include <thread>

#include "core/arithmetic.hpp"
#include "polewright/options.hpp"

namespace polewright::bindings {

namespace py = pybind11;

/// Never lets the unwinding of its scope go on. A handler could not do this: that unwinding cannot
/// be caught while another exception is being handled.
struct Parking {
    bool is_armed = true;

    Parking() = default;
    Parking(const Parking&) = delete;
    Parking& operator=(const Parking&) = delete;
    Parking(Parking&&) = delete;
    Parking& operator=(Parking&&) = delete;
    ~Parking() {
        while (is_armed)
            std::this_thread::sleep_for(std::chrono::hours(1));  // NOLINT(bugprone-infinite-loop)
    }
};

/// For a call into Python's C interface that may ask for the GIL. Inlined into a destructor, it
/// could lose its clean-up to the abort.
template <class Call>
__attribute__((noinline)) void or_park(const Call& call) {
    Parking parking;
    call();
    parking.is_armed = false;
}

template <class... Arguments>
py::object call_python(const py::handle& function, const Arguments&... arguments) {
    const py::tuple packed = py::make_tuple(arguments...);
    PyObject* result = nullptr;
    or_park([&] { result = PyObject_CallObject(function.ptr(), packed.ptr()); });
    if (result == nullptr) throw py::error_already_set();
    return py::reinterpret_steal<py::object>(result);
}

inline PyThreadState*& saved_thread() {
    thread_local PyThreadState* state = nullptr;
    return state;
}

/// Releases the GIL while it lives or, inside such a scope, takes it back.
template <bool Release>
class GilScope {
public:
    GilScope() { Release ? release() : take(); }
    GilScope(const GilScope&) = delete;
    GilScope& operator=(const GilScope&) = delete;
    GilScope(GilScope&&) = delete;
    GilScope& operator=(GilScope&&) = delete;
    ~GilScope() { Release ? take() : release(); }

private:
    // The thread's own state, since Python cannot be asked for it once it has begun to exit.
    static void release() { saved_thread() = PyEval_SaveThread(); }
    static void take() {
        or_park([] { PyEval_RestoreThread(saved_thread()); });
    }
};

template <class Work>
auto without_gil(const Work& work) {
    const GilScope<true> released;
    const detail::DefaultArithmetic arithmetic;
    return work();
}

/// For callbacks from `without_gil`, on the same thread.
template <class Call>
void with_gil(const Call& call) {
    const GilScope<false> taken;
    call();
}

/// Runs `call` with the GIL, at most ten times a second, from code that has released it.
template <class Call>
Interrupt now_and_then(Call call) {
    using Clock = std::chrono::steady_clock;
    return [call, last = std::make_shared<Clock::time_point>(Clock::now())] {
        if (Clock::now() - *last < std::chrono::milliseconds(100)) return;
        with_gil(call);
        *last = Clock::now();
    };
}

/// Lets Python's signal handlers run. Reading the clock is not free, so a call whose time the order
/// bounds gets no interrupt if that is small.
inline Interrupt signal_check(std::ptrdiff_t order = max_order) {
    if (order <= 32) return {};
    return now_and_then([] {
        if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    });
}

}  // namespace polewright::bindings
