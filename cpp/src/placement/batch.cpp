#include "polewright/batch.hpp"

#include <atomic>
#include <mutex>

#include "core/arithmetic.hpp"
#include "core/block.hpp"
#include "core/parallel.hpp"
#include "core/text.hpp"
#include "core/validate.hpp"
#include "placement/lane_queue.hpp"

namespace polewright {
namespace {

using namespace detail;

/// Above this order a BLAS starts threads of its own.
constexpr Index largest_serial_blas_order = 64;

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// One thread's tools. It fills whole cache lines, since its neighbour is written by another
/// thread.
struct alignas(128) Worker {
    PlaceOptions options;
    std::optional<Workspace> workspace;
    std::unique_ptr<LaneQueue> queue;
    Problem problem;
};

class Batch {
public:
    Batch(BatchShape shape, const std::function<void(Index, Problem&)>& member,
          const PlaceOptions& options, bool views_last)
        : shape_(shape),
          member_(member),
          options_(options),
          views_last_(views_last),
          job_(lane_job(shape.order, shape.inputs, options)) {
        result_.gains = Matrix(shape.inputs * shape.order, shape.count);
        result_.ok.resize(shape.count);
        result_.pole_errors.resize(options.check ? shape.count : 0);
    }

    BatchPlacement run(const std::function<void(Index)>& progress) {
        // Pieces of about a fifth of a millisecond, or single members.
        const Index n = shape_.order;
        const bool is_dear = options_.check || shape_.inputs > 1;
        const Index piece_size =
            job_ ? 256 : std::max<Index>(1, (is_dear ? 1000 : 20000) / (100 + (n * n * n)));
        const Index pieces = (shape_.count + piece_size - 1) / piece_size;
        const bool blas_has_threads = n > largest_serial_blas_order && is_dear;
        std::vector<Worker> workers(worker_count(options_.workers, blas_has_threads ? 1 : pieces));

        std::atomic<Index> done{0};
        const Interrupt report = [&] {
            if (options_.interrupt) options_.interrupt();
            if (progress) progress(done);
        };
        for_each_piece(pieces, length(workers), report,
                       [&](Index w, Index piece, const Interrupt& check) {
                           const Index first = piece * piece_size;
                           const Index end = std::min(first + piece_size, shape_.count);
                           if (!workers[w].workspace) equip(workers[w], check);
                           place_piece(first, end, workers[w]);
                           done += end - first;
                       });
        if (progress) progress(shape_.count);
        return std::move(result_);
    }

private:
    void equip(Worker& worker, const Interrupt& check) {
        worker.options = options_;
        worker.options.workers = 1;
        worker.options.eigenvector_condition = false;
        worker.options.sensitivity = worker.options.basis = false;
        // A small member ends in a moment, and needs no interrupt.
        worker.options.interrupt = shape_.order > 32 ? check : Interrupt();
        worker.workspace.emplace(worker.options);
        if (!job_) return;
        worker.queue = std::make_unique<LaneQueue>(
            *job_, options_.discrete, views_last_, result_,
            [this, &worker](Index k, const Problem& problem) { place_alone(k, problem, worker); });
    }

    void place_piece(Index first, Index end, Worker& worker) {
        for (Index k = first; k < end; ++k) {
            member_(k, worker.problem);
            if (!worker.queue || !worker.queue->add(k, worker.problem))
                place_alone(k, worker.problem, worker);
        }
        if (worker.queue) worker.queue->finish();
    }

    void place_alone(Index k, const Problem& problem, Worker& worker) {
        const auto& [a, b, poles] = problem;
        const Block out(Block(result_.gains).column(k), shape_.order, shape_.inputs, shape_.order);
        try {
            if (b.rows() != shape_.order || b.cols() != shape_.inputs) {
                throw InputError("B has shape " + shape_text(b) +
                                 ", which is not that of the batch");
            }
            require_poles(poles, shape_.order);
            if (options_.check) {
                const Placement placed = place(a, b, poles, worker.options);
                copy(placed.gain.view().transposed(), out);
                result_.pole_errors[k] = placed.diagnostics->pole_error;
                if (!placed.diagnostics->warning.empty()) note(k, placed.diagnostics->warning);
            } else {
                copy(worker.workspace->place(a, b, poles).view().transposed(), out);
            }
            result_.ok[k] = 1;
        } catch (const Error& error) {
            std::fill_n(out.data, result_.gains.rows(), not_a_number);
            if (options_.check) result_.pole_errors[k] = not_a_number;
            note(k, error.what());
        }
    }

    void note(Index k, const std::string& reason) {
        const std::scoped_lock lock(reasons_mutex_);
        result_.reasons.emplace(k, reason);
    }

    BatchShape shape_;
    const std::function<void(Index, Problem&)>& member_;
    const PlaceOptions& options_;
    bool views_last_;
    std::optional<kernels::LaneJob> job_;
    BatchPlacement result_;
    std::mutex reasons_mutex_;
};

}  // namespace

MatrixView BatchPlacement::gain(Index k) const {
    return MatrixView::row_major(gains.data() + (k * gains.rows()), shape.inputs, shape.order);
}

BatchPlacement detail::run_batch(BatchShape shape,
                                 const std::function<void(Index, Problem&)>& member,
                                 const PlaceOptions& options,
                                 const std::function<void(Index)>& progress, bool views_last) {
    const DefaultArithmetic arithmetic;
    require_options(options);
    if (!member) throw InputError("member must be a function, but is empty");
    if (std::min({shape.count, shape.order, shape.inputs}) < 0 ||
        std::max(shape.order, shape.inputs) > max_order) {
        throw InputError("shape must have no negative size, and no matrix size above " +
                         std::to_string(max_order));
    }
    BatchPlacement result = Batch(shape, member, options, views_last).run(progress);
    result.shape = shape;
    return result;
}

BatchPlacement place_batch(BatchShape shape, const std::function<void(Index, Problem&)>& member,
                           const PlaceOptions& options,
                           const std::function<void(Index)>& progress) {
    return run_batch(shape, member, options, progress, false);
}

}  // namespace polewright
