#include "timing/steady_state.hpp"

#include <algorithm>
#include <deque>

#include "support/limits.hpp"
#include "timing/threads.hpp"

namespace fgsim {
namespace {

/// The search for a repeat ends after about this many commands and passes, within these numbers of frames.
constexpr std::size_t search_steps = 2'000'000;
constexpr std::size_t min_frames = 64;
constexpr std::size_t max_frames = 20'000;
/// Enough for a trace to show every stage at work at once.
constexpr std::size_t kept_frames = 4;

struct Inputs {
    const Frame& frame;
    const Analysis& analysis;
    const Plan& plan;
    const Device& device;
    std::vector<Submission> submissions;
};

/// Threads and GPU together. The CPU cannot begin a frame until the one `frames_in_flight` before it has ended, so the
/// two can take turns, and neither has to undo anything.
class Machine {
public:
    Machine(const Inputs& inputs, const FrameCpu& settings)
        : threads_(settings, inputs.submissions, inputs.device),
          gpu_(inputs.frame, inputs.analysis, inputs.plan, inputs.device), depth_(settings.frames_in_flight) {}

    PipelinedFrame finish_frame() {
        while (flights_.size() < depth_) {
            gpu_.submit(threads_.run_frame(now_, flights_.emplace_back()));
        }
        PipelinedFrame frame = std::move(flights_.front());
        flights_.pop_front();
        frame.gpu = gpu_.finish_frame();
        now_ = frame.span.end = std::max(frame.span.end, frame.gpu.frame);
        return frame;
    }

    Fingerprint fingerprint() const {
        Fingerprint print;
        threads_.add_to(print, now_);
        gpu_.add_to(print);
        for (const PipelinedFrame& frame : flights_) {
            print.insert(print.end(), {(frame.span.start - now_).count(), (frame.span.end - now_).count()});
        }
        return print;
    }

    const Threads& threads() const { return threads_; }
    Duration now() const { return now_; }
    std::size_t depth() const { return depth_; }

private:
    Threads threads_;
    Gpu gpu_;
    std::size_t depth_;
    std::deque<PipelinedFrame> flights_;
    Duration now_{};
};

std::size_t frame_budget(const Inputs& inputs) {
    std::size_t steps = inputs.frame.passes.size() + 1;
    for (const std::vector<Command>& commands : inputs.plan.queues) {
        steps += commands.size();
    }
    return std::clamp(search_steps / steps, min_frames, max_frames);
}

/// Brent's way to find a cycle: it keeps one earlier state, and replaces it at doubling distances.
std::optional<std::size_t> settle(Machine& machine, std::size_t budget) {
    Fingerprint kept;
    std::size_t kept_at = 0;
    for (std::size_t count = 1; count <= budget; ++count) {
        machine.finish_frame();
        Fingerprint print = machine.fingerprint();
        if (print == kept) {
            // The frames that are in flight began before the repeat.
            for (std::size_t left = machine.depth(); left > 0; --left) {
                machine.finish_frame();
            }
            return count - kept_at;
        }
        if (count >= 2 * kept_at) {
            kept = std::move(print);
            kept_at = count;
        }
    }
    return std::nullopt;
}

struct Measured {
    SteadyState state;
    /// The render thread's time on one frame, with its waits for task threads.
    Duration rendering{};
};

void add_frame(const PipelinedFrame& frame, Measured& sums) {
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

void take_means(Measured& sums, Duration::rep frames) {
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

Measured measure(const Inputs& inputs, const FrameCpu& settings) {
    Machine machine(inputs, settings);
    const std::size_t budget = frame_budget(inputs);
    Measured result{
        {.settings = settings, .period = settle(machine, budget), .submissions = inputs.submissions.size()}};
    SteadyState& state = result.state;
    state.queues.resize(inputs.device.queues.size());
    while (state.threads.size() < machine.threads().count()) {
        state.threads.add({machine.threads().name(ThreadId(state.threads.size()))});
    }
    const Duration start = machine.now();
    const std::size_t frames = state.period.value_or(budget / 4);
    for (std::size_t count = 0; count < frames; ++count) {
        add_frame(machine.finish_frame(), result);
    }
    state.pacing.interval = machine.now() - start;
    take_means(result, static_cast<Duration::rep>(frames));
    while (state.frames.size() < kept_frames) {
        state.frames.push_back(machine.finish_frame());
    }
    return result;
}

bool nearly_fills(Duration part, Duration interval) {
    return part >= interval - interval / 100;
}

void find_bottleneck(const Inputs& inputs, Measured& measured) {
    SteadyState& state = measured.state;
    const auto thread = std::ranges::max_element(state.threads, {}, &ThreadLoad::busy);
    const auto queue = std::ranges::max_element(state.queues);
    if (nearly_fills(*queue, state.pacing.interval) && *queue >= thread->busy) {
        state.bottleneck = Bottleneck::Queue;
        state.limiting_queue = QueueId(static_cast<std::size_t>(queue - state.queues.begin()));
    } else if (nearly_fills(thread->busy, state.pacing.interval)) {
        state.limiting_thread = ThreadId(static_cast<std::size_t>(thread - state.threads.begin()));
        const bool is_task = Threads(state.settings, {}, inputs.device).is_task(state.limiting_thread);
        state.bottleneck = is_task ? Bottleneck::TaskThreads : Bottleneck::Thread;
    } else if (nearly_fills(measured.rendering, state.pacing.interval)) {
        state.bottleneck = Bottleneck::Recording;
    } else {
        // Nothing is at work all the time. Which kind of waiting is to blame shows when one of them is lifted.
        FrameCpu deeper = state.settings;
        deeper.frames_in_flight += limits::frames_in_flight;
        state.unhindered_interval = measure(inputs, deeper).state.pacing.interval;
        const bool same = nearly_fills(state.unhindered_interval, state.pacing.interval);
        state.bottleneck = same ? Bottleneck::Fences : Bottleneck::FramesInFlight;
    }
}

} // namespace

std::optional<SteadyState> simulate_steady_state(const Frame& frame, const Analysis& analysis, const Plan& plan,
                                                 const Device& device, const Timing& alone) {
    if (!has_cpu_model(frame)) {
        return std::nullopt;
    }
    const Inputs inputs{frame, analysis, plan, device, find_submissions(frame, plan, device, alone)};
    Measured measured = measure(inputs, frame.cpu.value_or(FrameCpu()));
    if (measured.state.pacing.interval != Duration::zero()) {
        find_bottleneck(inputs, measured);
    }
    return std::move(measured.state);
}

} // namespace fgsim
