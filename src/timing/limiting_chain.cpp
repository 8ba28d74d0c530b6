// Finds the limiting chain: the commands that set the frame time of a schedule. The walk starts at the command that
// ends last and goes back through its queue's list. At a wait that stalled, it continues from the signal that ended
// the wait.
//
// The critical path follows only dependencies. The limiting chain also has the passes that delay the frame because
// they share a queue:
//
//     graphics   A (2 ms)   B (2 ms)   wait   C (1 ms), which reads from A and Async
//     compute    Async (3 ms)   signal
//
// The critical path is Async and C, at 4 ms. But the wait does not stall, so the limiting chain is A, B and C, and the
// frame takes 5 ms.
#include "timing/limiting_chain.hpp"

#include <algorithm>
#include <functional>

#include "model/signal_index.hpp"

namespace fgsim {

std::vector<PassId> find_limiting_chain(const Frame& frame, const Plan& plan, const Timing& timing) {
    // For each queue, the number of commands that the walk has not yet gone past.
    IdVector<QueueId, std::size_t> left;
    QueueId queue;
    for (const QueueId each : plan.queues.ids()) {
        left.add(plan.queues[each].size());
        if (!queue.valid() && left[each] > 0 && timing.queues[each].commands.back().end == timing.frame) {
            queue = each;
        }
    }
    const SignalIndex signals(plan, frame);
    std::vector<PassId> passes;
    while (queue.valid() && left[queue] > 0) {
        const std::size_t index = --left[queue];
        const TimeSpan span = timing.queues[queue].commands[index];
        if (const auto* run = plan.queues[queue][index].as<RunPass>()) {
            passes.push_back(run->pass);
            continue;
        }
        const auto awaited = span.end > span.start ? signals.awaited_by(queue, index) : std::nullopt;
        // In a plan that deadlocks, the simulation skips a wait before its signal, and the waits form a cycle.
        if (awaited && awaited->command < left[awaited->queue] &&
            timing.queues[awaited->queue].commands[awaited->command].end <= span.end) {
            queue = awaited->queue;
            left[queue] = awaited->command + 1;
        }
    }
    std::ranges::reverse(passes);
    return passes;
}

std::vector<PassId> longest_first(const Timing& timing, std::vector<PassId> passes) {
    std::ranges::stable_sort(passes, std::greater(), [&timing](PassId pass) { return time_taken(timing, pass); });
    return passes;
}

} // namespace fgsim
