#pragma once

#include <optional>
#include <vector>

#include <fgsim/plan.hpp>

namespace fgsim {

/// A signal command in its queue's list.
struct SignalPosition {
    std::uint64_t value = 0;
    /// The index of the command in the list.
    std::size_t command = 0;
    /// How many signals come before it in the list.
    std::size_t ordinal = 0;
};

/// Matches the waits of a plan to its signals. The values that each queue signals must rise, as they do in any
/// well-formed plan.
class SignalIndex {
public:
    explicit SignalIndex(const Plan& plan);

    /// The signal that ends the wait: the first on `wait.queue` whose value is at least `wait.value`. If there is none,
    /// the wait never ends.
    std::optional<SignalPosition> signal_for(const Wait& wait) const;

private:
    IdVector<QueueId, std::vector<SignalPosition>> signals_;
};

} // namespace fgsim
