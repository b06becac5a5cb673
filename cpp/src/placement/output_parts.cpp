// Output feedback for plants that fall into parts, such as a cascade with a controller for each
// stage.
#include "core/entries.hpp"
#include "lapack/lapack.hpp"
#include "placement/output_search.hpp"
#include "reduction/paths.hpp"

namespace polewright::detail {
namespace {

Matrix nonzeros(MatrixView m) {
    Matrix marks(m);
    std::for_each_n(marks.data(), m.rows() * m.cols(), [](double& x) { x = x == 0 ? 0 : 1; });
    return marks;
}

std::vector<Index> used_rows(MatrixView m) {
    std::vector<Index> rows;
    for (Index i = 0; i < m.rows(); ++i) {
        if (largest_entry(part(m, i, 0, 1, m.cols())) > 0) rows.push_back(i);
    }
    return rows;
}

/// Gives each part as many poles as it has `room` for, and copies of a pole to different parts
/// where it can. Empty if there are too few real poles for the parts of odd order.
std::vector<std::vector<Shift>> deal(std::vector<Shift> shifts, std::vector<Index> room) {
    std::sort(shifts.begin(), shifts.end(), [](Shift x, Shift y) {
        return std::tuple(x.imag == 0, x.real, x.imag) < std::tuple(y.imag == 0, y.real, y.imag);
    });
    std::vector<std::vector<Shift>> hands(room.size());
    Index next = 0;
    for (const Shift shift : shifts) {
        const Index size = shift.imag == 0 ? 1 : 2;
        for (Index tries = 0; room[next % length(room)] < size; ++next) {
            if (++tries > length(room)) return {};
        }
        hands[next % length(room)].push_back(shift);
        room[next++ % length(room)] -= size;
    }
    return hands;
}

}  // namespace

std::optional<Matrix> OutputSearch::part_by_part(const std::vector<Complex>& poles,
                                                 TimeBase time) const {
    if (d_.rows() > 0 || options_.near_gain) return {};
    Matrix links = nonzeros(a_);
    lapack::multiply(1, nonzeros(b_), lapack::product(nonzeros(pattern_), nonzeros(c_)), 1, links);
    const std::vector<std::vector<Index>> blocks = irreducible_blocks(links.view());
    if (blocks.size() < 2) return {};

    // An entry that acted within two blocks would tie them into one.
    struct Piece {
        std::vector<Index> inputs;
        std::vector<Index> outputs;
        FeedbackOptions options;
        std::optional<OutputSearch> search;
    };
    std::vector<Piece> pieces(blocks.size());
    std::vector<Index> room;
    Index total = 0;
    try {
        for (Index k = 0; k < length(blocks); ++k) {
            Piece& piece = pieces[k];
            const std::vector<Index>& states = blocks[k];
            piece.inputs =
                used_rows(submatrix(b_, states, first_indices(b_.cols())).view().transposed());
            piece.outputs = used_rows(submatrix(c_, first_indices(c_.rows()), states));
            const Matrix allowed = submatrix(pattern_, piece.inputs, piece.outputs);
            std::vector<Index> active;
            for (const Index i : used_rows(allowed)) active.push_back(piece.inputs[i]);
            piece.inputs = std::move(active);
            piece.options = {{},
                             submatrix(pattern_, piece.inputs, piece.outputs),
                             {},
                             options_.seed,
                             std::max<Index>(budget_.left() / (10 * length(blocks)), 1),
                             time.discrete,
                             options_.tol,
                             {},
                             options_.interrupt};
            piece.search.emplace(submatrix(a_, states, states), submatrix(b_, states, piece.inputs),
                                 submatrix(c_, piece.outputs, states), poles, piece.options, false);
            total += room.emplace_back(length(states) - length(piece.search->stuck_.all()));
        }
        if (total != length(poles) || std::count(room.begin(), room.end(), 0) + 1 >= length(room))
            return {};
        const std::vector<std::vector<Shift>> hands = deal(as_shifts(poles), room);
        if (hands.empty()) return {};
        Matrix gain(b_.cols(), c_.rows());
        for (Index k = 0; k < length(blocks); ++k) {
            Piece& piece = pieces[k];
            if (room[k] == 0 || !piece.search) continue;
            const Matrix own = piece.search->for_poles(as_poles(hands[k]), true).gain;
            for (Index j = 0; j < own.cols(); ++j) {
                for (Index i = 0; i < own.rows(); ++i)
                    gain(piece.inputs[i], piece.outputs[j]) += own(i, j);
            }
        }
        return gain;
    } catch (const Error&) {
        return {};
    }
}

}  // namespace polewright::detail
