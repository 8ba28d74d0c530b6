#pragma once

#include "vulkan/submitter.hpp"

namespace fgsim::vulkan {

/// Implements a plan's signals and waits with one binary semaphore for each wait in each frame. Timeline semaphores
/// would fit better, but the layer raises false alarms on them.
class Semaphores {
public:
    Semaphores(const ReplayContext& context, Submitter& submitter);

    void signal(std::uint32_t frame, QueueId queue, const Signal& signal);
    /// Returns false, and submits nothing, if the matching signal has not been submitted yet. Vulkan requires the
    /// signal of a binary semaphore to be submitted first.
    bool wait(std::uint32_t frame, QueueId queue, const Wait& wait);

private:
    const ReplayContext& context_;
    Submitter& submitter_;
    std::map<const Signal*, std::vector<const Wait*>> waiters_;
    std::map<std::pair<const Wait*, std::uint32_t>, VkSemaphore> signaled_;
};

} // namespace fgsim::vulkan
