#pragma once

#include "model/cpu_costs.hpp"
#include "timing/queue_simulator.hpp"
#include "timing/steady_state.hpp"

namespace fgsim {

/// A range of one queue's commands that the CPU submits at once: waits, then work, then signals.
struct Submission {
    QueueId queue;
    /// The index of its first command.
    std::size_t first = 0;
    /// The CPU cost of each pass's command list.
    std::vector<std::pair<PassId, ListCost>> lists;
    /// When the GPU gets past its waits, in the simulation of a single frame.
    Duration needed{};
};

/// Splits the lists of the GPU's queues into submissions, sorted by when the GPU needs them.
std::vector<Submission> find_submissions(const Frame& frame, const Plan& plan, const Device& device,
                                         const Timing& single_frame);

/// Simulates CPU threads like Unreal's, frame after frame: the game thread, the render thread, the task threads that
/// record command lists, and the RHI thread that translates and submits them.
class ThreadSimulator {
public:
    static constexpr ThreadId game{0};
    static constexpr ThreadId render{1};

    ThreadSimulator(const FrameCpu& settings, std::span<const Submission> submissions, const Device& device);

    /// Simulates the next frame, whose render thread work may start at `allowed`. Fills in the CPU side of `frame`, and
    /// returns the times of its submissions.
    SubmitTimes run_frame(Duration allowed, PipelinedFrame& frame);
    void append_state(Fingerprint& fingerprint, Duration now) const;

    std::size_t count() const { return free_at_.size(); }
    std::string name(ThreadId thread) const;
    bool is_task(ThreadId thread) const { return thread > render && thread != submitter_; }

private:
    /// Runs the work as soon as it is `ready` and its thread is free, and returns its end time.
    Duration run(CpuSpan work, Duration ready, Duration length, PipelinedFrame& frame);
    ThreadId next_recorder(Duration ready) const;

    FrameCpu settings_;
    std::span<const Submission> submissions_;
    const Device& device_;
    /// When each thread finishes its work so far. The order is game, render, tasks, RHI.
    IdVector<ThreadId, Duration> free_at_;
    /// The RHI thread, or the render thread if there is none.
    ThreadId submitter_;
    /// When the game thread may start the next frame: once the render thread has finished the frame two before it.
    Duration game_allowed_{};
};

} // namespace fgsim
