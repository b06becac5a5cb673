#include "reduction/controller_form.hpp"

#include "kernels/dispatch.hpp"
#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

/// An odd number of cache lines, so that the entries of a row fall into different cache sets. Waves
/// run up to three rows past the end, and LAPACK needs one more as the top row of the next column.
Index padded_stride(Index order) {
    return (Storage::padded(order + 4) / kernels::max_lanes | 1) * kernels::max_lanes;
}

/// Columns before A: the factors of the reflectors, then b.
constexpr Index leading_columns = 2;

Index stored_columns(Index order) {
    return leading_columns + order +
           (order > kernels::unblocked_order ? kernels::spare_columns : 0);
}

}  // namespace

ControllerForm::ControllerForm(Index order, bool extended)
    : system_{{}, {}, order, padded_stride(order)},
      storage_(system_.stride * stored_columns(order), extended),
      scratch_(2 * system_.stride, extended),
      routines_(&kernels::routines(extended, order)) {
    system_.tau = storage_.at(0);
    system_.matrix = storage_.at(leading_columns * system_.stride);
}

void ControllerForm::load(MatrixView a, MatrixView b) {
    storage_.clear();
    copy(a, this->a());
    if (b.cols() > 0) copy(b, this->b());
}

bool ControllerForm::is_reduced() const {
    const Block pair = reflectors();
    for (Index j = 0; j + 1 < order(); ++j) {
        if (largest_entry(pair.part(j + 1, j, order() - j - 1, 1)) > 0) return false;
    }
    return true;
}

void ControllerForm::reduce(const Interrupt& interrupt, bool may_use_lapack) {
    if (extended() || !may_use_lapack || order() <= largest_unblocked_order) {
        routines_->reduce(system_, scratch_.at(0), kernels::as_poll(interrupt));
    } else if (!is_reduced()) {
        // The Hessenberg form of [0 0; b A] is [0 0; beta e1 H]. Padding supplies the row of zeros.
        lapack::hessenberg({b().data - 1, order() + 1, order() + 1, system_.stride},
                           system_.tau.high);
    }
}

double ControllerForm::weakest_link() const {
    double weakest = order() > 0 && b()(0, 0) == 0 ? 0 : infinity;
    for (Index k = 1; k < order(); ++k) weakest = std::min(weakest, std::abs(a()(k, k - 1)));
    return weakest;
}

void ControllerForm::copy_hessenberg(Block to) const {
    for (Index j = 0; j < order(); ++j) {
        for (Index i = 0; i < order(); ++i) to(i, j) = i <= j + 1 ? a()(i, j) : 0;
    }
}

}  // namespace polewright::detail
