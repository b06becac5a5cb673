// Bounds on |A V - V D|, for the D that holds the groups' diagonal blocks of T.
#pragma once

#include "lapack/lapack.hpp"
#include "spectrum/schur_form.hpp"

namespace polewright::detail {

/// R <- R + A V - V D. Returns the size of the terms, of which rounding takes a share.
template <class T>
double add_residual(BasicMatrix<T>& r, BasicMatrix<T>& a, BasicMatrix<T>& v, BasicMatrix<T>& t,
                    const std::vector<Group>& groups) {
    lapack::update(T(1), {a}, {v}, T(1), BasicBlock<T>(r));
    double d_size = 0;
    for (const Group group : groups) {
        lapack::update(T(-1), {group.columns(v)}, {group.diagonal_block(t)}, T(1),
                       group.columns(r));
        d_size = std::max(d_size, norm_bound(group.diagonal_block(t)));
    }
    return norm_bound<T>(v) * (norm_bound<T>(a) + d_size);
}

template <class T>
double residual_bound(BasicMatrix<T>& a, BasicMatrix<T>& v, BasicMatrix<T>& t,
                      const std::vector<Group>& groups) {
    BasicMatrix<T> r(a.rows(), a.rows());
    const double terms = add_residual(r, a, v, t, groups);
    return norm_bound<T>(r) + (product_rounding(2 * a.rows()) * terms);
}

/// Returns the entries rounded to multiples of 2^exponent, and leaves the exact rest in `m`.
template <class T>
BasicMatrix<T> take_leading_bits(BasicMatrix<T>& m, int exponent) {
    BasicMatrix<T> high = m;
    const Block rest = as_doubles(m);
    const Block leading = as_doubles(high);
    for (Index e = 0; e < rest.rows * rest.cols; ++e) {
        leading.data[e] = scale_binary(std::trunc(scale_binary(rest.data[e], -exponent)), exponent);
        rest.data[e] -= leading.data[e];
    }
    return high;
}

/// Far tighter at three times the cost. The leading bits multiply without error, so only products
/// with the small rest are rounded (Ozaki, Ogita, Oishi and Rump, "Error-free transformations of
/// matrix multiplication by using fast routines of matrix multiplication and its applications").
template <class T>
double tight_residual_bound(BasicMatrix<T> a, BasicMatrix<T>& v, BasicMatrix<T> t,
                            const std::vector<Group>& groups) {
    const Index n = a.rows();
    // An entry sums up to 4n products of two such integers, and must stay below 2^53.
    const int bits = (50 - exponent_of(static_cast<double>(n))) / 2;
    const auto unit = [=](double largest) {
        return exponent_of(std::max(largest, 0x1p-400)) + 1 - bits;
    };
    const int shared = unit(std::max(largest_entry(as_doubles(a)), largest_entry(as_doubles(t))));
    BasicMatrix<T> a_high = take_leading_bits(a, shared);
    BasicMatrix<T> t_high = take_leading_bits(t, shared);
    BasicMatrix<T> v_low = v;
    BasicMatrix<T> v_high = take_leading_bits(v_low, unit(largest_entry(as_doubles(v))));

    BasicMatrix<T> r(n, n);
    add_residual(r, a_high, v_high, t_high, groups);
    double terms = norm_bound<T>(r);
    terms += add_residual(r, a_high, v_low, t_high, groups);
    terms += add_residual(r, a, v, t, groups);
    return norm_bound<T>(r) + (product_rounding(4 * n) * terms);
}

}  // namespace polewright::detail
