// Compares lists of poles as multisets.
#pragma once

#include "polewright/matrix.hpp"
#include "polewright/options.hpp"

namespace polewright::detail {

/// For each of `from`, the index of its own partner in `to`, which is no shorter, such that the sum
/// of the squared distances is least. It takes O(n^2) time when the lists nearly agree.
std::vector<Index> match_poles(std::vector<Complex> from, std::vector<Complex> to,
                               const Interrupt& interrupt = {});

/// Whether the sums of the first k powers of these k numbers are all within `tol` of zero. By
/// Newton's identities their polynomial is then as near to z^k.
bool power_sums_vanish(const std::vector<Complex>& values, double tol);

/// `poles` without the partners of `taken`.
std::vector<Complex> without_nearest(const std::vector<Complex>& poles,
                                     const std::vector<Complex>& taken);

/// Moves from `poles` to the result those that `agree` with the nearest of `others`, which then
/// loses that partner.
std::vector<Complex> take_shared(std::vector<Complex>& poles, std::vector<Complex>& others,
                                 const std::function<bool(Complex, Complex)>& agree);

inline std::vector<Complex> joined(std::vector<Complex> first, const std::vector<Complex>& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

}  // namespace polewright::detail
