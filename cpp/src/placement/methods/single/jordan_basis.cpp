// The chains as the paper of Bru, Mas and Urbano scales them, in the user's states.
#include <array>

#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "placement/methods/single/shifted_solves.hpp"

namespace polewright::detail {
namespace {

/// The members (u, t) of a chain for the user's pair, the eigenvector first.
ComplexMatrix user_chain(const PreparedPair& pair, MatrixView q, const Chains& chains,
                         const Chains::Chain& chain) {
    const Index n = q.rows();
    const Index parts = chain.pole.imag == 0 ? 1 : 2;
    const Scaling& scaling = pair.scaling;
    const Index stride = pair.form.system().stride;
    const Block stored(chains.columns.at(chain.first_column * stride).high, n + 1,
                       parts * chain.length, stride);
    const int* const exponents = &chains.exponents[chain.first_column];
    const Matrix t = lapack::product(q, stored.part(1, 0, n, stored.cols));
    ComplexMatrix members(n + 1, chain.length);
    for (Index k = 0; k < chain.length; ++k) {
        // A shared pole's eigenvector keeps its last entry of 1. The others are scaled afterwards.
        const int common = chain.is_shared ? scaling.states.back() : exponents[0];
        const int exponent = exponents[k] - common - (static_cast<int>(k) * scaling.time);
        const auto entry = [&](MatrixView m, Index i) {
            return Complex(m(i, parts * k), parts == 1 ? 0 : m(i, (2 * k) + 1));
        };
        members(0, k) = scale_binary(entry(stored, 0), exponent + scaling.time - scaling.inputs[0]);
        for (Index i = 0; i < n; ++i)
            members(i + 1, k) = scale_binary(entry(t, i), exponent + scaling.states[i]);
    }
    return members;
}

/// Makes u one for the eigenvector and zero for the rest, by dividing one power series by another.
void scale_to_unit_input(ComplexMatrix& members) {
    const ComplexMatrix given = members;
    for (Index k = 0; k < members.cols(); ++k) {
        for (Index i = 0; i < members.rows(); ++i) {
            for (Index j = 0; j < k; ++j) members(i, k) -= given(0, k - j) * members(i, j);
            members(i, k) /= given(0, 0);
        }
    }
}

}  // namespace

void describe_basis(const PreparedPair& pair, const Chains& chains, Placement& result) {
    const Index n = pair.form.order();
    Matrix q(pair.form.reflectors().view());
    lapack::form_q(q, n, pair.form.system().tau.high);
    result.basis = ComplexMatrix(n, n);
    Index column = 0;
    for (const Chains::Chain& chain : chains.list) {
        ComplexMatrix members = user_chain(pair, q, chains, chain);
        if (!chain.is_shared) scale_to_unit_input(members);
        const Complex pole =
            scale_binary(Complex(chain.pole.real, chain.pole.imag), pair.scaling.time);
        for (const bool mirrored : {false, true}) {
            if (mirrored && chain.pole.imag == 0) break;
            result.jordan_blocks.push_back({mirrored ? std::conj(pole) : pole, chain.length});
            for (Index k = chain.length - 1; k >= 0; --k, ++column) {
                for (Index i = 0; i < n; ++i)
                    result.basis(i, column) =
                        mirrored ? std::conj(members(i + 1, k)) : members(i + 1, k);
            }
        }
    }
    require_in_range({result.basis.data(), result.basis.data() + (n * n)}, "the basis");
}

void order_basis_as_requested(const std::vector<Complex>& poles, Placement& result) {
    if (result.jordan_blocks.empty()) return;
    const std::vector<JordanBlock> blocks = std::move(result.jordan_blocks);
    const ComplexMatrix basis = result.basis;
    std::vector<std::array<Index, 3>> order;  // position in the request, block, first column
    for (Index k = 0, column = 0; k < length(blocks); column += blocks[k++].size) {
        const auto nearest =
            std::min_element(poles.begin(), poles.end(), [&](Complex x, Complex y) {
                return rough_size(x - blocks[k].pole) < rough_size(y - blocks[k].pole);
            });
        order.push_back({nearest - poles.begin(), k, column});
    }
    std::sort(order.begin(), order.end());
    result.jordan_blocks = {};
    Complex* next = result.basis.data();
    for (const auto& [position, k, column] : order) {
        result.jordan_blocks.push_back(blocks[k]);
        next = std::copy_n(&basis(0, column), basis.rows() * blocks[k].size, next);
    }
}

}  // namespace polewright::detail
