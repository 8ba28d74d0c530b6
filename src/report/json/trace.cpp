#include "report/json/trace.hpp"

#include <algorithm>
#include <map>

#include "model/describe.hpp"
#include "model/keywords.hpp"
#include "model/plan_queries.hpp"
#include "pipeline/measure.hpp"
#include "report/facts.hpp"
#include "report/fences.hpp"
#include "yaml/inline_writer.hpp"

namespace fgsim {
namespace {

enum class Process : std::uint8_t { Alone = 1, Cpu, Gpu };

struct Track {
    Process process = Process::Alone;
    std::size_t index = 0;
};

InlineMap object() {
    return InlineMap(Syntax::Json);
}

std::string barrier_text(const Barrier& barrier, const Frame& frame) {
    const std::string_view half = barrier.split == Split::Begin ? " (begins)" : " (ends)";
    return fmt::format("{}: {} to {}{}", describe(frame.resources[barrier.resource], barrier.range, barrier.previous),
                       describe(barrier.from), describe(barrier.to), barrier.split == Split::Whole ? "" : half);
}

class Trace {
public:
    explicit Trace(const Outcome& outcome)
        : outcome_(outcome), frame_(outcome.frame), run_(*outcome.run), fences_(fences_of(run_.plan)),
          critical_(critical_set(run_.timing)) {}

    std::string text() {
        add_gpu(Process::Alone, "GPU, one frame alone", {&run_.timing});
        if (run_.steady && !run_.steady->frames.empty()) {
            add_steady_state(*run_.steady);
        }
        return fmt::format("{{\"displayTimeUnit\": \"ns\", \"traceEvents\": [\n{}\n]}}\n", fmt::join(events_, ",\n"));
    }

private:
    /// Viewers take a thread's number to be unique among all processes.
    InlineMap event(std::string_view phase, std::string_view name, Track track) const {
        const auto process = static_cast<std::size_t>(track.process);
        InlineMap map = object();
        map.text("ph", phase).text("name", name).number("pid", process).number("tid", 10 * (track.index + 1) + process);
        return map;
    }

    std::string at(Duration time) const { return time_value(time + shift_); }

    void add_name(std::string_view kind, Track track, std::string_view name) {
        events_.push_back(event("M", kind, track).raw("args", object().text("name", name).str()).str());
    }

    void add_slice(Track track, std::string_view kind, std::string_view name, TimeSpan span, InlineMap details) {
        if (track.process != Process::Alone) {
            details.number("frame", frame_number_);
        }
        InlineMap slice = event("X", name, track);
        slice.text("cat", kind).raw("ts", at(span.start)).raw("dur", time_value(span.end - span.start));
        events_.push_back(slice.raw("args", details.str()).str());
    }

    void add_gpu(Process process, std::string_view name, const std::vector<const Timing*>& frames) {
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
                if (!fence.wait.previous || frame_number_ > 1) {
                    add_fence(process, fence, fence.wait.previous ? *frames[frame_number_ - 2] : timing, timing);
                }
            }
        }
        add_live_bytes(process, frames);
    }

    void add_passes(Process process, const Timing& timing) {
        for (const PassId id : timing.order) {
            const Pass& pass = frame_.passes[id];
            const PassTiming& time = *timing.passes[id];
            InlineMap details = object();
            details.text("type", keyword(pass.type)).raw("cost_us", time_value(time.cost));
            details.flag("estimated", time.estimated).flag("critical_path", critical_[id]);
            if (!pass.scope.empty()) {
                details.text("scope", pass.scope);
            }
            add_slice({process, time.queue.index()}, "pass", pass.name, time.span, std::move(details));
        }
    }

    void add_barriers(Track track, std::span<const Command> commands, std::span<const TimeSpan> spans) {
        for (std::size_t first = 0; first < commands.size(); ++first) {
            std::vector<std::string> batch;
            for (std::size_t next = first; next < commands.size() && starts_barrier_batch(commands, first); ++next) {
                const auto* barrier = std::get_if<Barrier>(&commands[next].action);
                if (barrier == nullptr) {
                    break;
                }
                batch.push_back(inline_text(barrier_text(*barrier, frame_), Syntax::Json));
            }
            if (!batch.empty()) {
                add_slice(track, "barriers", pluralize(batch.size(), "barrier"),
                          {spans[first].start, spans[first + batch.size() - 1].end},
                          object().raw("barriers", inline_list(batch)));
            }
        }
    }

    /// A time within the slice that one end of a flow binds to: the pass, or else a mark that is made for it.
    Duration anchor(Track track, const Timing& timing, PassId pass, std::string_view mark, Duration mark_time) {
        if (pass.valid() && timing.passes[pass]) {
            const TimeSpan span = timing.passes[pass]->span;
            return span.start + (span.end - span.start) / 2;
        }
        add_slice(track, "fence", mark, {mark_time, mark_time}, object());
        return mark_time;
    }

    void add_fence(Process process, const Fence& fence, const Timing& signalling, const Timing& waiting) {
        if (!signalling.queues.has(fence.wait.queue) || signalling.queues[fence.wait.queue].commands.empty()) {
            return;
        }
        const Track from{process, fence.wait.queue.index()};
        const Track to{process, fence.waiting_queue.index()};
        const Duration start = anchor(from, signalling, fence.after, "start of the list",
                                      signalling.queues[fence.wait.queue].commands.front().start);
        const Duration end = anchor(to, waiting, fence.before, "end of the list",
                                    waiting.queues[fence.waiting_queue].commands.back().end);
        const std::string name = fmt::format("{} {}", outcome_.device.queues[fence.wait.queue].name, fence.wait.value);
        const std::size_t id = events_.size();
        events_.push_back(event("s", name, from).text("cat", "fence").number("id", id).raw("ts", at(start)).str());
        events_.push_back(
            event("f", name, to).text("cat", "fence").number("id", id).raw("ts", at(end)).text("bp", "e").str());
    }

    /// A transient counts from the start of its first use to the end of its last.
    void add_live_bytes(Process process, const std::vector<const Timing*>& frames) {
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
            InlineMap sample = event("C", "live transients", {process});
            events_.push_back(sample.raw("ts", at(time)).raw("args", object().number("bytes", live).str()).str());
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

    /// It begins where the lone frame ends, so that the two are not taken to run side by side.
    void add_steady_state(const SteadyState& steady) {
        shift_ = run_.timing.frame - steady.frames.front().span.start;
        add_name("process_name", {Process::Cpu}, "CPU, steady state");
        for (const ThreadId thread : steady.threads.ids()) {
            add_name("thread_name", {Process::Cpu, thread.index()}, steady.threads[thread].name);
        }
        std::vector<const Timing*> timings;
        for (const PipelinedFrame& frame : steady.frames) {
            timings.push_back(&frame.gpu);
            frame_number_ = timings.size();
            for (const CpuSpan& work : frame.cpu) {
                add_slice({Process::Cpu, work.thread.index()}, "cpu", work_name(work), work.span, object());
            }
        }
        add_gpu(Process::Gpu, "GPU, steady state", timings);
    }

    const Outcome& outcome_;
    const Frame& frame_;
    const MeasuredPlan& run_;
    std::vector<Fence> fences_;
    PassSet critical_;
    Duration shift_{};
    std::size_t frame_number_ = 1;
    std::vector<std::string> events_;
};

} // namespace

std::string trace_json(const Outcome& outcome) {
    return Trace(outcome).text();
}

} // namespace fgsim
