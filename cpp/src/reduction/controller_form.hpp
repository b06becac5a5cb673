// The controller Hessenberg form of a single-input pair: Q' A Q = H and Q' b = beta e1.
#pragma once

#include "core/block.hpp"
#include "core/storage.hpp"
#include "polewright/options.hpp"

namespace polewright::detail {

/// Holds [b A], and after `reduce` [beta e1, H] with Q as reflectors. Q is never formed.
class ControllerForm {
public:
    /// Above this order LAPACK's blocked reduction is the faster one.
    static constexpr Index largest_unblocked_order = 192;

    ControllerForm(Index order, bool extended);

    void load(MatrixView a, MatrixView b);
    /// For one of the same order and precision.
    void load(const ControllerForm& other) { storage_.copy_from(other.storage_); }

    /// In extended precision these hold the leading parts.
    Block a() const { return {system_.matrix.high, order(), order(), system_.stride}; }
    Block b() const { return {system_.matrix.high - system_.stride, order(), 1, system_.stride}; }

    Index order() const { return system_.order; }
    bool extended() const { return system_.matrix.low != nullptr; }
    const kernels::SystemMatrix& system() const { return system_; }
    const kernels::Routines& routines() const { return *routines_; }

    /// Without LAPACK it allocates nothing, and its bits do not depend on LAPACK's threads.
    void reduce(const Interrupt& interrupt, bool may_use_lapack = true);

    /// The smallest |entry| on the subdiagonal of H; zero if b is.
    double weakest_link() const;

    void copy_hessenberg(Block to) const;
    /// Reflector k lies under the diagonal of column k, as after a QR factorization.
    Block reflectors() const { return {b().data, order(), order(), system_.stride}; }

private:
    bool is_reduced() const;

    kernels::SystemMatrix system_;
    Storage storage_;
    Storage scratch_;
    const kernels::Routines* routines_;
};

}  // namespace polewright::detail
