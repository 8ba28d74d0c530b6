#pragma once

#include <vector>

#include <fgsim/plan.hpp>

namespace fgsim {

/// A wait, matched with the signal that satisfies it, and located by the passes next to the two commands.
struct Fence {
    Wait wait;
    QueueId waiting_queue;
    /// The last pass before the signal on the signaling queue; invalid if there is none.
    PassId pass_before_signal;
    /// The first pass after the wait on the waiting queue; invalid if there is none.
    PassId pass_after_wait;
};

/// Returns a fence for each wait in the plan, queue by queue and in command order.
std::vector<Fence> fences_of(const Plan& plan, const Frame& frame);

} // namespace fgsim
