#pragma once

#include <string>
#include <vector>

#include "pipeline/outcome.hpp"

namespace fgsim {

/// A wait, matched with the signal that satisfies it, and located by the passes next to the two commands.
struct Fence {
    /// "compute 1", or the name of a binary semaphore or a swapchain image.
    std::string name;
    /// Invalid for a semaphore that nothing signals, or an image that nothing presents.
    QueueId signaling_queue;
    QueueId waiting_queue;
    std::uint32_t frames_ago = 0;
    /// If the wait is for the presentation engine, the swapchain image. Its present then counts as the signal.
    ResourceId image;
    /// The last pass before the signal on the signaling queue; invalid if there is none.
    PassId pass_before_signal;
    /// The first pass after the wait on the waiting queue; invalid if there is none.
    PassId pass_after_wait;
};

/// Returns a fence for each command of the outcome's plan that `is_wait`, queue by queue and in command order.
std::vector<Fence> fences_of(const Outcome& outcome);

} // namespace fgsim
