/// \file
/// Everything the library throws. It never prints and never aborts.
#pragma once

#include <array>
#include <complex>
#include <cstdio>
#include <memory>
#include <new>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "polewright/export.hpp"

namespace polewright {

class POLEWRIGHT_THROWN Error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// A bad argument. The message names it and the cause.
class POLEWRIGHT_THROWN InputError : public Error {
public:
    using Error::Error;
};

/// No gain exists, because the request leaves out a pole that feedback cannot move.
class POLEWRIGHT_THROWN UncontrollableError : public Error {
public:
    using Poles = std::vector<std::complex<double>>;

    UncontrollableError(const std::string& message, Poles poles)
        : Error(message), poles_(std::make_shared<const Poles>(std::move(poles))) {}

    /// Every pole that feedback cannot move.
    const Poles& poles() const noexcept { return *poles_; }

private:
    std::shared_ptr<const Poles> poles_;  // shared, so that copying the exception cannot throw
};

/// A matrix equation has no unique solution.
class POLEWRIGHT_THROWN SingularEquationError : public Error {
public:
    using Pair = std::array<std::complex<double>, 2>;

    SingularEquationError(const std::string& message, std::complex<double> first,
                          std::complex<double> second)
        : Error(message), eigenvalues_{first, second} {}

    /// The two that collide: of A and of B, or both of A.
    const Pair& eigenvalues() const noexcept { return eigenvalues_; }

private:
    Pair eigenvalues_;
};

/// The matrix or form that was asked for does not exist. The message says why.
class POLEWRIGHT_THROWN NoSolutionError : public Error {
public:
    using Error::Error;
};

/// The answer exists, but is too large for a double.
class POLEWRIGHT_THROWN ResultOverflowError : public Error {
public:
    using Error::Error;
};

/// A matrix or a workspace could not be allocated. It is no `Error`, since it says nothing of the
/// problem; short lists fail with a plain std::bad_alloc.
class POLEWRIGHT_THROWN OutOfMemoryError : public std::bad_alloc {
public:
    explicit OutOfMemoryError(std::size_t bytes) noexcept : bytes_(bytes) {
        static_cast<void>(
            std::snprintf(message_.data(), message_.size(),
                          "out of memory: the next step needed %zu MB more; free some, or solve a "
                          "smaller problem",
                          (bytes / 1000000) + 1));
    }

    std::size_t bytes() const noexcept { return bytes_; }
    const char* what() const noexcept override { return message_.data(); }

private:
    std::size_t bytes_;
    std::array<char, 128> message_{};
};

/// An iteration did not converge.
class POLEWRIGHT_THROWN ConvergenceError : public Error {
public:
    using Error::Error;
};

}  // namespace polewright
