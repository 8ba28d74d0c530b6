#pragma once

#include "vulkan/proxy_resources.hpp"

namespace fgsim::vulkan {

/// Submits each piece of work as a command buffer of its own, named after it. So the layer's messages come while that
/// piece is in hand, and name the other side of a hazard too.
class Submitter {
public:
    explicit Submitter(const Stage& stage);
    Submitter(const Submitter&) = delete;
    Submitter& operator=(const Submitter&) = delete;
    ~Submitter() { stage_.gpu.listener = {}; }

    const HardwareQueue& hardware(QueueId queue) const { return *hardware_[queue]; }

    /// For the messages that follow.
    void now_at(std::uint32_t frame, const Location& location);
    void submit(QueueId queue, const std::string& activity, const std::function<void(VkCommandBuffer)>& record);
    void signal(QueueId queue, std::span<const VkSemaphore> semaphores);
    void wait(QueueId queue, VkSemaphore semaphore);

private:
    /// For each hardware queue, the number of the last submission that the semaphores so far put first.
    using Clock = std::map<const HardwareQueue*, std::size_t>;

    bool is_false_race(std::string_view id, std::string_view text) const;
    void hear(std::string_view id, std::string_view text);

    const Stage& stage_;
    IdVector<QueueId, const HardwareQueue*> hardware_;
    IdVector<QueueId, VkCommandPool> pools_;
    std::map<const HardwareQueue*, Clock> clocks_;
    std::map<VkSemaphore, Clock> carried_;
    /// By handle: where each command buffer went, and its number.
    std::map<std::uintptr_t, std::pair<const HardwareQueue*, std::size_t>> submitted_;
    const Clock* current_ = nullptr;
    std::uint32_t frame_ = 0;
    Location location_;
    std::string activity_ = "setting up";
    std::set<std::tuple<std::string, std::string, std::uint32_t>> heard_;
};

} // namespace fgsim::vulkan
