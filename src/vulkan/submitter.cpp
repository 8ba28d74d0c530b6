#include "vulkan/submitter.hpp"

#include <algorithm>
#include <charconv>

#include <fmt/format.h>

#include "support/text.hpp"

namespace fgsim::vulkan {
namespace {

/// Without the preamble, which repeats the id and lists handles.
std::string_view gist(std::string_view text) {
    const std::size_t bar = text.find(" | ", text.find("MessageID = "));
    return bar == std::string_view::npos ? text : text.substr(bar + 3);
}

} // namespace

Submitter::Submitter(const Stage& stage) : stage_(stage) {
    stage.gpu.listener = [this](std::string_view id, std::string_view text) { hear(id, text); };
    const std::vector<HardwareQueue>& offered = stage.gpu.queues();
    std::map<const HardwareQueue*, std::vector<std::string>> sharers;
    for (const QueueId id : stage.device.queues.ids()) {
        const auto own = std::ranges::find(offered, stage.device.queues[id].kind, &HardwareQueue::kind);
        hardware_.add(own != offered.end() ? &*own : &offered.front());
        pools_.add(stage.objects.make(
            vkCreateCommandPool, vkDestroyCommandPool,
            VkCommandPoolCreateInfo{VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, nullptr, 0, hardware_[id]->family}));
        if (stage.plan.queues.has(id) && !stage.plan.queues[id].empty()) {
            sharers[hardware_[id]].push_back(printable(stage.device.queues[id].name));
        }
    }
    for (const auto& [queue, names] : sharers) {
        if (names.size() > 1) {
            stage.skip(fmt::format("several queues: {} ran on one, so races and ownership between them went untested",
                                   fmt::join(names, ", ")));
        }
    }
}

void Submitter::now_at(std::uint32_t frame, const Location& location) {
    frame_ = frame;
    location_ = location;
}

/// Layer 1.3.239 takes an access that some queue has waited for as that queue's own, and reports a race with it even
/// where semaphores, or one queue, order the two command buffers that it names.
bool Submitter::is_false_race(std::string_view id, std::string_view text) const {
    constexpr std::string_view marker = "command_buffer: VkCommandBuffer 0x";
    const std::size_t at = text.find(marker, text.find("prior_usage"));
    if (id.find("RACING") == std::string_view::npos || at == std::string_view::npos || current_ == nullptr) {
        return false;
    }
    std::uintptr_t handle = 0;
    std::from_chars(text.data() + at + marker.size(), text.data() + text.size(), handle, 16);
    const auto prior = submitted_.find(handle);
    return prior != submitted_.end() && current_->contains(prior->second.first) &&
           current_->at(prior->second.first) >= prior->second.second;
}

void Submitter::hear(std::string_view id, std::string_view text) {
    if (is_false_race(id, text)) {
        stage_.skip("some commands' other hazards: the layer stopped at a race with work that their semaphores wait "
                    "for, a known false alarm");
    } else if (heard_.emplace(id, activity_, location_.line).second) {
        stage_.result.messages.push_back({std::string(id), std::string(gist(text)),
                                          fmt::format("in frame {}, {}", frame_ + 1, activity_), location_});
    }
}

void Submitter::submit(QueueId queue, const std::string& activity, const std::function<void(VkCommandBuffer)>& record) {
    activity_ = fmt::format("on {}, {}", printable(stage_.device.queues[queue].name), activity);
    const VkCommandBufferAllocateInfo allocation{VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, nullptr, pools_[queue],
                                                 VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
    VkCommandBuffer commands = VK_NULL_HANDLE;
    require(vkAllocateCommandBuffers(stage_.gpu.device(), &allocation, &commands), "vkAllocateCommandBuffers");
    stage_.objects.name(VK_OBJECT_TYPE_COMMAND_BUFFER, commands, fmt::format("in frame {}, {}", frame_ + 1, activity_));
    Clock& clock = clocks_[hardware_[queue]];
    clock[hardware_[queue]] = submitted_.size() + 1;
    submitted_[reinterpret_cast<std::uintptr_t>(commands)] = {hardware_[queue], clock[hardware_[queue]]};
    current_ = &clock;
    const VkCommandBufferBeginInfo begin{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    require(vkBeginCommandBuffer(commands, &begin), "vkBeginCommandBuffer");
    record(commands);
    require(vkEndCommandBuffer(commands), "vkEndCommandBuffer");
    const VkSubmitInfo info{
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands};
    require(vkQueueSubmit(hardware_[queue]->handle, 1, &info, VK_NULL_HANDLE), "vkQueueSubmit");
}

void Submitter::signal(QueueId queue, std::span<const VkSemaphore> semaphores) {
    for (VkSemaphore semaphore : semaphores) {
        carried_[semaphore] = clocks_[hardware_[queue]];
    }
    const VkSubmitInfo info{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                            .signalSemaphoreCount = static_cast<std::uint32_t>(semaphores.size()),
                            .pSignalSemaphores = semaphores.data()};
    require(vkQueueSubmit(hardware_[queue]->handle, 1, &info, VK_NULL_HANDLE), "vkQueueSubmit");
}

void Submitter::wait(QueueId queue, VkSemaphore semaphore) {
    for (const auto& [source, number] : carried_[semaphore]) {
        std::size_t& known = clocks_[hardware_[queue]][source];
        known = std::max(known, number);
    }
    const VkPipelineStageFlags everything = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    const VkSubmitInfo info{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                            .waitSemaphoreCount = 1,
                            .pWaitSemaphores = &semaphore,
                            .pWaitDstStageMask = &everything};
    require(vkQueueSubmit(hardware_[queue]->handle, 1, &info, VK_NULL_HANDLE), "vkQueueSubmit");
}

} // namespace fgsim::vulkan
