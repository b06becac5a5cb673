// From the poles as the user lists them to the real poles and conjugate pairs that are placed.
#pragma once

#include <optional>

#include "kernels/kernels.hpp"
#include "reduction/balance.hpp"

namespace polewright::detail {

using kernels::Shift;

/// Keeps its lists from one request to the next.
class Request {
public:
    /// In the order of placement, which does not depend on that of the poles.
    std::vector<Shift> shifts;

    void reserve(Index count);
    /// Pairs each complex pole with its conjugate, allowing for rounding in their last digits.
    /// \throws InputError if a pole has no conjugate.
    void read(const std::vector<Complex>& poles);
    /// The same, but it returns such a pole.
    std::optional<Complex> find_unpaired(const std::vector<Complex>& poles);
    /// The same, but a pole left without a conjugate is taken as real.
    void collect(const std::vector<Complex>& poles, double noise);

private:
    std::vector<Shift> upper_;
    std::vector<Shift> lower_;  // mirrored
    std::vector<Complex> alone_;
};

/// `read` and `collect`, for one use.
std::vector<Shift> pair_conjugates(const std::vector<Complex>& poles);
std::vector<Shift> as_shifts(const std::vector<Complex>& poles);

/// Each pair as its upper and then its lower pole.
std::vector<Complex> as_poles(const std::vector<Shift>& shifts);
void list_poles(const std::vector<Shift>& shifts, std::vector<Complex>& poles);

/// Each distinct pole and how often it comes. Poles that differ only in their last digits are one.
std::vector<std::pair<Shift, Index>> count_equal_poles(const std::vector<Shift>& shifts);

inline bool has_repeated_pole(const std::vector<Shift>& shifts) {
    return count_equal_poles(shifts).size() < shifts.size();
}

/// The geometric mean of the distances from `rest` that are not zero, or 1.
double mean_rate(const std::vector<Shift>& shifts, double rest);

/// Multiplies by 2^exponent.
void scale_shifts(std::vector<Shift>& shifts, int exponent);

/// Subtracts their `dominant_diagonal` from `a` and the request, which changes no gain. `poles`
/// lists the shifts. Returns what it subtracted.
double remove_center(Block a, std::vector<Shift>& shifts, std::vector<Complex>& poles);

/// Takes the shifts to the time scale of the balanced `a`. If their squares could overflow there,
/// it changes that scale and `a` first. Returns the factor applied to `a`.
double make_room_for_poles(Block a, std::vector<Shift>& shifts, Scaling& scaling);

}  // namespace polewright::detail
