#pragma once

#include <optional>
#include <string>
#include <vector>

#include <fgsim/plan.hpp>
#include <fgsim/timing.hpp>

#include "analysis/analysis.hpp"

namespace fgsim {

using ThreadId = Id<struct ThreadTag>;

enum class CpuWork : std::uint8_t { Game, Render, Record, Translate, Submit };

/// One piece of work on a CPU thread.
struct CpuSpan {
    ThreadId thread;
    CpuWork work = CpuWork::Game;
    TimeSpan span;
    /// The pass that is recorded or translated.
    PassId pass;
    /// The queue that is submitted to.
    QueueId queue;
};

/// One frame of a sequence in which CPU and GPU work overlap. Times are measured from the start of the first frame.
struct PipelinedFrame {
    /// From the start of the game thread's work to the end of the GPU's.
    TimeSpan span;
    /// From the start of the render thread's work to its end, waits for task threads included.
    TimeSpan rendering;
    /// Work that takes no time is left out.
    std::vector<CpuSpan> cpu;
    Timing gpu;
};

/// How long a thread works per frame.
struct ThreadLoad {
    std::string name;
    Duration busy{};
};

enum class Bottleneck : std::uint8_t { None, Thread, TaskThreads, Queue, Recording, FramesInFlight, Fences };

/// The behavior of frames that run back to back. Times are per frame, averaged over the period.
struct SteadyState {
    FrameCpu settings;
    Pacing pacing;
    Duration worst_latency{};
    /// The number of frames after which the simulation repeats. If it is empty, no repeat was found, and the metrics
    /// are averages over the last frames.
    std::optional<std::size_t> period;
    std::size_t submissions = 0;
    IdVector<ThreadId, ThreadLoad> threads;
    /// How long each queue is busy per frame.
    IdVector<QueueId, Duration> queues;
    Bottleneck bottleneck = Bottleneck::None;
    /// For Bottleneck::Thread and Bottleneck::Queue.
    ThreadId limiting_thread;
    QueueId limiting_queue;
    /// For Bottleneck::FramesInFlight: the frame interval with many more frames in flight.
    Duration interval_with_more_frames{};
    /// A few consecutive frames, for a trace.
    std::vector<PipelinedFrame> frames;
};

/// Returns nothing for a frame with no `cpu` key. `single_frame` is the result of `simulate_queues` for the plan.
std::optional<SteadyState> simulate_steady_state(const Frame& frame, const Analysis& analysis, const Plan& plan,
                                                 const Device& device, const Timing& single_frame);

} // namespace fgsim
