#include "report/json/trace.hpp"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "model/describe.hpp"
#include "model/keywords.hpp"
#include "model/plan_queries.hpp"
#include "pipeline/measure.hpp"
#include "report/command_phrases.hpp"
#include "report/fences.hpp"
#include "report/json/json_value.hpp"
#include "report/report_helpers.hpp"
#include "support/utf8.hpp"

namespace fgsim {
namespace {

/// The processes in the trace: the GPU for one frame alone, then the CPU and the GPU in the steady state.
enum class TraceProcess : std::uint8_t { SingleFrame = 1, Cpu, Gpu };

/// One row of the trace viewer: a GPU queue or a CPU thread.
struct TraceTrack {
    TraceProcess process = TraceProcess::SingleFrame;
    std::size_t index = 0;
};

/// Writes the trace's events. Each event is serialized as soon as it is made, because one JSON tree for the whole trace
/// takes more time and memory.
class TraceWriter {
public:
    explicit TraceWriter(const Outcome& outcome)
        : outcome_(outcome), frame_(outcome.frame), run_(*outcome.run), fences_(fences_of(outcome)),
          critical_(chain_set(run_, run_.timing.critical_passes)), limiting_(limiting_set(run_)) {}

    std::string text() {
        add_gpu(TraceProcess::SingleFrame, "GPU, one frame alone", {&run_.timing});
        if (run_.steady && !run_.steady->frames.empty()) {
            add_steady_state(*run_.steady);
        }
        return fmt::format("{{\"displayTimeUnit\": \"ns\", \"traceEvents\": [\n{}\n]}}\n", fmt::join(events_, ",\n"));
    }

private:
    /// Starts an event. Trace viewers need a thread id to be unique across processes, so the id includes the process.
    static JsonValue make_event(std::string_view phase, std::string_view name, TraceTrack track) {
        const auto process = static_cast<std::size_t>(track.process);
        JsonValue event;
        event["ph"] = phase;
        event["name"] = repair_utf8(name);
        event["pid"] = process;
        event["tid"] = 10 * (track.index + 1) + process;
        return event;
    }

    JsonValue timestamp(Duration time) const { return to_microseconds(time + shift_); }

    void add_name(std::string_view kind, TraceTrack track, std::string_view name) {
        JsonValue event = make_event("M", kind, track);
        event["args"]["name"] = repair_utf8(name);
        events_.push_back(json_text(event));
    }

    void add_slice(TraceTrack track, std::string_view category, std::string_view name, TimeSpan span,
                   JsonValue args = JsonValue::object()) {
        if (track.process != TraceProcess::SingleFrame) {
            args["frame"] = frame_number_;
        }
        JsonValue event = make_event("X", name, track);
        event["cat"] = category;
        event["ts"] = timestamp(span.start);
        event["dur"] = to_microseconds(span.end - span.start);
        event["args"] = std::move(args);
        events_.push_back(json_text(event));
    }

    void add_gpu(TraceProcess process, std::string_view name, const std::vector<const Timing*>& frames) {
        add_name("process_name", {process}, name);
        for (const QueueId queue : outcome_.device.queues.ids()) {
            add_name("thread_name", {process, queue.index()}, outcome_.device.queues[queue].name);
        }
        for (frame_number_ = 1; frame_number_ <= frames.size(); ++frame_number_) {
            const Timing& timing = *frames[frame_number_ - 1];
            add_passes(process, timing);
            for (const QueueId queue : run_.plan.queues.ids()) {
                add_barriers({process, queue.index()}, run_.plan.queues[queue], timing.queues[queue].commands);
            }
            for (const Fence& fence : fences_) {
                if (fence.frames_ago < frame_number_) {
                    add_fence(process, fence, *frames[frame_number_ - 1 - fence.frames_ago], timing);
                }
            }
        }
        add_live_bytes(process, frames);
    }

    void add_passes(TraceProcess process, const Timing& timing) {
        for (const PassId id : timing.order) {
            const Pass& pass = frame_.passes[id];
            const PassTiming& time = *timing.passes[id];
            JsonValue args;
            args["type"] = keyword(pass.type);
            args["cost_us"] = to_microseconds(time.cost);
            if (time.estimated) {
                args["estimated"] = true;
            }
            if (critical_[id]) {
                args["critical_path"] = true;
            }
            if (limiting_[id]) {
                args["limiting_chain"] = true;
            }
            if (!pass.scope.empty()) {
                args["scope"] = repair_utf8(pass.scope);
            }
            add_slice({process, time.queue.index()}, "pass", pass.name, time.span, std::move(args));
        }
    }

    void add_barriers(TraceTrack track, std::span<const Command> commands, std::span<const TimeSpan> spans) {
        for (std::size_t first = 0; first < commands.size(); ++first) {
            if (commands[first].extension && !is_single_barrier(commands[first])) {
                add_other_command(track, commands[first], spans[first]);
                continue;
            }
            std::vector<std::string> batch;
            for (std::size_t next = first; next < commands.size() && starts_barrier_batch(commands, first); ++next) {
                if (!is_single_barrier(commands[next])) {
                    break;
                }
                batch.push_back(repair_utf8(single_barrier_text(commands[next], frame_)));
            }
            if (!batch.empty()) {
                add_slice(track, "barriers", pluralize(batch.size(), "barrier"),
                          {spans[first].start, spans[first + batch.size() - 1].end}, {{"barriers", batch}});
            }
        }
    }

    /// A pipeline barrier is a batch. Signals and waits are drawn as fences, and the rest as markers.
    void add_other_command(TraceTrack track, const Command& command, TimeSpan span) {
        if (const auto* call = command.as<PipelineBarrier>()) {
            std::vector<std::string> batch;
            batch.reserve(call->barriers.size());
            for (const MaskedBarrier& barrier : call->barriers) {
                batch.push_back(repair_utf8(masked_barrier_text(barrier, frame_, outcome_.device)));
            }
            JsonValue args = {{"barriers", batch}};
            if (!call->event.empty()) {
                args["event"] = repair_utf8(call->event);
            }
            add_slice(track, "barriers", pluralize(batch.size(), "barrier"), span, std::move(args));
        } else if (command.as<SignalSemaphore>() == nullptr && command.as<WaitSemaphore>() == nullptr) {
            add_slice(track, "command", command_phrase(command, frame_, run_.plan, outcome_.device), span);
        }
    }

    /// Returns a time inside the slice to which one end of a flow arrow attaches. That slice is the pass or, if there
    /// is no pass, an empty marker slice that this function adds.
    Duration flow_anchor(TraceTrack track, const Timing& timing, PassId pass, std::string_view marker,
                         Duration marker_time) {
        if (pass.valid() && timing.passes[pass]) {
            const TimeSpan span = timing.passes[pass]->span;
            return span.start + (span.end - span.start) / 2;
        }
        add_slice(track, "fence", marker, {marker_time, marker_time});
        return marker_time;
    }

    void add_fence(TraceProcess process, const Fence& fence, const Timing& signaling, const Timing& waiting) {
        if (!signaling.queues.has(fence.signaling_queue) || signaling.queues[fence.signaling_queue].commands.empty()) {
            return;
        }
        const TraceTrack from{process, fence.signaling_queue.index()};
        const TraceTrack to{process, fence.waiting_queue.index()};
        const Duration start = flow_anchor(from, signaling, fence.pass_before_signal, "start of the list",
                                           signaling.queues[fence.signaling_queue].commands.front().start);
        const Duration end = flow_anchor(to, waiting, fence.pass_after_wait, "end of the list",
                                         waiting.queues[fence.waiting_queue].commands.back().end);
        const std::size_t id = events_.size();
        const auto flow_event = [&](std::string_view phase, TraceTrack track, Duration time) {
            JsonValue event = make_event(phase, fence.name, track);
            event["cat"] = "fence";
            event["id"] = id;
            event["ts"] = timestamp(time);
            return event;
        };
        events_.push_back(json_text(flow_event("s", from, start)));
        JsonValue finish = flow_event("f", to, end);
        finish["bp"] = "e"; // Binds the arrow to the enclosing slice, and not to the next one.
        events_.push_back(json_text(finish));
    }

    /// Adds the counter of live bytes. A transient is live from the start of its first use to the end of its last.
    void add_live_bytes(TraceProcess process, const std::vector<const Timing*>& frames) {
        std::map<Duration, Bytes> changes;
        for (const Timing* timing : frames) {
            const auto lifetimes = find_use_spans(*outcome_.analysis, *timing);
            for (const ResourceId id : frame_.resources.ids()) {
                if (lifetimes[id] && takes_heap_memory(frame_.resources[id])) {
                    const Bytes bytes = planned_bytes(run_.plan, *outcome_.analysis, id);
                    changes[timing->passes[lifetimes[id]->first]->span.start] += bytes;
                    changes[timing->passes[lifetimes[id]->last]->span.end] -= bytes;
                }
            }
        }
        Bytes live = 0;
        for (const auto& [time, change] : changes) {
            live += change;
            JsonValue sample = make_event("C", "live transients", {process});
            sample["ts"] = timestamp(time);
            sample["args"]["bytes"] = live;
            events_.push_back(json_text(sample));
        }
    }

    std::string work_name(const CpuSpan& work) const {
        switch (work.work) {
        case CpuWork::Game: return "game";
        case CpuWork::Render: return "render";
        case CpuWork::Record: return "record " + frame_.passes[work.pass].name;
        case CpuWork::Translate: return "translate " + frame_.passes[work.pass].name;
        case CpuWork::Submit: return "submit to " + outcome_.device.queues[work.queue].name;
        }
        return {};
    }

    /// The steady state is shifted to begin where the single frame ends, so that the two do not seem to run
    /// concurrently.
    void add_steady_state(const SteadyState& steady) {
        shift_ = run_.timing.frame - steady.frames.front().span.start;
        add_name("process_name", {TraceProcess::Cpu}, "CPU, steady state");
        for (const ThreadId thread : steady.threads.ids()) {
            add_name("thread_name", {TraceProcess::Cpu, thread.index()}, steady.threads[thread].name);
        }
        std::vector<const Timing*> timings;
        for (const PipelinedFrame& frame : steady.frames) {
            timings.push_back(&frame.gpu);
            frame_number_ = timings.size();
            for (const CpuSpan& work : frame.cpu) {
                add_slice({TraceProcess::Cpu, work.thread.index()}, "cpu", work_name(work), work.span);
            }
        }
        add_gpu(TraceProcess::Gpu, "GPU, steady state", timings);
    }

    const Outcome& outcome_;
    const Frame& frame_;
    const MeasuredPlan& run_;
    std::vector<Fence> fences_;
    PassSet critical_;
    PassSet limiting_;
    Duration shift_{};
    std::size_t frame_number_ = 1;
    std::vector<std::string> events_;
};

} // namespace

std::string trace_json(const Outcome& outcome) {
    return TraceWriter(outcome).text();
}

} // namespace fgsim
