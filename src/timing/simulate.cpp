#include "timing/simulate.hpp"

#include <algorithm>

#include "timing/queue_simulator.hpp"

namespace fgsim {

Timing simulate_queues(const Frame& frame, const Analysis& analysis, const Plan& plan, const Device& device) {
    QueueSimulator gpu(frame, analysis, plan, device);
    gpu.submit({});
    Timing timing = gpu.finish_frame();
    for (QueueTiming& queue : timing.queues) {
        queue.idle = timing.frame - queue.busy;
    }
    return timing;
}

void add_critical_path(Timing& timing, const Analysis& analysis, const Dependencies& dependencies,
                       const PassSet& running) {
    // This is the longest path in a DAG, found in one pass in topological order.
    IdVector<PassId, Duration> path_cost(running.size());
    IdVector<PassId, PassId> predecessor(running.size());
    PassId last;
    for (const PassId pass : declared_order(dependencies, running)) {
        for (const Dependency& dependency : dependencies[pass]) {
            if (!predecessor[pass].valid() || path_cost[dependency.pass] > path_cost[pass]) {
                path_cost[pass] = path_cost[dependency.pass];
                predecessor[pass] = dependency.pass;
            }
        }
        path_cost[pass] += analysis.passes[pass].cost;
        if (!last.valid() || path_cost[pass] > timing.critical_path) {
            timing.critical_path = path_cost[pass];
            last = pass;
        }
    }
    for (; last.valid(); last = predecessor[last]) {
        timing.critical_passes.push_back(last);
    }
    std::ranges::reverse(timing.critical_passes);
}

} // namespace fgsim
