#include "timing/simulate.hpp"

#include <algorithm>

#include "graph/graph_algorithms.hpp"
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
    const auto cost_of = [&analysis](PassId pass) { return analysis.passes[pass].cost; };
    const auto paths = longest_paths(dependencies, cost_of, &Dependency::pass);
    PassId last;
    // Of equally long paths, the one that ends first in the declared order wins.
    for (const PassId pass : declared_order(dependencies, running)) {
        if (!last.valid() || paths[pass].length > timing.critical_path) {
            timing.critical_path = paths[pass].length;
            last = pass;
        }
    }
    for (; last.valid(); last = paths[last].next) {
        timing.critical_passes.push_back(last);
    }
    std::ranges::reverse(timing.critical_passes);
}

} // namespace fgsim
