#include "location/parts.hpp"

#include "core/arithmetic.hpp"
#include "core/block.hpp"
#include "core/validate.hpp"
#include "location/proof.hpp"
#include "reduction/descriptor.hpp"
#include "reduction/paths.hpp"

namespace polewright::detail {
namespace {

template <class T>
std::vector<std::vector<Index>> blocks_of_pencil(BasicMatrixView<T> a, MatrixView e) {
    Matrix links(e);
    for (Index j = 0; j < a.cols(); ++j) {
        for (Index i = 0; i < a.rows(); ++i) {
            if (a(i, j) != T(0)) links(i, j) = 1;
        }
    }
    std::vector<std::vector<Index>> blocks = irreducible_blocks(links.view());
    for (const std::vector<Index>& states : blocks)
        require_nonsingular(submatrix(e, states, states));
    return blocks;
}

}  // namespace

template <class T>
std::vector<CountedPart> count_parts(BasicMatrixView<T> a, const Region& region,
                                     const CountOptions& options) {
    const DefaultArithmetic arithmetic;
    require_square(a, "A");
    if (options.e) require_matrix(*options.e, "E", a.rows(), a.rows());
    const Matrix* e = options.e && !equals_identity(*options.e) ? &*options.e : nullptr;
    std::vector<CountedPart> parts;
    for (std::vector<Index>& states :
         e == nullptr ? irreducible_blocks(a) : blocks_of_pencil(a, *e)) {
        BasicMatrix<T> block(length(states), length(states));
        for (Index j = 0; j < block.cols(); ++j) {
            for (Index i = 0; i < block.rows(); ++i) block(i, j) = a(states[i], states[j]);
        }
        Count count = e == nullptr ? prove_count(std::move(block), region, options.interrupt)
                                   : prove_count(std::move(block), submatrix(*e, states, states),
                                                 region, options.interrupt);
        parts.push_back({std::move(states), std::move(count)});
    }
    return parts;
}

template std::vector<CountedPart> count_parts(MatrixView, const Region&, const CountOptions&);
template std::vector<CountedPart> count_parts(ComplexMatrixView, const Region&,
                                              const CountOptions&);

}  // namespace polewright::detail
