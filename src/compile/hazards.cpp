#include "compile/hazards.hpp"

#include <algorithm>

namespace fgsim::compiler {
namespace {

/// Follows one cell's touches, knowing the last write and each queue's last read since.
class CellWalk {
public:
    CellWalk(const Job& job, const Steps& steps, Hazards& hazards)
        : steps_(steps), hazards_(hazards), reads_(job.device.queues.size()) {}

    void run(ResourceId id, const Resource& resource, CellId cell, std::span<const Touch> touches) {
        resource_ = id;
        cell_ = cell;
        write_ = {};
        std::ranges::fill(reads_, Seen{});
        // A first lap only sets the scene that the next frame finds. An owner outside orders frames if the states
        // differ.
        if (initial_state(resource) == final_state(resource)) {
            lap(touches, 0, false);
        }
        lap(touches, resource.history ? 2 : 1, true);
    }

private:
    struct Seen {
        const Touch* touch = nullptr;
        std::uint32_t frame = 0;
    };

    void lap(std::span<const Touch> touches, std::uint32_t first_frame, bool record) {
        record_ = record;
        for (const Touch& touch : touches) {
            const Seen now{&touch, first_frame + (touch.previous ? 1 : 0)};
            bool was_read = false;
            if (touch.writes) {
                for (Seen& read : reads_) {
                    was_read |= read.touch != nullptr;
                    order(std::exchange(read, {}), now);
                }
            }
            if (!was_read && reads_[touch.spot.queue].touch == nullptr) {
                order(write_, now);
            }
            (touch.writes ? write_ : reads_[touch.spot.queue]) = now;
        }
    }

    void order(Seen earlier, Seen later) {
        if (earlier.touch == nullptr || !record_) {
            return;
        }
        const Touch& first = *earlier.touch;
        const Touch& second = *later.touch;
        const bool same_queue = first.spot.queue == second.spot.queue;
        if (same_queue && (first.is_barrier || second.is_barrier || (!first.ends_writing && !second.starts_writing))) {
            return;
        }
        Ordering ordering{steps_.at(first.spot),
                          steps_.at(second.spot),
                          later.frame - earlier.frame,
                          {same_queue ? CommandCause::Hazard : CommandCause::SharedResource, resource_, first.last_pass,
                           second.first_pass}};
        if (!same_queue) {
            hazards_.across_queues.push_back(ordering);
            return;
        }
        // The barrier counts as a write, so it goes next to the pass that writes, where no other queue can be reading.
        const Touch& writer = second.starts_writing ? second : first;
        const StateSet state = second.starts_writing ? second.entry : first.exit;
        CellBarrier barrier{.spot = {writer.spot.position,
                                     second.starts_writing ? Spot::Kind::Before : Spot::Kind::After, writer.spot.queue},
                            .cell = cell_,
                            .previous = writer.previous,
                            .from = state,
                            .to = state,
                            .reason = ordering.reason};
        if (ordering.frames == 0) {
            barrier.after = first.spot.position;
            barrier.before = second.spot.position;
        }
        hazards_.within_queues.push_back({ordering, barrier});
    }

    const Steps& steps_;
    Hazards& hazards_;
    ResourceId resource_;
    CellId cell_;
    bool record_ = false;
    Seen write_;
    IdVector<QueueId, Seen> reads_;
};

void add_after_orderings(const Job& job, const Tasks& tasks, const Steps& steps, Hazards& hazards) {
    IdVector<TaskId, StepId> step_of(tasks.size());
    for (const StepId step : steps.ids()) {
        if (steps[step].task.valid()) {
            step_of[steps[step].task] = step;
        }
    }
    for (const PassId pass : job.dependencies.ids()) {
        for (const Dependency& dependency : job.dependencies[pass]) {
            if (dependency.kind != DependencyKind::After) {
                continue;
            }
            const StepId earlier = step_of[tasks.of_pass[dependency.pass]];
            const StepId later = step_of[tasks.of_pass[pass]];
            if (steps[earlier].queue != steps[later].queue) {
                hazards.across_queues.push_back({earlier, later, 0, {CommandCause::After, {}, dependency.pass, pass}});
            }
        }
    }
}

} // namespace

Hazards find_hazards(const Job& job, const Tasks& tasks, const Steps& steps, const Transitions& transitions) {
    Hazards hazards;
    CellWalk walk(job, steps, hazards);
    for (const ResourceId id : job.frame.resources.ids()) {
        for (const CellId cell : job.analysis.flow.partition.cells(id)) {
            walk.run(id, job.frame.resources[id], cell, transitions.touches[cell]);
        }
    }
    add_after_orderings(job, tasks, steps, hazards);
    return hazards;
}

} // namespace fgsim::compiler
