#include "report/fences.hpp"

#include <fmt/format.h>

#include "model/plan_queries.hpp"
#include "model/signal_index.hpp"
#include "timing/command_kinds.hpp"

namespace fgsim {
namespace {

/// For each command of a list, the last pass up to it. The id is invalid before the first pass.
std::vector<PassId> latest_passes(const std::vector<Command>& commands) {
    std::vector<PassId> passes;
    PassId latest;
    for (const Command& command : commands) {
        if (const auto* run = command.as<RunPass>()) {
            latest = run->pass;
        }
        passes.push_back(latest);
    }
    return passes;
}

/// Fills in what the wait itself says, and for a semaphore whether an acquire signals it.
Fence fence_of(const Outcome& outcome, const SignalIndex& signals, QueueId queue, std::size_t index) {
    const Plan& plan = outcome.run->plan;
    const Command& command = plan.queues[queue][index];
    if (const auto* wait = command.as<Wait>()) {
        return {.name = fmt::format("{} {}", outcome.device.queues[wait->queue].name, wait->value),
                .signaling_queue = wait->queue,
                .waiting_queue = queue,
                .frames_ago = frames_ago(*wait)};
    }
    const std::optional<AwaitedCommand> signal = signals.semaphore_signal_for(queue, index);
    if (const auto* acquire = (signal ? plan.queues[signal->queue][signal->command] : command).as<AcquireImage>()) {
        return {.name = outcome.frame.resources[acquire->resource].name,
                .waiting_queue = queue,
                .image = acquire->resource};
    }
    return {.name = plan.semaphores[awaited_semaphore(command)].name, .waiting_queue = queue};
}

} // namespace

std::vector<Fence> fences_of(const Outcome& outcome) {
    const Plan& plan = outcome.run->plan;
    const SignalIndex signals(plan, outcome.frame);
    IdVector<QueueId, std::vector<PassId>> latest;
    for (const auto& commands : plan.queues) {
        latest.add(latest_passes(commands));
    }

    std::vector<Fence> fences;
    for (const QueueId queue : plan.queues.ids()) {
        std::size_t unresolved = fences.size();
        for (std::size_t index = 0; index < plan.queues[queue].size(); ++index) {
            if (const auto* run = plan.queues[queue][index].as<RunPass>()) {
                for (; unresolved < fences.size(); ++unresolved) {
                    fences[unresolved].pass_after_wait = run->pass;
                }
            } else if (is_wait(plan.queues[queue][index])) {
                Fence& fence = fences.emplace_back(fence_of(outcome, signals, queue, index));
                if (const std::optional<AwaitedCommand> awaited = signals.awaited_by(queue, index)) {
                    fence.signaling_queue = awaited->queue;
                    fence.frames_ago = awaited->frames_ago;
                    fence.pass_before_signal = latest[awaited->queue][awaited->command];
                }
            }
        }
    }
    return fences;
}

} // namespace fgsim
