#include <algorithm>

#include "report/json/json_value.hpp"
#include "report/page/page_data.hpp"
#include "support/display.hpp"

namespace fgsim {
namespace {

const char* page_work_name(CpuWork work) {
    switch (work) {
    case CpuWork::Game: return "game";
    case CpuWork::Render: return "render";
    case CpuWork::Record: return "record";
    case CpuWork::Translate: return "translate";
    case CpuWork::Submit: return "submit";
    }
    return "";
}

JsonValue page_cpu_work(const PipelinedFrame& frame, Duration origin) {
    JsonValue items = JsonValue::array();
    for (const CpuSpan& work : frame.cpu) {
        JsonValue& item = items.emplace_back();
        item["thread"] = work.thread.index();
        item["work"] = page_work_name(work.work);
        item["start"] = to_microseconds(work.span.start - origin);
        item["end"] = to_microseconds(work.span.end - origin);
        if (work.pass.valid()) {
            item["pass"] = work.pass.index();
        }
        if (work.queue.valid()) {
            item["queue"] = work.queue.index();
        }
    }
    return items;
}

/// The spans in which a queue runs passes, in order. Passes that are at most `gap` apart share a span.
std::vector<TimeSpan> working_spans(const Timing& timing, QueueId queue, Duration gap) {
    std::vector<TimeSpan> passes;
    for (const std::optional<PassTiming>& pass : timing.passes) {
        if (pass && pass->queue == queue) {
            passes.push_back(pass->span);
        }
    }
    std::ranges::sort(passes, {}, &TimeSpan::start);
    std::vector<TimeSpan> spans;
    for (const TimeSpan pass : passes) {
        if (spans.empty() || pass.start - spans.back().end > gap) {
            spans.push_back(pass);
        }
        spans.back().end = std::max(spans.back().end, pass.end);
    }
    return spans;
}

} // namespace

std::string page_threads(const Outcome& outcome) {
    const MeasuredPlan& run = *outcome.run;
    if (!run.steady || run.steady->frames.empty()) {
        return "null";
    }
    const SteadyState& steady = *run.steady;
    const QueueId busiest(static_cast<std::size_t>(std::ranges::max_element(steady.queues) - steady.queues.begin()));
    // The busiest queue starts the first frame at the same time as it starts the frame that runs alone.
    const Duration gap = steady.pacing.interval / 500;
    const auto alone = working_spans(run.timing, busiest, gap);
    const auto first = working_spans(steady.frames.front().gpu, busiest, gap);
    const Duration origin =
        alone.empty() || first.empty() ? steady.frames.front().span.start : first.front().start - alone.front().start;

    JsonValue data;
    data["interval"] = to_microseconds(steady.pacing.interval);
    data["repeats"] = steady.period && *steady.period <= steady.frames.size();
    data["queue"] = busiest.index();
    data["queueBusy"] = to_microseconds(steady.queues[busiest]);
    data["threads"] = JsonValue::array();
    for (const ThreadLoad& thread : steady.threads) {
        data["threads"].push_back({{"name", display_text(thread.name)}, {"busy", to_microseconds(thread.busy)}});
    }
    const std::size_t count = std::min(steady.period.value_or(steady.frames.size()), steady.frames.size());
    for (std::size_t index = 0; index < count; ++index) {
        JsonValue& items = data["frames"].emplace_back(page_cpu_work(steady.frames[index], origin));
        for (const TimeSpan span : working_spans(steady.frames[index].gpu, busiest, gap)) {
            items.push_back({{"thread", steady.threads.size()},
                             {"work", "gpu"},
                             {"start", to_microseconds(span.start - origin)},
                             {"end", to_microseconds(span.end - origin)}});
        }
    }
    return json_text(data);
}

} // namespace fgsim
