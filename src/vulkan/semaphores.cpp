#include "vulkan/semaphores.hpp"

namespace fgsim::vulkan {

Semaphores::Semaphores(const ReplayContext& context, Submitter& submitter) : context_(context), submitter_(submitter) {
    IdVector<QueueId, std::map<std::uint64_t, const Signal*>> signals(context.device.queues.size());
    for (const QueueId queue : context.plan.queues.ids()) {
        for (const Command& command : context.plan.queues[queue]) {
            if (const auto* signal = std::get_if<Signal>(&command.action)) {
                signals[queue].emplace(signal->value, signal);
            }
        }
    }
    for (const std::vector<Command>& commands : context.plan.queues) {
        for (const Command& command : commands) {
            const auto* wait = std::get_if<Wait>(&command.action);
            if (wait != nullptr && signals[wait->queue].lower_bound(wait->value) != signals[wait->queue].end()) {
                waiters_[signals[wait->queue].lower_bound(wait->value)->second].push_back(wait);
            }
        }
    }
}

void Semaphores::signal(std::uint32_t frame, QueueId queue, const Signal& signal) {
    std::vector<VkSemaphore> semaphores;
    for (const Wait* wait : waiters_[&signal]) {
        semaphores.push_back(
            context_.objects.make(vkCreateSemaphore, vkDestroySemaphore,
                                  VkSemaphoreCreateInfo{.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO}));
        signaled_[{wait, frame + (wait->previous ? 1 : 0)}] = semaphores.back();
    }
    submitter_.signal(queue, semaphores);
}

bool Semaphores::wait(std::uint32_t frame, QueueId queue, const Wait& wait) {
    const auto found = signaled_.find({&wait, frame});
    if (found != signaled_.end()) {
        submitter_.wait(queue, found->second);
    }
    return found != signaled_.end() || (wait.previous && frame == 0);
}

} // namespace fgsim::vulkan
