#pragma once

#include <deque>
#include <optional>
#include <span>
#include <vector>

#include <fgsim/plan.hpp>
#include <fgsim/timing.hpp>

#include "analysis/analysis.hpp"

namespace fgsim {

/// A queue's commands from `first` on cannot start before `time`.
struct Release {
    std::size_t first = 0;
    Duration time{};
};
/// In the order of each queue's list.
using Releases = IdVector<QueueId, std::vector<Release>>;

/// All that decides a simulation's future, with times counted from its present. Equal ones have equal futures.
using Fingerprint = std::vector<std::int64_t>;

/// A device's queues, running one plan for frame after frame. The plan must be well formed.
class Gpu {
public:
    Gpu(const Frame& frame, const Analysis& analysis, const Plan& plan, const Device& device);

    /// Adds a frame behind the others. No release may lie in the past.
    void submit(Releases releases);
    /// Runs until the oldest frame ends, and gives its times, which count from the start of the first frame.
    Timing finish_frame();
    void add_to(Fingerprint& print) const;

private:
    /// The value and time of each signal so far.
    using Signals = IdVector<QueueId, std::vector<std::pair<std::uint64_t, Duration>>>;

    struct InFlight {
        Releases releases;
        Signals signals;
        std::size_t commands_left = 0;
        Timing timing;
    };

    /// Where one queue is in its list.
    struct Cursor {
        std::span<const Command> commands;
        std::vector<Duration> barrier_costs;
        /// Among the frames in flight; one past them while the queue has nothing to do.
        std::size_t frame = 0;
        std::size_t next = 0;
        std::size_t next_release = 0;
        /// Until when the command at `next` is known to be held back.
        std::optional<Duration> held_until;
        /// That command has begun, and ends when `work` has run out.
        bool started = false;
        bool contending = false;
        /// In thousandths of a nanosecond, so that a slowdown loses nothing to rounding.
        std::int64_t work = 0;
    };

    bool start_commands(QueueId queue);
    bool start(QueueId queue, InFlight& flight);
    std::optional<Duration> length_of(const Cursor& cursor) const;
    void finish(QueueId queue, InFlight& flight);
    bool pass_time();
    bool give_up_a_wait();
    void add_signals(const Signals& signals, Fingerprint& print) const;

    const Frame& frame_;
    const Analysis& analysis_;
    const Device& device_;
    IdVector<QueueId, Cursor> cursors_;
    std::deque<InFlight> flights_;
    /// Those of the frame that ended last.
    std::optional<Signals> old_signals_;
    Duration now_{};
};

} // namespace fgsim
