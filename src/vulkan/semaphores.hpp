#pragma once

#include "model/signal_index.hpp"
#include "vulkan/submitter.hpp"

namespace fgsim::vulkan {

/// Implements a plan's signals and waits with one binary semaphore for each wait in each frame. Timeline semaphores
/// would fit better, but the layer raises false alarms on them. The host waits for a fence instead, and a wait for the
/// host only delays the submissions after it.
class Semaphores {
public:
    Semaphores(const ReplayContext& context, Submitter& submitter);

    /// `command` is an index into the queue's list.
    void signal(std::uint32_t frame, QueueId queue, std::size_t command, StageMask stages);
    /// Returns false, and submits nothing, if the matching signal has not been submitted yet. Vulkan requires the
    /// signal of a binary semaphore to be submitted first.
    bool wait(std::uint32_t frame, QueueId queue, std::size_t command, StageMask stages);

private:
    using Position = std::pair<QueueId, std::size_t>;

    /// What a signal leaves for one wait. Both are null if the host signaled.
    struct Token {
        VkSemaphore semaphore = VK_NULL_HANDLE;
        VkFence fence = VK_NULL_HANDLE;
    };

    const ReplayContext& context_;
    Submitter& submitter_;
    SignalIndex signals_;
    /// The waits for each signal. `frames_ago` is that of the wait.
    std::map<Position, std::vector<AwaitedCommand>> waiters_;
    /// By the wait, and the frame in which it runs.
    std::map<std::pair<Position, std::uint64_t>, Token> signaled_;
};

} // namespace fgsim::vulkan
