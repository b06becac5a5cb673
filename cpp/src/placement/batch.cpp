#include "polewright/batch.hpp"

#include <atomic>
#include <mutex>

#include "core/arithmetic.hpp"
#include "core/block.hpp"
#include "core/parallel.hpp"
#include "core/text.hpp"
#include "core/validate.hpp"
#include "placement/judge/words.hpp"

namespace polewright {
namespace {

using namespace detail;

/// Above this order a BLAS starts threads of its own.
constexpr Index largest_serial_blas_order = 64;

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// One thread's tools. It fills whole cache lines, since its neighbour is written by another
/// thread.
struct alignas(128) Worker {
    std::optional<Workspace> workspace;
    Problem problem;
};

class Batch {
public:
    Batch(BatchShape shape, const std::function<void(Index, Problem&)>& member,
          const PlaceOptions& options)
        : shape_(shape), member_(member), options_(options) {
        result_.gains = Matrix(shape.inputs * shape.order, shape.count);
        result_.ok.resize(shape.count);
        result_.pole_errors.resize(options.check ? shape.count : 0);
    }

    BatchPlacement run(const std::function<void(Index)>& progress) {
        // Pieces of about a fifth of a millisecond, or single members.
        const Index n = shape_.order;
        const Index piece_size = std::max<Index>(
            1, (options_.check || shape_.inputs > 1 ? 1000 : 20000) / (100 + (n * n * n)));
        const Index pieces = (shape_.count + piece_size - 1) / piece_size;
        const bool blas_has_threads =
            n > largest_serial_blas_order && (options_.check || shape_.inputs > 1);
        std::vector<Worker> workers(worker_count(options_.workers, blas_has_threads ? 1 : pieces));

        std::atomic<Index> done{0};
        const Interrupt report = [&] {
            if (options_.interrupt) options_.interrupt();
            if (progress) progress(done);
        };
        for_each_piece(pieces, length(workers), report,
                       [&](Index w, Index piece, const Interrupt& check) {
                           Worker& worker = workers[w];
                           // A small member ends in a moment, and needs no interrupt.
                           const Interrupt& interrupt = n > 32 ? check : never_;
                           if (!worker.workspace)
                               worker.workspace.emplace(member_options(interrupt));
                           const Index end = std::min((piece + 1) * piece_size, shape_.count);
                           for (Index k = piece * piece_size; k < end; ++k)
                               place_member(k, worker, interrupt);
                           done += end - (piece * piece_size);
                       });
        if (progress) progress(shape_.count);
        return std::move(result_);
    }

private:
    PlaceOptions member_options(const Interrupt& interrupt) const {
        PlaceOptions options = options_;
        options.workers = 1;
        options.interrupt = interrupt;
        return options;
    }

    void place_member(Index k, Worker& worker, const Interrupt& interrupt) {
        member_(k, worker.problem);
        const auto& [a, b, poles] = worker.problem;
        double* const entries = Block(result_.gains).column(k);
        try {
            if (b.rows() != shape_.order || b.cols() != shape_.inputs) {
                throw InputError("B has shape " + shape_text(b) +
                                 ", which is not that of the batch");
            }
            const Block out(entries, shape_.order, shape_.inputs, shape_.order);
            require_poles(poles, shape_.order);
            const Matrix& gain = worker.workspace->place(a, b, poles);
            copy(gain.view().transposed(), out);
            if (options_.check) check_member(k, worker.problem, gain, out, interrupt);
            result_.ok[k] = 1;
        } catch (const Error& error) {
            std::fill_n(entries, result_.gains.rows(), not_a_number);
            if (options_.check) result_.pole_errors[k] = not_a_number;
            note(k, error.what());
        }
    }

    /// A gain that does not pass goes through the whole driver, which may find a better one.
    void check_member(Index k, const Problem& problem, MatrixView gain, Block out,
                      const Interrupt& interrupt) {
        const auto& [a, b, poles] = problem;
        const Target target(a, poles, {options_.discrete, poles}, interrupt);
        const Finding found = examine({a, b, gain}, target, false, interrupt);
        result_.pole_errors[k] = found.score.pole_error;
        std::string warning;
        if (found.grade == Grade::met) {
            add_remarks(warning, poles, {}, target.time);
        } else {
            PlaceOptions options = member_options(interrupt);
            options.eigenvector_condition = options.sensitivity = options.basis = false;
            const Placement again = place(a, b, poles, options);
            copy(again.gain.view().transposed(), out);
            result_.pole_errors[k] = again.diagnostics->pole_error;
            warning = again.diagnostics->warning;
        }
        if (!warning.empty()) note(k, warning);
    }

    void note(Index k, const std::string& reason) {
        const std::scoped_lock lock(reasons_mutex_);
        result_.reasons.emplace(k, reason);
    }

    BatchShape shape_;
    const std::function<void(Index, Problem&)>& member_;
    const PlaceOptions& options_;
    Interrupt never_;
    BatchPlacement result_;
    std::mutex reasons_mutex_;
};

}  // namespace

MatrixView BatchPlacement::gain(Index k) const {
    return MatrixView::row_major(gains.data() + (k * gains.rows()), shape.inputs, shape.order);
}

BatchPlacement place_batch(BatchShape shape, const std::function<void(Index, Problem&)>& member,
                           const PlaceOptions& options,
                           const std::function<void(Index)>& progress) {
    const DefaultArithmetic arithmetic;
    require_options(options);
    if (!member) throw InputError("member must be a function, but is empty");
    if (std::min({shape.count, shape.order, shape.inputs}) < 0 ||
        std::max(shape.order, shape.inputs) > max_order) {
        throw InputError("shape must have no negative size, and no matrix size above " +
                         std::to_string(max_order));
    }
    BatchPlacement result = Batch(shape, member, options).run(progress);
    result.shape = shape;
    return result;
}

}  // namespace polewright
