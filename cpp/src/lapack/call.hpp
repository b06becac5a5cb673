// Turns values into the pointers that Fortran takes. For the files of this folder only.
#pragma once

#include <climits>
#include <string>

#include "core/block.hpp"
#include "lapack/gate.hpp"
#include "lapack/table.hpp"

namespace polewright::lapack {

/// A value that lives until the end of the call it is passed to.
template <class T>
struct Temporary {
    T value;
    operator T*() { return &value; }
};

inline Temporary<int> by_address(Index size) {
    if (size > INT_MAX) throw InputError("the problem is too large for a 32-bit LAPACK");
    return {static_cast<int>(size)};
}
inline Temporary<char> by_address(char flag) { return {flag}; }
inline Temporary<double> by_address(double x) { return {x}; }
inline Temporary<Complex> by_address(Complex z) { return {z}; }

inline void* by_address(std::nullptr_t) { return nullptr; }

template <class T>
T* by_address(const T* pointer) {
    return const_cast<T*>(pointer);  // the signatures say nothing of which arrays are only read
}

template <class Routine, class... Arguments>
void call(Routine routine, Arguments... arguments) {
    const Pass pass;
    routine(by_address(arguments)...);
}

/// Calls a routine whose last argument is INFO, and returns that.
template <class Routine, class... Arguments>
int call_for_info(Routine routine, Arguments... arguments) {
    int info = 0;
    call(routine, arguments..., &info);
    if (info < 0) throw Error("internal error: LAPACK refused argument " + std::to_string(-info));
    return info;
}

/// Calls run(work, size) twice: to ask how much workspace it wants, and with that much.
template <class T, class Run>
int with_workspace(const Run& run) {
    T size = 0;
    run(&size, Index{-1});
    detail::LongList<T> work(static_cast<std::size_t>(std::max(std::real(size), 1.0)));
    return run(work.data(), detail::length(work));
}

/// Calls a routine that ends in WORK, LWORK, INFO.
template <class Routine, class... Arguments>
int call_with_workspace(Routine routine, Arguments... arguments) {
    return with_workspace<double>(
        [&](double* work, Index size) { return call_for_info(routine, arguments..., work, size); });
}

inline void require_convergence(int info, const char* iteration) {
    if (info > 0) throw ConvergenceError(std::string(iteration) + " did not converge");
}

/// LAPACK would print an error of its own for such a matrix, and go on.
inline void require_no_overflow(MatrixView a) {
    if (detail::largest_entry(a) == detail::infinity)
        throw ResultOverflowError("an intermediate matrix is too large for double precision");
}

}  // namespace polewright::lapack
