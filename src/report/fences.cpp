#include "report/fences.hpp"

#include "model/signal_index.hpp"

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

} // namespace

std::vector<Fence> fences_of(const Plan& plan, const Frame& frame) {
    const SignalIndex signals(plan, frame);
    IdVector<QueueId, std::vector<PassId>> latest;
    for (const auto& commands : plan.queues) {
        latest.add(latest_passes(commands));
    }
    const auto signaling_pass = [&](const Wait& wait) {
        const std::optional<SignalPosition> signal = signals.signal_for(wait);
        return signal ? latest[wait.queue][signal->command] : PassId();
    };

    std::vector<Fence> fences;
    for (const QueueId queue : plan.queues.ids()) {
        std::size_t unresolved = fences.size();
        for (const Command& command : plan.queues[queue]) {
            if (const auto* wait = command.as<Wait>()) {
                fences.push_back({.wait = *wait, .waiting_queue = queue, .pass_before_signal = signaling_pass(*wait)});
            } else if (const auto* run = command.as<RunPass>()) {
                for (; unresolved < fences.size(); ++unresolved) {
                    fences[unresolved].pass_after_wait = run->pass;
                }
            }
        }
    }
    return fences;
}

} // namespace fgsim
