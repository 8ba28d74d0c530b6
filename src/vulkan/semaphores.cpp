#include "vulkan/semaphores.hpp"

#include "model/plan_queries.hpp"
#include "vulkan/substitutes.hpp"

namespace fgsim::vulkan {

Semaphores::Semaphores(const ReplayContext& context, Submitter& submitter)
    : context_(context), submitter_(submitter), signals_(context.plan, context.frame) {
    if (!context.plan.semaphores.empty()) {
        context.note_not_exercised("the reuse of binary semaphores: each wait had a new one");
    }
    for (const QueueId queue : context.plan.queues.ids()) {
        for (std::size_t index = 0; index < context.plan.queues[queue].size(); ++index) {
            const auto signal = signals_.awaited_by(queue, index);
            if (signal && context.plan.queues[queue][index].as<PresentImage>() == nullptr) {
                waiters_[{signal->queue, signal->command}].push_back({queue, index, signal->frames_ago});
            }
        }
    }
}

void Semaphores::signal(std::uint32_t frame, QueueId queue, std::size_t command, StageMask stages) {
    std::vector<VkSemaphore> semaphores;
    for (const AwaitedCommand& wait : waiters_[{queue, command}]) {
        Token& token = signaled_[{{wait.queue, wait.command}, std::uint64_t{frame} + wait.frames_ago}];
        if (context_.is_host(queue)) {
            continue;
        }
        if (context_.is_host(wait.queue)) {
            token.fence = submitter_.signal_fence(queue);
        } else {
            token.semaphore =
                context_.objects.make(vkCreateSemaphore, vkDestroySemaphore,
                                      VkSemaphoreCreateInfo{.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO});
            semaphores.push_back(token.semaphore);
        }
    }
    if (!semaphores.empty()) {
        submitter_.signal(queue, semaphores, stages_on_device(context_, stages));
    }
}

bool Semaphores::wait(std::uint32_t frame, QueueId queue, std::size_t command, StageMask stages) {
    if (const auto found = signaled_.find({{queue, command}, frame}); found != signaled_.end()) {
        if (found->second.fence != VK_NULL_HANDLE) {
            submitter_.wait_on_host(found->second.fence);
        } else if (found->second.semaphore != VK_NULL_HANDLE) {
            submitter_.wait(queue, found->second.semaphore, stages_on_device(context_, stages));
        }
        return true;
    }
    // There is no swapchain, so an acquire's semaphore counts as signaled.
    const auto signal = signals_.semaphore_signal_for(queue, command);
    if (signal && context_.plan.queues[signal->queue][signal->command].as<AcquireImage>() != nullptr) {
        return true;
    }
    const Command& waiting = context_.plan.queues[queue][command];
    const auto* timeline = waiting.as<Wait>();
    return frame < (timeline != nullptr ? frames_ago(*timeline) : waiting.as<WaitSemaphore>()->frames_ago);
}

} // namespace fgsim::vulkan
