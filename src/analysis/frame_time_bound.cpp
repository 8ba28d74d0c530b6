// A lower bound on the frame time, by load balancing. A queue takes at least the sum of the passes that must run on it.
// The work that needs at least a certain kind of queue takes at least its sum divided by the number of such queues.
//
// Example: 3 ms of raster passes and 5 ms of `auto` compute passes, on one graphics and one compute queue, take at
// least max(3, (3 + 5) / 2) = 4 ms. Host passes take no time on the GPU.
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
        if (facts.needs == QueueKind::Host) {
            continue;
        }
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
        bound = std::max(bound, work / std::ranges::count_if(device.queues, [kind](const Queue& queue) {
                                    return can_run(queue.kind, kind);
                                }));
    }
    return bound;
}

} // namespace fgsim
