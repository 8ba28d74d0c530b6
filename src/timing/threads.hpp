#pragma once

#include "model/cpu_costs.hpp"
#include "timing/queue_simulator.hpp"
#include "timing/steady_state.hpp"

namespace fgsim {

/// A stretch of one queue's list that is handed over at once: waits, then work, then signals.
struct Submission {
    QueueId queue;
    std::size_t first = 0;
    std::vector<std::pair<PassId, ListCost>> lists;
    /// When the GPU gets past its waits in a frame alone.
    Duration needed{};
};

/// In the order that the GPU needs them.
std::vector<Submission> find_submissions(const Frame& frame, const Plan& plan, const Device& device,
                                         const Timing& alone);

/// The CPU's threads, working through frame after frame.
class Threads {
public:
    static constexpr ThreadId game{0};
    static constexpr ThreadId render{1};

    Threads(const FrameCpu& settings, std::span<const Submission> submissions, const Device& device);

    /// Runs the next frame, whose render work may start at `allowed`. Fills in all of `frame` but its GPU side.
    Releases run_frame(Duration allowed, PipelinedFrame& frame);
    void add_to(Fingerprint& print, Duration now) const;

    std::size_t count() const { return free_.size(); }
    std::string name(ThreadId thread) const;
    bool is_task(ThreadId thread) const { return thread > render && thread != submitter_; }

private:
    /// Does the work once it is `ready` and its thread is free. Returns its end.
    Duration run(CpuSpan work, Duration ready, Duration length, PipelinedFrame& frame);
    ThreadId next_recorder(Duration ready) const;

    FrameCpu settings_;
    std::span<const Submission> submissions_;
    const Device& device_;
    /// When each thread's work so far ends: game, render, tasks, RHI.
    IdVector<ThreadId, Duration> free_;
    ThreadId submitter_;
    /// When the render thread finished the frame before its last.
    Duration game_allowed_{};
};

} // namespace fgsim
