#include "report/fences.hpp"

#include <map>

namespace fgsim {
namespace {

using PassBySignal = std::map<std::uint64_t, PassId>;

PassBySignal passes_before_signals(const std::vector<Command>& commands) {
    PassBySignal passes;
    PassId last;
    for (const Command& command : commands) {
        if (const auto* run = std::get_if<RunPass>(&command.action)) {
            last = run->pass;
        } else if (const auto* signal = std::get_if<Signal>(&command.action)) {
            passes.emplace(signal->value, last);
        }
    }
    return passes;
}

} // namespace

std::vector<Fence> fences_of(const Plan& plan) {
    IdVector<QueueId, PassBySignal> signals;
    for (const auto& commands : plan.queues) {
        signals.add(passes_before_signals(commands));
    }
    const auto signaling_pass = [&](const Wait& wait) {
        if (!signals.has(wait.queue)) {
            return PassId();
        }
        const auto signal = signals[wait.queue].lower_bound(wait.value);
        return signal == signals[wait.queue].end() ? PassId() : signal->second;
    };

    std::vector<Fence> fences;
    for (const QueueId queue : plan.queues.ids()) {
        std::size_t unresolved = fences.size();
        for (const Command& command : plan.queues[queue]) {
            if (const auto* wait = std::get_if<Wait>(&command.action)) {
                fences.push_back({.wait = *wait, .waiting_queue = queue, .pass_before_signal = signaling_pass(*wait)});
            } else if (const auto* run = std::get_if<RunPass>(&command.action)) {
                for (; unresolved < fences.size(); ++unresolved) {
                    fences[unresolved].pass_after_wait = run->pass;
                }
            }
        }
    }
    return fences;
}

} // namespace fgsim
