#include "polewright/batch.hpp"

#include <atomic>
#include <mutex>

#include "core/arithmetic.hpp"
#include "core/block.hpp"
#include "core/parallel.hpp"
#include "placement/api/arguments.hpp"
#include "placement/api/lane_queue.hpp"

namespace polewright {
namespace {

using namespace detail;

/// Above this order a BLAS starts threads of its own.
constexpr Index largest_serial_blas_order = 64;

/// One thread's tools. It fills whole cache lines, since its neighbour is written by another
/// thread.
struct alignas(128) Worker {
    PlaceOptions options;
    std::optional<Workspace> workspace;
    std::unique_ptr<LaneQueue> queue;
    Member plant;
};

class Batch {
public:
    Batch(BatchShape shape, const std::function<void(Index, Member&)>& member,
          const PlaceOptions& options, bool views_last)
        : shape_(shape),
          member_(member),
          options_(options),
          views_last_(views_last),
          job_(lane_job(shape.order, shape.inputs, options)),
          result_(empty_batch(shape, options.check)) {}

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
        worker.options.interrupt = shape_.order > 32 || options_.pattern ? check : Interrupt();
        worker.workspace.emplace(worker.options);
        if (!job_) return;
        worker.queue = std::make_unique<LaneQueue>(
            *job_, options_.discrete, views_last_, result_,
            [this, &worker](Index k, const Member& plant) { place_alone(k, plant, worker); });
    }

    void place_piece(Index first, Index end, Worker& worker) {
        for (Index k = first; k < end; ++k) {
            member_(k, worker.plant);
            if (!worker.queue || !worker.queue->add(k, worker.plant))
                place_alone(k, worker.plant, worker);
        }
        if (worker.queue) worker.queue->finish();
    }

    void place_alone(Index k, const Member& plant, Worker& worker) {
        const auto& [a, b, poles, e] = plant;
        try {
            require_member(shape_, plant);
            if (!options_.check && !e)
                return store_gain(k, worker.workspace->place(a, b, poles), result_);
            worker.options.e = e ? std::optional<Matrix>(*e) : options_.e;
            const Placement placed = place(a, b, poles, worker.options);
            store_member(k, placed, result_);
            if (placed.diagnostics && !placed.diagnostics->warning.empty())
                note(k, placed.diagnostics->warning);
        } catch (const Error& error) {
            store_failure(k, result_);
            note(k, error.what());
        }
    }

    void note(Index k, const std::string& reason) {
        const std::scoped_lock lock(reasons_mutex_);
        result_.reasons.emplace(k, reason);
    }

    BatchShape shape_;
    const std::function<void(Index, Member&)>& member_;
    const PlaceOptions& options_;
    bool views_last_;
    std::optional<kernels::LaneJob> job_;
    BatchPlacement result_;
    std::mutex reasons_mutex_;
};

}  // namespace

BatchPlacement detail::run_batch(BatchShape shape,
                                 const std::function<void(Index, Member&)>& member,
                                 const PlaceOptions& options,
                                 const std::function<void(Index)>& progress, bool views_last) {
    const DefaultArithmetic arithmetic;
    require_batch(shape, member, options);
    return Batch(shape, member, options, views_last).run(progress);
}

BatchPlacement place_batch(BatchShape shape, const std::function<void(Index, Member&)>& member,
                           const PlaceOptions& options,
                           const std::function<void(Index)>& progress) {
    return run_batch(shape, member, options, progress, false);
}

}  // namespace polewright
