#include "reduction/staircase.hpp"

#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "reduction/controller_form.hpp"
#include "reduction/pending_turns.hpp"

namespace polewright::detail {
namespace {

/// Reflector k starts at state k whatever its step, so together they are stored as those of one QR
/// factorization, from which LAPACK forms Q in large blocks.
class ReducedMatrix {
public:
    ReducedMatrix(Matrix a, Matrix b, RankDecisions& decisions, const Interrupt& interrupt)
        : n_(a.rows()),
          form_{std::move(a), std::move(b), Matrix(n_, n_), {}, 0},
          tau_(n_),
          decisions_(decisions),
          interrupt_(interrupt) {}

    Staircase run(PairNorms norms, std::vector<double>* tau) {
        // The panel is what drives the states not yet reached: B, then a block of A.
        Block panel = form_.b;
        double norm = norms.b;
        while (panel.rows > 0 && panel.cols > 1) {
            const Index first = form_.dimension;
            const Index rank = step(panel, norm);
            panel = Block(form_.a).part(first + rank, first, n_ - first - rank, rank);
            norm = norms.a;
            if (interrupt_) interrupt_();
        }
        finish_pending();
        Index reflectors = form_.dimension;
        if (panel.rows > 0 && panel.cols == 1) {
            finish_with_one_input(panel, norm, norms.a);
            reflectors = n_;
        }
        if (tau == nullptr) {
            lapack::form_q(form_.q, reflectors, tau_.data());
        } else {
            tau->assign(tau_.begin(), tau_.begin() + reflectors);
        }
        return std::move(form_);
    }

private:
    /// Turns the range of the panel onto its leading rows. Returns its rank.
    Index step(Block panel, double norm) {
        const Index first = form_.dimension;
        double* const tau = tau_.data() + first;
        Matrix factored(panel.view());
        lapack::factor_qr(factored, tau);
        Matrix triangle(std::min(panel.rows, panel.cols), panel.cols);
        for (Index j = 0; j < panel.cols; ++j) {
            std::copy_n(&factored(0, j), std::min(j + 1, panel.rows), &triangle(0, j));
        }

        Matrix scratch = triangle;
        Index rank = 0;
        for (const double value : lapack::singular_values(scratch)) {
            if (!decisions_.is_zero(value, norm)) ++rank;
        }
        if (rank < triangle.rows()) {
            // Factor the panel's dominant directions alone.
            Matrix right;
            lapack::singular_values(triangle, nullptr, &right);
            factored = lapack::product(panel, part(right, 0, 0, rank, panel.cols).transposed());
            lapack::factor_qr(factored, tau);
            lapack::apply_q(lapack::Side::left, factored, tau, panel);
        } else {
            copy(triangle, panel.part(0, 0, rank, panel.cols));
        }
        set_to_zero(panel.part(rank, 0, panel.rows - rank, panel.cols));
        if (rank == 0) return 0;

        const Block reflectors = Block(form_.q).part(first, first, panel.rows, rank);
        copy(factored, reflectors);
        turn(reflectors, tau);
        form_.block_sizes.push_back(rank);
        form_.dimension += rank;
        return rank;
    }

    /// Only the next panel is sure to be up to date afterwards.
    void turn(Block reflectors, const double* tau) {
        constexpr Index capacity = 32;
        constexpr Index fits_in_cache = 128;
        const Index first = form_.dimension;
        const Index rows = reflectors.rows;
        const Block a = form_.a;
        if (pending_ && pending_->room() < reflectors.cols) finish_pending();
        if (!pending_ && rows > fits_in_cache && 2 * reflectors.cols <= capacity)
            pending_.emplace(a, first, capacity);
        if (pending_) {
            pending_->add(reflectors, tau);
        } else {
            lapack::apply_q(lapack::Side::left, reflectors, tau, a.part(first, first, rows, rows));
            lapack::apply_q(lapack::Side::right, reflectors, tau, a.part(0, first, n_, rows));
        }
    }

    void finish_pending() {
        if (pending_) pending_->finish();
        pending_.reset();
    }

    /// Once the blocks have shrunk to one state, the rest is the single-input reduction.
    void finish_with_one_input(Block panel, double panel_norm, double norm) {
        const Index first = form_.dimension;
        const Index size = panel.rows;
        const Block a = form_.a;
        const Block rest = a.part(first, first, size, size);
        ControllerForm single(size, false);
        single.load(rest, panel);
        single.reduce(interrupt_);

        const Block reflectors = Block(form_.q).part(first, first, size, size);
        copy(single.reflectors(), reflectors);
        std::copy_n(single.system().tau.high, size - 1, tau_.data() + first);
        tau_.back() = 0;
        lapack::apply_q(lapack::Side::right, reflectors, tau_.data() + first,
                        a.part(0, first, first, size));
        single.copy_hessenberg(rest);
        set_to_zero(panel);
        panel(0, 0) = single.b()(0, 0);

        for (Index k = 0; k < size; ++k) {
            double& link = k == 0 ? panel(0, 0) : rest(k, k - 1);
            if (decisions_.is_zero(std::abs(link), k == 0 ? panel_norm : norm)) {
                link = 0;
                return;
            }
            form_.block_sizes.push_back(1);
            ++form_.dimension;
        }
    }

    Index n_;
    Staircase form_;
    std::vector<double> tau_;
    std::optional<PendingTurns> pending_;
    RankDecisions& decisions_;
    const Interrupt& interrupt_;
};

}  // namespace

std::vector<Index> indices_of_staircase(const std::vector<Index>& block_sizes) {
    // Index j counts the blocks with more than j states.
    std::vector<Index> counts(block_sizes.empty() ? 0 : block_sizes.front());
    for (const Index size : block_sizes) {
        for (Index j = 0; j < size; ++j) ++counts[j];
    }
    return counts;
}

Staircase reduce_to_staircase(Matrix a, Matrix b, PairNorms norms, RankDecisions& decisions,
                              const Interrupt& interrupt, std::vector<double>* tau) {
    return ReducedMatrix(std::move(a), std::move(b), decisions, interrupt).run(norms, tau);
}

}  // namespace polewright::detail

polewright::Staircase polewright::staircase(MatrixView a, MatrixView b,
                                            const StaircaseOptions& options) {
    using namespace detail;
    require_pair(a, b);
    require_tolerance(options.tol, "tol");
    Matrix scaled_a(a);
    Matrix scaled_b(b);
    const int a_exponent = normalize(scaled_a);
    const int b_exponent = normalize(scaled_b);
    const PairNorms norms{frobenius_norm(scaled_a), frobenius_norm(scaled_b)};
    RankDecisions decisions(options.tol.value_or(static_cast<double>(a.rows()) * epsilon));

    Staircase form = reduce_to_staircase(std::move(scaled_a), std::move(scaled_b), norms, decisions,
                                         options.interrupt);
    scale_binary(form.a, a_exponent);
    scale_binary(form.b, b_exponent);
    require_in_range(form.a, "Q' A Q");
    require_in_range(form.b, "Q' B");
    return form;
}
