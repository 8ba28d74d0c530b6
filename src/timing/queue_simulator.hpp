#pragma once

#include <deque>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include <fgsim/plan.hpp>
#include <fgsim/timing.hpp>

#include "analysis/analysis.hpp"

namespace fgsim {

/// When the CPU submits part of a queue's list: the commands from index `first` on cannot start before `time`.
struct SubmitTime {
    std::size_t first = 0;
    Duration time{};
};
/// Each queue's submit times, in the order of its list.
using SubmitTimes = IdVector<QueueId, std::vector<SubmitTime>>;

/// All state that determines a simulation's future, with times relative to its current time. If a fingerprint repeats,
/// the simulation has entered a cycle.
using Fingerprint = std::vector<std::int64_t>;

/// Simulates a device's queues as they run the same plan frame after frame. The plan must be well formed.
class QueueSimulator {
public:
    QueueSimulator(const Frame& frame, const Analysis& analysis, const Plan& plan, const Device& device);

    /// Enqueues another frame. No submit time may be in the past. Without submit times, all commands are available at
    /// once.
    void submit(SubmitTimes submit_times);
    /// Runs until the oldest frame in flight ends, and returns its times, measured from the start of the first frame.
    Timing finish_frame();
    void append_state(Fingerprint& fingerprint) const;

private:
    /// For each queue, the time of each signal and present that has executed.
    using Signals = IdVector<QueueId, std::vector<Duration>>;

    /// A frame that has been enqueued and has not ended.
    struct FrameInFlight {
        SubmitTimes submit_times;
        Signals signals;
        std::size_t commands_left = 0;
        Timing timing;
    };

    /// What a command waits for.
    struct Blocker {
        /// Invalid if no signal ends the wait.
        QueueId queue;
        /// The index in that queue's `Signals`.
        std::size_t signal = 0;
        std::uint32_t frames_ago = 0;
        Duration latency{};
    };

    /// One queue's progress through its command list.
    struct Cursor {
        std::span<const Command> commands;
        std::vector<Duration> barrier_costs;
        /// By the index of the waiting command.
        std::map<std::size_t, Blocker> blockers;
        /// The index of the queue's frame in `in_flight_`, or one past the end while the queue has nothing to do.
        std::size_t frame = 0;
        std::size_t next = 0;
        std::size_t next_submit = 0;
        /// If the command at `next` is waiting to be submitted, the time at which it will be.
        std::optional<Duration> held_until;
        /// The command at `next` has started, and ends when `work` reaches zero.
        bool started = false;
        /// That command is a pass that competes with other queues for the shader cores.
        bool contending = false;
        /// The remaining work, in thousandths of a nanosecond so that a slowdown loses nothing to rounding.
        std::int64_t work = 0;
    };

    bool start_commands(QueueId queue);
    bool start(QueueId queue, FrameInFlight& in_flight);
    std::optional<Duration> next_duration(const Cursor& cursor) const;
    void finish(QueueId queue, FrameInFlight& in_flight);
    bool advance_time();
    bool skip_deadlocked_wait();
    void append_signals(const Signals& signals, Fingerprint& fingerprint) const;

    const Frame& frame_;
    const Analysis& analysis_;
    const Device& device_;
    IdVector<QueueId, Cursor> cursors_;
    std::deque<FrameInFlight> in_flight_;
    /// The signals of the frames that ended last, the latest first, for waits on earlier frames.
    std::deque<Signals> ended_;
    std::uint32_t remembered_frames_ = 1;
    Duration now_{};
};

} // namespace fgsim
