#pragma once

#include <functional>

#include "diagnostics/collector.hpp"
#include "rhi/indexed_plan.hpp"

namespace fgsim::rhi {

/// The happens-before order that a plan's signals and waits give, over all replayed frames.
class Timeline {
public:
    /// Reports each wait that can never end, and goes on without it.
    Timeline(const Program& program, DiagnosticCollector& collector);

    /// One order in which a frame's commands can run.
    const std::vector<CommandId>& order() const { return order_; }
    std::uint32_t rank(CommandId id) const { return ranks_[id]; }
    bool is_listed_before(Moment left, Moment right) const {
        return std::pair(left.frame, rank(left.command)) < std::pair(right.frame, rank(right.command));
    }

    /// A chain of signals and waits leads from the end of one to the start of the other.
    bool fenced(Moment earlier, Moment later) const {
        return clocks_[slot(later) + program_.queue(earlier.command).index()] >= time(earlier);
    }
    /// `fenced`, or earlier in the same list.
    bool precedes(Moment earlier, Moment later) const {
        return program_.queue(earlier.command) == program_.queue(later.command) ? earlier < later
                                                                                : fenced(earlier, later);
    }
    /// `fenced`, and remembers that the plan depends on it.
    bool require(Moment earlier, Moment later);

    /// Whether a wait that was given up on might have ordered it.
    bool follows_deadlock(Moment moment) const;
    std::span<const CommandId> signals(QueueId queue) const { return signals_[queue]; }

    /// Takes the wait out if all that was required still holds without it.
    bool try_without(CommandId wait);
    const std::vector<CommandId>& waits() const { return waits_; }

private:
    /// The stretch of a list from its start, or from a wait, to the next wait.
    using Epoch = Id<struct EpochTag>;
    /// A number of commands from the start of the first frame, on one queue.
    using Time = std::uint32_t;

    Time time(Moment moment) const;
    std::size_t slot(std::uint32_t frame, Epoch epoch) const {
        return (frame * epoch_count_ + epoch.index()) * queues_;
    }
    std::size_t slot(Moment moment) const { return slot(moment.frame, epochs_[moment.command]); }

    void match_waits(DiagnosticCollector& collector);
    void find_order(DiagnosticCollector& collector);
    void break_loop(const IdVector<QueueId, CommandId>& heads, DiagnosticCollector& collector);
    void give_up(CommandId wait);
    /// Works out the clocks from a wait on. `changing` sees each entry first, and stops the work by returning false.
    bool wind_clocks(std::uint32_t first_frame, std::size_t first_wait,
                     const std::function<bool(std::size_t, Time)>& changing);

    const Program& program_;
    std::size_t queues_;
    std::size_t epoch_count_ = 0;
    IdVector<CommandId, Epoch> epochs_;
    IdVector<QueueId, Epoch> last_epochs_;
    IdVector<QueueId, std::vector<CommandId>> signals_;
    /// The signal that ends each wait.
    IdVector<CommandId, CommandId> sources_;
    std::vector<CommandId> given_up_;
    std::vector<CommandId> order_;
    IdVector<CommandId, std::uint32_t> ranks_;
    std::vector<CommandId> waits_;
    /// For each frame, epoch and queue: how far that queue is known to be, and how far it must be.
    std::vector<Time> clocks_;
    std::vector<Time> required_;
};

} // namespace fgsim::rhi
