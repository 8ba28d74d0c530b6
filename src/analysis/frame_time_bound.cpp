#include "analysis/frame_time_bound.hpp"

#include <algorithm>
#include <array>

#include "model/queues.hpp"

namespace fgsim {

Duration frame_time_bound(const Analysis& analysis, const PassSet& running, const Device& device, QueueChoice choice) {
    IdVector<QueueId, Duration> pinned(device.queues.size());
    // The work, grouped by the least capable kind of queue that may run it.
    std::array<Duration, 3> by_kind{};
    for (const PassId pass : running.ids()) {
        const PassFacts& facts = analysis.passes[pass];
        const QueueId requested = choice == QueueChoice::MainOnly ? main_queue(device) : facts.queue;
        const QueueId queue = choice == QueueChoice::Free ? QueueId() : requested;
        const Duration cost = running[pass] ? facts.cost : Duration();
        by_kind[static_cast<std::size_t>(queue.valid() ? device.queues[queue].kind : facts.needs)] += cost;
        if (queue.valid()) {
            pinned[queue] += cost;
        }
    }
    Duration bound = std::ranges::max(pinned);
    Duration work{};
    for (const QueueKind kind : {QueueKind::Graphics, QueueKind::Compute, QueueKind::Copy}) {
        work += by_kind[static_cast<std::size_t>(kind)];
        bound = std::max(bound, work / std::ranges::count_if(
                                           device.queues, [kind](const Queue& queue) { return queue.kind >= kind; }));
    }
    return bound;
}

} // namespace fgsim
