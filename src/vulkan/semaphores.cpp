#include "vulkan/semaphores.hpp"

#include "model/signal_index.hpp"

namespace fgsim::vulkan {

Semaphores::Semaphores(const ReplayContext& context, Submitter& submitter) : context_(context), submitter_(submitter) {
    const SignalIndex signals(context.plan, context.frame);
    for (const std::vector<Command>& commands : context.plan.queues) {
        for (const Command& command : commands) {
            const auto* wait = command.as<Wait>();
            if (const auto signal = wait != nullptr ? signals.signal_for(*wait) : std::nullopt) {
                waiters_[&std::get<Signal>(context.plan.queues[wait->queue][signal->command].action)].push_back(wait);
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
