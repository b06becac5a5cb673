// From the poles as the user lists them to the real poles and conjugate pairs that are placed.
#pragma once

#include "kernels/kernels.hpp"
#include "reduction/balance.hpp"

namespace polewright::detail {

using kernels::Shift;

/// Pairs each complex pole with its conjugate, allowing for rounding in their last digits. The
/// result does not depend on the order of `poles`.
/// \throws InputError if a pole has no conjugate.
std::vector<Shift> pair_conjugates(const std::vector<Complex>& poles);

/// Sorts into the order of placement. A pole left without its conjugate is taken as real.
std::vector<Shift> as_shifts(const std::vector<Complex>& poles);

/// Each pair as its upper and then its lower pole.
std::vector<Complex> as_poles(const std::vector<Shift>& shifts);

/// Multiplies by 2^exponent.
void scale_shifts(std::vector<Shift>& shifts, int exponent);

/// Takes the shifts to the time scale of the balanced `a`. If their squares could overflow there,
/// it changes that scale and `a` first. Returns the factor applied to `a`.
double make_room_for_poles(Block a, std::vector<Shift>& shifts, Scaling& scaling);

}  // namespace polewright::detail
