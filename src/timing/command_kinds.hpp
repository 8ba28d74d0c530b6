#pragma once

#include <fgsim/plan.hpp>

// How the timing model and the metrics classify commands.
namespace fgsim {

/// Whether the command makes its queue wait: for a timeline value, a binary semaphore or a swapchain image.
inline bool is_wait(const Command& command) {
    const auto* acquire = command.as<AcquireImage>();
    return command.as<Wait>() != nullptr || command.as<WaitSemaphore>() != nullptr ||
           (acquire != nullptr && !acquire->semaphore.valid());
}

/// Calls `visit` with the resource of each barrier in the command, which is invalid for a global barrier. The two
/// halves of a split barrier are one barrier, so the second is left out.
template <class Visit>
void for_each_counted_barrier(const Command& command, Visit visit) {
    const auto count = [&visit](const auto& barrier) {
        if (barrier.split != Split::End) {
            visit(barrier.resource);
        }
    };
    if (const auto* barrier = command.as<Barrier>()) {
        count(*barrier);
    } else if (const auto* call = command.as<PipelineBarrier>()) {
        for (const MaskedBarrier& each : call->barriers) {
            count(each);
        }
    }
}

} // namespace fgsim
