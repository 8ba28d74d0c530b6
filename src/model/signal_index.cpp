#include "model/signal_index.hpp"

#include <algorithm>

namespace fgsim {

SignalIndex::SignalIndex(const Plan& plan) : signals_(plan.queues.size()) {
    for (const QueueId queue : plan.queues.ids()) {
        const std::vector<Command>& commands = plan.queues[queue];
        for (std::size_t index = 0; index < commands.size(); ++index) {
            if (const auto* signal = std::get_if<Signal>(&commands[index].action)) {
                signals_[queue].push_back({signal->value, index, signals_[queue].size()});
            }
        }
    }
}

std::optional<SignalPosition> SignalIndex::signal_for(const Wait& wait) const {
    if (!signals_.has(wait.queue)) {
        return std::nullopt;
    }
    const std::vector<SignalPosition>& signals = signals_[wait.queue];
    const auto found = std::ranges::lower_bound(signals, wait.value, {}, &SignalPosition::value);
    return found == signals.end() ? std::nullopt : std::optional(*found);
}

} // namespace fgsim
