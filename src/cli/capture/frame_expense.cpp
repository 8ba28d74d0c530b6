#include "cli/capture/frame_expense.hpp"

#include <algorithm>
#include <set>

#include "model/resources.hpp"
#include "native/native_plan.hpp"

namespace fgsim::cli {
namespace {

void count_barriers(std::span<const Command> commands, FrameExpense& expense) {
    for (const Command& command : commands) {
        if (const auto* call = command.as<PipelineBarrier>()) {
            ++expense.barrier_calls;
            expense.barriers += call->barriers.size();
        } else if (const auto* begin = command.as<BeginRenderPass>()) {
            expense.subpass_dependencies += begin->dependencies.size();
        }
    }
}

void count_pass(const tracker::TrackedPass& pass, WorkCounts& work) {
    using trace::cmd::TransferKind;
    using tracker::PassKind;
    work.draws += pass.draws;
    if (pass.kind == PassKind::Draw) {
        work.render_passes += pass.merged ? 0 : 1;
    } else if (pass.kind == PassKind::Dispatch) {
        ++work.dispatches;
    } else if (pass.kind != PassKind::Transfer) {
        ++work.ray_tracing;
    } else if (pass.transfer == TransferKind::Clear || pass.transfer == TransferKind::Fill ||
               pass.transfer == TransferKind::Update) {
        ++work.clears;
    } else {
        ++work.copies;
    }
}

/// The bytes of device memory in which the program keeps the frame's transients. Bytes that several of them share count
/// once, and the copies that only other frames use do not count, since fgsim's heap is for one frame too.
Bytes transient_bytes_of(const tracker::Execution& execution, const tracker::TrackedFrame& frame,
                         const capture::SteadyFrame& steady) {
    std::set<ResourceId> used;
    for (const PassId pass : frame.passes) {
        for (const tracker::TrackedUse& use : execution.passes[pass].uses) {
            used.insert(use.use.resource);
        }
    }
    Bytes total = 0;
    std::map<tracker::MemoryId, std::vector<std::pair<Bytes, Bytes>>> ranges;
    for (const ResourceId id : steady.frame.resources.ids()) {
        const Resource& resource = steady.frame.resources[id];
        for (const ResourceId source : steady.sources[id]) {
            const tracker::TrackedResource& tracked = execution.resources[source];
            if (!takes_heap_memory(resource) || !used.contains(source)) {
                continue;
            }
            if (tracked.memory.valid() && tracked.memory_bytes != 0) {
                ranges[tracked.memory].emplace_back(tracked.memory_offset,
                                                    tracked.memory_offset + tracked.memory_bytes);
            } else {
                total += resource_bytes(resource);
            }
        }
    }
    for (auto& [memory, list] : ranges) {
        std::ranges::sort(list);
        Bytes counted_up_to = 0;
        for (const auto& [start, end] : list) {
            total += std::max(end, counted_up_to) - std::max(start, counted_up_to);
            counted_up_to = std::max(end, counted_up_to);
        }
    }
    return total;
}

} // namespace

WorkCounts work_of(const tracker::Execution& execution, tracker::FrameNumber frame) {
    const tracker::TrackedFrame& tracked = execution.frames[frame - 1];
    WorkCounts work;
    for (const PassId pass : tracked.passes) {
        count_pass(execution.passes[pass], work);
    }
    work.submissions = std::ranges::count_if(
        tracked.events, [](const tracker::Event& event) { return std::holds_alternative<tracker::Submission>(event); });
    return work;
}

FrameExpense expense_of_program(const tracker::Execution& execution, tracker::FrameNumber frame,
                                const capture::SteadyFrame& steady) {
    const tracker::TrackedFrame& tracked = execution.frames[frame - 1];
    FrameExpense expense{.transient_bytes = transient_bytes_of(execution, tracked, steady),
                         .time = steady.measured_time};
    for (const tracker::Event& event : tracked.events) {
        if (const auto* submission = std::get_if<tracker::Submission>(&event)) {
            count_barriers(submission->commands, expense);
        }
    }
    return expense;
}

FrameExpense expense_of_plan(const Outcome& outcome) {
    const Summary& summary = outcome.run->summary;
    FrameExpense expense{.transient_bytes = summary.heap_bytes + summary.unplaced_bytes,
                         .persistent_bytes = summary.persistent_bytes,
                         .time = summary.frame};
    const Plan plan = native_plan(outcome.frame, *outcome.analysis, outcome.run->plan, outcome.device);
    for (const std::vector<Command>& commands : plan.queues) {
        count_barriers(commands, expense);
    }
    return expense;
}

} // namespace fgsim::cli
