// Compiled once for each instruction set, which POLEWRIGHT_BUILD and POLEWRIGHT_LANES name.
#include "kernels/backward_sweep.hpp"
#include "kernels/chains.hpp"
#include "kernels/dense.hpp"
#include "kernels/eigenvalues.hpp"
#include "kernels/forward_sweep.hpp"
#include "kernels/hyman.hpp"
#include "kernels/lane_placement.hpp"
#include "kernels/neighbours.hpp"
#include "kernels/null_space.hpp"

namespace polewright::kernels {
namespace {

template <class Scalar>
constexpr Routines routines() noexcept {
    return {reduce<Scalar>,           sweep_forward<Scalar>, sweep_backward<Scalar>,
            apply_reflectors<Scalar>, solve_chain<Scalar>,   solve_for_gain<Scalar>};
}

}  // namespace

const Build POLEWRIGHT_BUILD = {routines<double>(),
                                routines<DoubleDouble>(),
                                sweep_null_space,
                                combine_null_vectors,
                                rotate_neighbours,
                                add_extended_product,
                                extended_eigenvalues,
                                place_in_lanes,
                                multiply_small,
                                dot_columns,
                                invert_small,
                                dot_lists,
                                add_lists,
                                undo_reflectors,
                                evaluate_polynomial,
                                reflect_small};

}  // namespace polewright::kernels
