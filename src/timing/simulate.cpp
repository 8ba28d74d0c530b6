#include "timing/simulate.hpp"

#include <algorithm>

#include "timing/queue_simulator.hpp"

namespace fgsim {

Timing simulate_queues(const Frame& frame, const Analysis& analysis, const Plan& plan, const Device& device) {
    Gpu gpu(frame, analysis, plan, device);
    gpu.submit({});
    Timing timing = gpu.finish_frame();
    for (QueueTiming& queue : timing.queues) {
        queue.idle = timing.frame - queue.busy;
    }
    return timing;
}

void add_critical_path(Timing& timing, const Analysis& analysis, const Dependencies& dependencies,
                       const PassSet& running) {
    IdVector<PassId, Duration> chain(running.size());
    IdVector<PassId, PassId> through(running.size());
    PassId last;
    for (const PassId pass : declared_order(dependencies, running)) {
        for (const Dependency& dependency : dependencies[pass]) {
            if (!through[pass].valid() || chain[dependency.pass] > chain[pass]) {
                chain[pass] = chain[dependency.pass];
                through[pass] = dependency.pass;
            }
        }
        chain[pass] += analysis.passes[pass].cost;
        if (!last.valid() || chain[pass] > timing.critical_path) {
            timing.critical_path = chain[pass];
            last = pass;
        }
    }
    for (; last.valid(); last = through[last]) {
        timing.critical_passes.push_back(last);
    }
    std::ranges::reverse(timing.critical_passes);
}

} // namespace fgsim
