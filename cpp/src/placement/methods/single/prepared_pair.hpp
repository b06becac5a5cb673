// What every single-input method starts from, and how its gain gets back to the user.
#pragma once

#include "placement/problem/request.hpp"
#include "polewright/placement.hpp"
#include "reduction/controller_form.hpp"

namespace polewright::detail {

enum class Outcome : std::uint8_t {
    sound,
    suspect,  ///< A weak link or a huge gain: the pair may be uncontrollable but for rounding.
    failed,   ///< The gain overflowed.
};

inline bool runs_shifted_solves(Method method) {
    return method == Method::datta || method == Method::bru;
}

/// A balanced pair in controller form, and the request on its time scale. It can be used again.
class PreparedPair {
public:
    ControllerForm form;
    Scaling scaling;
    std::vector<Shift> shifts;

    PreparedPair(Index order, bool extended) : form(order, extended) {}

    /// After this, `prepare` allocates nothing unless it may use LAPACK.
    void reserve();

    /// False if the reduction met an exact zero.
    bool prepare(MatrixView a, MatrixView b, const std::vector<Shift>& request,
                 const PlaceOptions& options, bool may_use_lapack);

    bool has_weak_link(std::optional<double> tol) const;

    /// Writes the user's gain, from that for H, which is 2^exponent times `reduced`. `reduced` is
    /// padded with zeros to the form's stride, and `scratch` is as long.
    Outcome finish(kernels::Array reduced, int exponent, kernels::Array scratch,
                   std::optional<double> tol, double* gain) const;

private:
    BalanceMemory memory_;
    std::vector<Complex> poles_;
    bool reserved_ = false;
    double norm_ = 0;
    double weakest_link_ = 0;
};

}  // namespace polewright::detail
