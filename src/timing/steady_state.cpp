// Finds the frame interval, the latency and the bottleneck when frames run back to back.
//
// The CPU threads and the GPU queues are simulated together, frame after frame. The simulation is deterministic, so
// once its state repeats it is periodic. Brent's cycle detection finds the period, and the metrics are averages over
// one period.
//
// Example: per frame, the game thread takes 8 ms, the render thread 3 ms, the GPU 5 ms, and all else nothing. A frame
// then ends every 8 ms, which is the interval, and 16 ms after it began, which is the latency. The game thread is busy
// for the whole interval, so it is the bottleneck.

#include "timing/steady_state.hpp"

#include <algorithm>
#include <deque>

#include "support/limits.hpp"
#include "timing/thread_simulator.hpp"

namespace fgsim {
namespace {

/// The search for a cycle simulates about this many commands and passes, but between `min_frames` and `max_frames`.
constexpr std::size_t search_steps = 2'000'000;
constexpr std::size_t min_frames = 64;
constexpr std::size_t max_frames = 20'000;
/// This many frames are enough for a trace to show every stage working at once.
constexpr std::size_t kept_frames = 4;

struct SteadyStateInputs {
    const Frame& frame;
    const Analysis& analysis;
    const Plan& plan;
    const Device& device;
    std::vector<Submission> submissions;
};

/// Simulates the CPU threads and the GPU together. The CPU cannot start to render a frame until the frame
/// `frames_in_flight` before it has ended, so the two simulators can take turns, and neither has to roll back.
class FramePipeline {
public:
    FramePipeline(const SteadyStateInputs& inputs, const FrameCpu& settings)
        : threads_(settings, inputs.submissions, inputs.device),
          gpu_(inputs.frame, inputs.analysis, inputs.plan, inputs.device),
          frames_in_flight_(settings.frames_in_flight) {}

    PipelinedFrame finish_frame() {
        while (in_flight_.size() < frames_in_flight_) {
            gpu_.submit(threads_.run_frame(now_, in_flight_.emplace_back()));
        }
        PipelinedFrame frame = std::move(in_flight_.front());
        in_flight_.pop_front();
        frame.gpu = gpu_.finish_frame();
        now_ = frame.span.end = std::max(frame.span.end, frame.gpu.frame);
        return frame;
    }

    Fingerprint fingerprint() const {
        Fingerprint state;
        threads_.append_state(state, now_);
        gpu_.append_state(state);
        for (const PipelinedFrame& frame : in_flight_) {
            state.insert(state.end(), {(frame.span.start - now_).count(), (frame.span.end - now_).count()});
        }
        return state;
    }

    const ThreadSimulator& threads() const { return threads_; }
    Duration now() const { return now_; }
    std::size_t frames_in_flight() const { return frames_in_flight_; }

private:
    ThreadSimulator threads_;
    QueueSimulator gpu_;
    std::size_t frames_in_flight_;
    std::deque<PipelinedFrame> in_flight_;
    Duration now_{};
};

std::size_t max_simulated_frames(const SteadyStateInputs& inputs) {
    std::size_t steps = inputs.frame.passes.size() + 1;
    for (const std::vector<Command>& commands : inputs.plan.queues) {
        steps += commands.size();
    }
    return std::clamp(search_steps / steps, min_frames, max_frames);
}

/// Runs until the state repeats, and returns the period, or nothing after `frame_limit` frames. Brent's algorithm keeps
/// one earlier state to compare with, and replaces it at doubling intervals.
std::optional<std::size_t> find_period(FramePipeline& pipeline, std::size_t frame_limit) {
    Fingerprint kept;
    std::size_t kept_at = 0;
    for (std::size_t count = 1; count <= frame_limit; ++count) {
        pipeline.finish_frame();
        Fingerprint state = pipeline.fingerprint();
        if (state == kept) {
            // Skip the frames in flight, because they began before the cycle was detected.
            for (std::size_t left = pipeline.frames_in_flight(); left > 0; --left) {
                pipeline.finish_frame();
            }
            return count - kept_at;
        }
        if (count >= 2 * kept_at) {
            kept = std::move(state);
            kept_at = count;
        }
    }
    return std::nullopt;
}

struct SteadyStateMeasurement {
    SteadyState state;
    /// The render thread's time on one frame, with its waits for task threads.
    Duration rendering{};
};

void add_frame(const PipelinedFrame& frame, SteadyStateMeasurement& sums) {
    SteadyState& state = sums.state;
    state.pacing.latency += frame.span.end - frame.span.start;
    state.worst_latency = std::max(state.worst_latency, frame.span.end - frame.span.start);
    sums.rendering += frame.rendering.end - frame.rendering.start;
    for (const CpuSpan& work : frame.cpu) {
        state.threads[work.thread].busy += work.span.end - work.span.start;
    }
    for (const QueueId queue : state.queues.ids()) {
        state.queues[queue] += frame.gpu.queues[queue].busy;
    }
}

void divide_by_frames(SteadyStateMeasurement& sums, Duration::rep frames) {
    sums.rendering /= frames;
    sums.state.pacing.interval /= frames;
    sums.state.pacing.latency /= frames;
    for (ThreadLoad& thread : sums.state.threads) {
        thread.busy /= frames;
    }
    for (Duration& busy : sums.state.queues) {
        busy /= frames;
    }
}

SteadyStateMeasurement measure(const SteadyStateInputs& inputs, const FrameCpu& settings) {
    FramePipeline pipeline(inputs, settings);
    const std::size_t frame_limit = max_simulated_frames(inputs);
    SteadyStateMeasurement result{
        {.settings = settings, .period = find_period(pipeline, frame_limit), .submissions = inputs.submissions.size()}};
    SteadyState& state = result.state;
    state.queues.resize(inputs.device.queues.size());
    while (state.threads.size() < pipeline.threads().count()) {
        state.threads.add({pipeline.threads().name(ThreadId(state.threads.size()))});
    }
    const Duration start = pipeline.now();
    const std::size_t frames = state.period.value_or(frame_limit / 4);
    for (std::size_t count = 0; count < frames; ++count) {
        add_frame(pipeline.finish_frame(), result);
    }
    state.pacing.interval = pipeline.now() - start;
    divide_by_frames(result, static_cast<Duration::rep>(frames));
    while (state.frames.size() < kept_frames) {
        state.frames.push_back(pipeline.finish_frame());
    }
    return result;
}

bool nearly_fills(Duration part, Duration interval) {
    return part >= interval - interval / 100;
}

void find_bottleneck(const SteadyStateInputs& inputs, SteadyStateMeasurement& measured) {
    SteadyState& state = measured.state;
    const auto thread = std::ranges::max_element(state.threads, {}, &ThreadLoad::busy);
    const auto queue = std::ranges::max_element(state.queues);
    if (nearly_fills(*queue, state.pacing.interval) && *queue >= thread->busy) {
        state.bottleneck = Bottleneck::Queue;
        state.limiting_queue = QueueId(static_cast<std::size_t>(queue - state.queues.begin()));
    } else if (nearly_fills(thread->busy, state.pacing.interval)) {
        state.limiting_thread = ThreadId(static_cast<std::size_t>(thread - state.threads.begin()));
        const bool is_task = ThreadSimulator(state.settings, {}, inputs.device).is_task(state.limiting_thread);
        state.bottleneck = is_task ? Bottleneck::TaskThreads : Bottleneck::Thread;
    } else if (nearly_fills(measured.rendering, state.pacing.interval)) {
        state.bottleneck = Bottleneck::Recording;
    } else {
        // No thread or queue is busy all the time. If more frames in flight shorten the interval, their number is the
        // bottleneck. Otherwise the fences are.
        FrameCpu more_in_flight = state.settings;
        more_in_flight.frames_in_flight += limits::frames_in_flight;
        state.interval_with_more_frames = measure(inputs, more_in_flight).state.pacing.interval;
        const bool same = nearly_fills(state.interval_with_more_frames, state.pacing.interval);
        state.bottleneck = same ? Bottleneck::Fences : Bottleneck::FramesInFlight;
    }
}

} // namespace

std::optional<SteadyState> simulate_steady_state(const Frame& frame, const Analysis& analysis, const Plan& plan,
                                                 const Device& device, const Timing& single_frame) {
    if (!has_cpu_model(frame)) {
        return std::nullopt;
    }
    const SteadyStateInputs inputs{frame, analysis, plan, device, find_submissions(frame, plan, device, single_frame)};
    SteadyStateMeasurement measured = measure(inputs, frame.cpu.value_or(FrameCpu()));
    if (measured.state.pacing.interval != Duration::zero()) {
        find_bottleneck(inputs, measured);
    }
    return std::move(measured.state);
}

} // namespace fgsim
