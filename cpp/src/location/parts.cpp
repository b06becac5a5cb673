#include "location/parts.hpp"

#include "core/arithmetic.hpp"
#include "core/block.hpp"
#include "core/validate.hpp"
#include "location/proof.hpp"
#include "reduction/paths.hpp"

namespace polewright::detail {

template <class T>
std::vector<CountedPart> count_parts(BasicMatrixView<T> a, const Region& region,
                                     const Interrupt& interrupt) {
    const DefaultArithmetic arithmetic;
    require_square(a, "A");
    std::vector<CountedPart> parts;
    for (std::vector<Index>& states : irreducible_blocks(a)) {
        BasicMatrix<T> block(length(states), length(states));
        for (Index j = 0; j < block.cols(); ++j) {
            for (Index i = 0; i < block.rows(); ++i) block(i, j) = a(states[i], states[j]);
        }
        parts.push_back({std::move(states), prove_count(std::move(block), region, interrupt)});
    }
    return parts;
}

template std::vector<CountedPart> count_parts(MatrixView, const Region&, const Interrupt&);
template std::vector<CountedPart> count_parts(ComplexMatrixView, const Region&, const Interrupt&);

}  // namespace polewright::detail
