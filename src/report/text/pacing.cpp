#include "report/text/pacing.hpp"

#include <array>

#include "model/describe.hpp"
#include "report/report_helpers.hpp"
#include "support/display.hpp"
#include "support/table.hpp"
#include "yaml/inline_writer.hpp"

namespace fgsim {
namespace {

constexpr std::array<std::string_view, 7> bottleneck_kinds{"none",      "thread",           "task_threads", "queue",
                                                           "recording", "frames_in_flight", "fences"};

/// Returns the busy time in thousandths of the frame interval, rounded to the nearest.
Duration::rep load_permille(Duration busy, const SteadyState& state) {
    const Duration interval = state.pacing.interval;
    return interval == Duration::zero() ? 0 : (busy * 1000 + interval / 2) / interval;
}

std::string bottleneck_text(const SteadyState& state, const Device& device) {
    switch (state.bottleneck) {
    case Bottleneck::None: break;
    case Bottleneck::Thread: return fmt::format("the {} thread.", state.threads[state.limiting_thread].name);
    case Bottleneck::TaskThreads: return "the task threads, which record the passes.";
    case Bottleneck::Queue:
        return fmt::format("the {}queue {}.",
                           device.queues[state.limiting_queue].kind == QueueKind::Host ? "" : "GPU's ",
                           display_text(quote(device.queues[state.limiting_queue].name)));
    case Bottleneck::Recording:
        return "the render thread, with its waits for task threads. With no RHI thread, it cannot\n"
               "  begin a frame until the last has been recorded and submitted.";
    case Bottleneck::FramesInFlight:
        return fmt::format("frames in flight. No thread or queue is fully busy: the render thread waits for the\n"
                           "  GPU to finish an earlier frame. With more in flight, the interval could fall to {}.",
                           describe(state.interval_with_more_frames));
    case Bottleneck::Fences:
        return "fences. No thread or queue is fully busy: the queues wait for each other, and more\n"
               "  frames in flight would not help.";
    }
    return "none, as nothing takes any time.";
}

std::string load_table(const SteadyState& state, const Device& device) {
    Table table({Align::Left, Align::Right, Align::Right});
    table.add({"in each frame", "busy", "load"});
    const auto row = [&](std::string name, Duration busy) {
        const auto permille = load_permille(busy, state);
        table.add({std::move(name), describe(busy), fmt::format("{}.{}%", permille / 10, permille % 10)});
    };
    for (const ThreadLoad& thread : state.threads) {
        row("thread " + thread.name, thread.busy);
    }
    for (const QueueId queue : state.queues.ids()) {
        row("queue " + abbreviate(device.queues[queue].name, name_columns), state.queues[queue]);
    }
    return table.text("  ");
}

std::string period_text(const SteadyState& state) {
    if (!state.period) {
        return "  The frames did not settle into a repeating pattern, so these are means over the last ones "
               "simulated.\n";
    }
    return state.period == 1U ? ""
                              : fmt::format("  These are means over a pattern of {} frames. The worst latency is {}.\n",
                                            *state.period, describe(state.worst_latency));
}

std::string load_item(std::string_view name, Duration busy, const SteadyState& state) {
    const auto permille = load_permille(busy, state);
    return InlineMap(Syntax::Json)
        .text("name", name)
        .raw("busy_us", time_value(busy))
        .raw("load", fmt::format("{}.{:03}", permille / 1000, permille % 1000))
        .str();
}

std::string bottleneck_item(const SteadyState& state, const Device& device) {
    InlineMap item(Syntax::Json);
    item.text("kind", bottleneck_kinds[static_cast<std::size_t>(state.bottleneck)]);
    if (state.bottleneck == Bottleneck::Thread) {
        item.text("name", state.threads[state.limiting_thread].name);
    } else if (state.bottleneck == Bottleneck::Queue) {
        item.text("name", device.queues[state.limiting_queue].name);
    }
    return item.str();
}

} // namespace

std::string pacing_text(const Outcome& outcome) {
    const SteadyState& state = *outcome.run->steady;
    Table table({Align::Left, Align::Right, Align::Left});
    table.add({"frame interval", describe(state.pacing.interval), "from the end of one frame to the end of the next"});
    table.add({"latency", describe(state.pacing.latency), "from the game thread's start to the GPU's end"});
    return fmt::format("Steady state, modeled with {} in flight, {} RHI thread and {} a frame\n{}{}"
                       "  Bottleneck: {}\n\n{}",
                       pluralize(state.settings.frames_in_flight, "frame"), state.settings.rhi_thread ? "an" : "no",
                       pluralize(state.submissions, "submission"), table.text("  "), period_text(state),
                       bottleneck_text(state, outcome.device), load_table(state, outcome.device));
}

std::string pacing_json(const Outcome& outcome) {
    const SteadyState& state = *outcome.run->steady;
    std::vector<std::string> threads;
    for (const ThreadLoad& thread : state.threads) {
        threads.push_back(load_item(thread.name, thread.busy, state));
    }
    std::vector<std::string> queues;
    for (const QueueId queue : state.queues.ids()) {
        queues.push_back(load_item(outcome.device.queues[queue].name, state.queues[queue], state));
    }
    return fmt::format(R"({{
        "interval_us": {}, "latency_us": {}, "worst_latency_us": {}, "period": {}, "submissions": {},
        "bottleneck": {},
        "threads": [
          {}
        ],
        "queues": [
          {}
        ]
      }})",
                       time_value(state.pacing.interval), time_value(state.pacing.latency),
                       time_value(state.worst_latency), state.period ? std::to_string(*state.period) : "null",
                       state.submissions, bottleneck_item(state, outcome.device), fmt::join(threads, ",\n          "),
                       fmt::join(queues, ",\n          "));
}

} // namespace fgsim
