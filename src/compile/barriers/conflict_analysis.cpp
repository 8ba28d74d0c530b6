// Finds the read-after-write, write-after-read and write-after-write conflicts that remain once transitions are placed.
//
// One scan over each cell's accesses tracks the last write, and each queue's last read since that write. A read must
// follow that write. A write must follow those reads, or the last write if there are none. A conflict between two
// queues becomes an `Ordering` for fence placement. A conflict within a queue becomes a barrier from a state to itself,
// unless one of the two accesses is a barrier already. The accesses are scanned twice, as two consecutive frames, to
// find the conflicts that cross the frame boundary.
//
// Two accesses on one queue that both say `overlap` do not conflict. Such a read orders nothing on its own queue, so
// the scan also tracks the last read that does not say so. The host needs no barriers between its own accesses.
//
// In D3D12, two queues may not write one buffer at once, so the writes to all its cells are also scanned as one list.
//
// Example: A and B on graphics, then C on compute, all modify an imported buffer in the storage state.
//
//     A -> B                      same queue   a storage -> storage barrier before B
//     B -> C                      two queues   an ordering within the frame
//     C -> A of the next frame    two queues   an ordering with `frames` = 1

#include <algorithm>

#include "compile/barriers/cell_barriers.hpp"

namespace fgsim::compiler {
namespace {

/// Scans the accesses of one cell at a time.
class ConflictFinder {
public:
    ConflictFinder(const CompileContext& context, const Steps& steps, Conflicts& conflicts)
        : context_(context), steps_(steps), conflicts_(conflicts), last_reads_(context.device.queues.size()) {}

    void run(ResourceId id, const Resource& resource, CellId cell, std::span<const CellAccess> accesses) {
        resource_ = id;
        cell_ = cell;
        last_write_ = {};
        has_copies_ = resource.copies > 1;
        std::ranges::fill(last_reads_, LastReads{});
        // The first scan records nothing, and only finds the accesses that the previous frame ends with. If the initial
        // and final states differ, code outside the graph must transition the resource, and that orders the frames.
        // For a swapchain image, its acquire does. But copies that start undefined, or as a buffer that the host fills,
        // need no such transition.
        const StateSet initial = initial_state(resource);
        const bool starts_anew = initial == State::Undefined || (initial == State::HostWrite && !resource.format);
        if ((initial == final_state(resource) || (has_copies_ && starts_anew)) && resource.swapchain == 0) {
            scan_frame(accesses, 0, false);
        }
        // A history resource alternates between two copies, so each is written every second frame.
        scan_frame(accesses, resource.history ? 2 : resource.copies, true);
    }

private:
    struct FrameAccess {
        const CellAccess* access = nullptr;
        std::uint32_t frame = 0;
    };

    /// A queue's reads since the last write.
    struct LastReads {
        FrameAccess any;
        FrameAccess without_overlap;
    };

    static bool may_overlap(FrameAccess earlier, FrameAccess later) {
        return earlier.access != nullptr && earlier.access->overlap && later.access->overlap &&
               earlier.access->point.queue == later.access->point.queue;
    }

    void scan_write(FrameAccess write) {
        bool was_read = false;
        for (LastReads& reads : last_reads_) {
            if (reads.any.access != nullptr) {
                was_read = true;
                add_conflict(may_overlap(reads.any, write) ? reads.without_overlap : reads.any, write);
                reads = {};
            }
        }
        // An earlier read that this access follows has already been ordered after the last write.
        if (!was_read) {
            add_conflict(last_write_, write);
        }
        last_write_ = write;
    }

    void scan_read(FrameAccess read) {
        LastReads& reads = last_reads_[read.access->point.queue];
        if (reads.any.access == nullptr ||
            (reads.without_overlap.access == nullptr && may_overlap(last_write_, reads.any))) {
            add_conflict(last_write_, read);
        }
        reads = {read, read.access->overlap ? reads.without_overlap : read};
    }

    void scan_frame(std::span<const CellAccess> accesses, std::uint32_t first_frame, bool record) {
        record_ = record;
        for (const CellAccess& access : accesses) {
            const FrameAccess current{&access, first_frame + (access.previous ? 1 : 0)};
            access.writes ? scan_write(current) : scan_read(current);
        }
    }

    void add_conflict(FrameAccess earlier, FrameAccess later) {
        if (earlier.access == nullptr || !record_ || may_overlap(earlier, later)) {
            return;
        }
        const CellAccess& first = *earlier.access;
        const CellAccess& second = *later.access;
        if (first.only_written_back && second.only_written_back) {
            return;
        }
        const bool same_queue = first.point.queue == second.point.queue;
        if (same_queue && (is_d3d12(context_.device.api) || first.is_barrier || second.is_barrier ||
                           context_.is_host(first.point.queue) || (!first.ends_writing && !second.starts_writing))) {
            return;
        }
        Ordering ordering{steps_.at(first.point),
                          steps_.at(second.point),
                          later.frame - earlier.frame,
                          {same_queue ? CommandCause::Hazard : CommandCause::SharedResource, resource_, first.last_pass,
                           second.first_pass},
                          has_copies_ && later.frame != earlier.frame};
        if (!same_queue) {
            conflicts_.across_queues.push_back(ordering);
            return;
        }
        // The barrier counts as a write, so it goes next to the pass that writes, where no other queue can be reading.
        const CellAccess& writer = second.starts_writing ? second : first;
        const StateSet state = second.starts_writing ? second.entry : first.exit;
        CellBarrier barrier{.point = {writer.point.position,
                                      second.starts_writing ? PointKind::Before : PointKind::After, writer.point.queue},
                            .cell = cell_,
                            .previous = writer.previous,
                            .from = state,
                            .to = state,
                            .reason = ordering.reason};
        if (ordering.frames == 0) {
            barrier.earlier_task = first.point.position;
            barrier.later_task = second.point.position;
        }
        conflicts_.within_queues.push_back({ordering, barrier});
    }

    const CompileContext& context_;
    const Steps& steps_;
    Conflicts& conflicts_;
    ResourceId resource_;
    CellId cell_;
    bool has_copies_ = false;
    bool record_ = false;
    FrameAccess last_write_;
    IdVector<QueueId, LastReads> last_reads_;
};

/// The GPU's writes to all cells of a buffer, in schedule order.
std::vector<CellAccess> writes_to_buffer(const CompileContext& context, ResourceId id, const Transitions& transitions) {
    std::vector<CellAccess> writes;
    for (const CellId cell : context.analysis.flow.partition.cells(id)) {
        std::ranges::copy_if(transitions.accesses[cell], std::back_inserter(writes), [&](const CellAccess& access) {
            return access.writes && !context.is_host(access.point.queue);
        });
    }
    std::ranges::stable_sort(writes, {}, &CellAccess::point);
    return writes;
}

/// A dependency by `after` or `pinned` needs a fence if its two passes are on different queues.
void add_after_orderings(const CompileContext& context, const Tasks& tasks, const Steps& steps, Conflicts& conflicts) {
    IdVector<TaskId, StepId> step_of(tasks.size());
    for (const StepId step : steps.ids()) {
        if (steps[step].task.valid()) {
            step_of[steps[step].task] = step;
        }
    }
    for (const PassId pass : context.dependencies.ids()) {
        for (const Dependency& dependency : context.dependencies[pass]) {
            if (dependency.resource.valid()) {
                continue;
            }
            const StepId earlier = step_of[tasks.of_pass[dependency.pass]];
            const StepId later = step_of[tasks.of_pass[pass]];
            if (steps[earlier].queue != steps[later].queue) {
                conflicts.across_queues.push_back(
                    {earlier, later, 0, {CommandCause::After, {}, dependency.pass, pass}});
            }
        }
    }
}

} // namespace

Conflicts find_conflicts(const CompileContext& context, const Tasks& tasks, const Steps& steps,
                         const Transitions& transitions) {
    Conflicts conflicts;
    ConflictFinder finder(context, steps, conflicts);
    for (const ResourceId id : context.frame.resources.ids()) {
        for (const CellId cell : context.analysis.flow.partition.cells(id)) {
            finder.run(id, context.frame.resources[id], cell, transitions.accesses[cell]);
        }
        if (is_d3d12(context.device.api) && !context.frame.resources[id].format &&
            context.analysis.flow.partition.cells(id).size() > 1) {
            finder.run(id, context.frame.resources[id], {}, writes_to_buffer(context, id, transitions));
        }
    }
    add_after_orderings(context, tasks, steps, conflicts);
    return conflicts;
}

} // namespace fgsim::compiler
