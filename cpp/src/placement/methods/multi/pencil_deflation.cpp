// Placement for the pencil (A - B K, E) by orthogonal transformations alone: the last block of the
// generalized Schur form gets its poles, and is exchanged to the top (Varga, "On stabilization
// methods of descriptor systems").
#include "core/entries.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "placement/methods/multi/multi_input.hpp"
#include "reduction/pencil.hpp"

namespace polewright::detail {
namespace {

class PencilDeflation {
public:
    PencilDeflation(Matrix a, Matrix e, Matrix b, std::vector<Shift> shifts)
        : form_(std::move(a), std::move(e)),
          n_(b.rows()),
          b_(std::move(b)),
          open_(std::move(shifts)),
          gain_(b_.cols(), n_) {}

    Matrix run(const Interrupt& interrupt) {
        for (Index done = 0; done < n_;) {
            if (interrupt) interrupt();
            Index size = ends_a_pair(n_ - 1) ? 2 : 1;
            if (size == 1 && !has_open(false)) {
                // Only pairs are left to ask for, so another real pole must join this one.
                Index other = n_ - 2;
                while (other > done && ends_a_pair(other)) other -= 2;
                exchange(other, n_ - 2);
                size = 2;
            }
            assign_last(size);
            const bool is_pair = size == 2 && ends_a_pair(n_ - 1);
            exchange(n_ - size, done);
            if (size == 2 && !is_pair) exchange(n_ - 1, done + 1);
            done += size;
        }
        return std::move(gain_);
    }

private:
    bool ends_a_pair(Index k) const { return k > 0 && form_.s(k, k - 1) != 0; }

    bool has_open(bool pair) const {
        return std::any_of(open_.begin(), open_.end(),
                           [=](Shift s) { return (s.imag != 0) == pair; });
    }

    Shift take_nearest(Complex pole, bool pair) {
        const auto distance = [=](Shift s) {
            return std::pair((s.imag != 0) != pair,
                             rough_size({s.real - pole.real(), s.imag - std::abs(pole.imag())}));
        };
        const auto nearest = std::min_element(open_.begin(), open_.end(), [&](Shift x, Shift y) {
            return distance(x) < distance(y);
        });
        const Shift taken = *nearest;
        open_.erase(nearest);
        return taken;
    }

    void exchange(Index from, Index to) {
        if (from != to && !form_.move(from, to))
            throw ConvergenceError("two poles of the pencil are too close to be exchanged");
    }

    /// The gain for the last block, as an ordinary pair of order one or two.
    Matrix block_gain(Index size, Matrix b) {
        const Index first = n_ - size;
        Matrix both = side_by_side(part(form_.s, first, first, size, size), b);
        Matrix t(part(form_.t, first, first, size, size));
        if (!lapack::solve(t, both))
            throw ConvergenceError("a pole of the pencil is infinite to rounding");
        require_in_range(both, "a pole of A");
        const MatrixView a = part(both, 0, 0, size, size);
        Matrix scratch(a);
        const std::vector<Complex> own = lapack::eigenvalues(scratch);
        std::vector<Shift> poles{take_nearest(own[0], size == 2 && has_open(true))};
        if (size == 2 && poles[0].imag == 0) poles.push_back(take_nearest(own[1], false));

        const double pivot = frobenius_norm(b) / frobenius_norm(b_);
        if (!(pivot > static_cast<double>(n_) * epsilon)) return Matrix(b.cols(), size);
        const Balanced pair(a, part(both, 0, size, size, b.cols()), poles, {}, Balancing::none);
        return propose_by_deflation(pair, longest_chains(pair), {}).placement.gain;
    }

    void assign_last(Index size) {
        const Index first = n_ - size;
        const Matrix inputs = lapack::product(form_.q.view().transposed(), b_);
        const Matrix gain = block_gain(size, Matrix(part(inputs, first, 0, size, b_.cols())));
        lapack::multiply(1, gain, part(form_.z, 0, first, n_, size).transposed(), 1, gain_);
        lapack::multiply(-1, inputs, gain, 1, Block(form_.s).part(0, first, n_, size));
        require_in_range(part(form_.s, 0, first, n_, size), "the closed loop");
        if (size == 1) return;
        const lapack::PencilSchur block(Matrix(part(form_.s, first, first, 2, 2)),
                                        Matrix(part(form_.t, first, first, 2, 2)));
        for (Matrix* m : {&form_.s, &form_.t, &form_.z, &form_.q}) {
            const Block columns = Block(*m).part(0, first, n_, 2);
            copy(lapack::product(columns, m == &form_.q ? block.q : block.z), columns);
        }
        copy(block.s, Block(form_.s).part(first, first, 2, 2));
        copy(block.t, Block(form_.t).part(first, first, 2, 2));
    }

    lapack::PencilSchur form_;
    Index n_;
    Matrix b_;
    std::vector<Shift> open_;
    Matrix gain_;
};

}  // namespace

Proposal propose_on_pencil(MatrixView a, MatrixView e, MatrixView b,
                           const std::vector<Complex>& poles, const Interrupt& interrupt) {
    const BalancedPencil pencil(a, e, poles);
    Matrix inputs = in_units(b, pencil.units.rows, {});
    require_in_range(inputs, "B, beside A and E,");
    Scaling scaling{pencil.units.columns, {}, 0};
    for (Index k = 0; k < b.cols(); ++k)
        scaling.inputs.push_back(normalize(Block(inputs).part(0, k, b.rows(), 1)));
    std::vector<Shift> shifts = as_shifts(poles);
    for (Shift& shift : shifts) shift.real -= pencil.center;

    Proposal proposal;
    proposal.placement.gain = scaling.undo_gain(
        PencilDeflation(pencil.a, pencil.e, inputs, std::move(shifts)).run(interrupt));
    require_in_range(proposal.placement.gain, "the gain");
    proposal.placement.method = Method::deflation;
    proposal.placement.precision = Precision::double_precision;
    if (b.cols() > 1) proposal.placement.objective = Objective::gain;
    proposal.unique = b.cols() == 1;
    proposal.doubtful = true;
    return proposal;
}

}  // namespace polewright::detail
