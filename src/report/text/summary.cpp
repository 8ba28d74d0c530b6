#include "report/text/summary.hpp"

#include <algorithm>
#include <utility>

#include "diagnostics/printer.hpp"
#include "model/describe.hpp"
#include "model/keywords.hpp"
#include "report/capture/capture_report.hpp"
#include "report/report_helpers.hpp"
#include "report/text/limiting_chain_text.hpp"
#include "report/text/pacing.hpp"
#include "report/text/tiles.hpp"
#include "report/text/uniforms.hpp"
#include "support/display.hpp"
#include "support/table.hpp"
#include "support/wrap.hpp"

namespace fgsim {
namespace {

constexpr std::size_t listed_passes = 60;

/// Formats pass names as an indented, word-wrapped paragraph.
std::string pass_list(const Frame& frame, const std::vector<PassId>& passes) {
    std::vector<std::string> words;
    for (std::size_t at = 0; at < std::min(passes.size(), listed_passes); ++at) {
        words.push_back(abbreviate(frame.passes[passes[at]].name, name_columns));
        words.back() += at + 1 < passes.size() ? "," : "";
    }
    if (passes.size() > listed_passes) {
        words.push_back(fmt::format("and {} more", passes.size() - listed_passes));
    }
    return wrap_words("  ", words);
}

template <class Predicate>
std::vector<PassId> passes_where(const Frame& frame, Predicate wanted) {
    std::vector<PassId> passes;
    for (const PassId pass : frame.passes.ids()) {
        if (wanted(pass)) {
            passes.push_back(pass);
        }
    }
    return passes;
}

std::string plan_section(const Summary& summary, bool rejected) {
    return fmt::format("Plan, {} by the software RHI\n  {} in {}, {} culled\n  {} in {}, {}\n",
                       rejected ? "rejected" : "accepted", pluralize(summary.passes, "pass", "passes"),
                       pluralize(summary.levels, "level"), summary.culled, pluralize(summary.barriers, "barrier"),
                       pluralize(summary.barrier_batches, "batch", "batches"), pluralize(summary.waits, "fence wait"));
}

std::string memory_section(const Summary& summary) {
    Table table({Align::Left, Align::Right, Align::Left});
    table.add({"heap", describe_bytes(summary.heap_bytes),
               summary.heap_is_best ? "what the plan needs, and the least for this schedule" : "what the plan needs"});
    table.add({"lower bound", describe_bytes(summary.peak_live_bytes), "the most that can be live at once"});
    table.add({"sum of sizes", describe_bytes(summary.transient_bytes), "with no memory shared"});
    return "Transient memory\n" + table.text("  ");
}

std::string total_memory_section(const Summary& summary) {
    Table table({Align::Left, Align::Right, Align::Left});
    table.add({"persistent", describe_bytes(summary.persistent_bytes),
               "imported, exported and history resources, with all their copies"});
    if (summary.unplaced_bytes != 0) {
        table.add({"in no heap", describe_bytes(summary.unplaced_bytes), "transients with memory of their own"});
    }
    table.add({"total", describe_bytes(summary.total_bytes), "with the heap"});
    return "All memory\n" + table.text("  ");
}

/// The metrics of two plans of one frame, side by side.
std::string comparison_table(std::string left_name, const Summary& left, std::string right_name, const Summary& right) {
    Table table({Align::Left, Align::Right, Align::Right});
    const auto row = [&](std::string label, auto metric, auto text) {
        table.add({std::move(label), text(left.*metric), text(right.*metric)});
    };
    const auto number = [](std::size_t count) { return std::to_string(count); };
    table.add({"", std::move(left_name), std::move(right_name)});
    row("passes", &Summary::passes, number);
    row("heap", &Summary::heap_bytes, describe_bytes);
    row("its lower bound", &Summary::peak_live_bytes, describe_bytes);
    if (left.unplaced_bytes != 0) {
        row("transients in no heap", &Summary::unplaced_bytes, describe_bytes);
    }
    row("persistent memory", &Summary::persistent_bytes, describe_bytes);
    row("total memory", &Summary::total_bytes, describe_bytes);
    row("barriers", &Summary::barriers, number);
    row("barrier batches", &Summary::barrier_batches, number);
    row("waits", &Summary::waits, number);
    row("modeled frame time", &Summary::frame, [](Duration time) { return describe(time); });
    if (left.estimated_passes + right.estimated_passes != 0) {
        row("costs estimated", &Summary::estimated_passes, number);
    }
    return table.text("  ");
}

std::string comparison_section(const Outcome& outcome) {
    return fmt::format("Plan {}, accepted by the software RHI, beside the one that fgsim compiles\n{}",
                       display_text(*outcome.plan_file),
                       comparison_table("this plan", outcome.run->summary, "fgsim's", *outcome.compiled));
}

std::string engine_order_section(const Outcome& outcome) {
    return fmt::format(
        "In the engine's own order ({}), and reordered; fgsim places the barriers and memory of both\n{}",
        abbreviate(outcome.frame.engine, name_columns),
        comparison_table("--order declared", *outcome.engine_order,
                         fmt::format("--order {}", keyword(outcome.options.order)), outcome.run->summary));
}

std::string queue_table(const Outcome& outcome) {
    const Timing& timing = outcome.run->timing;
    Table table({Align::Left, Align::Right, Align::Right, Align::Right});
    table.add({"queue", "passes", "busy", "idle"});
    for (const QueueId queue : timing.queues.ids()) {
        const auto passes =
            std::ranges::count_if(timing.passes, [&](const auto& pass) { return pass && pass->queue == queue; });
        table.add({abbreviate(outcome.device.queues[queue].name, name_columns), std::to_string(passes),
                   describe(timing.queues[queue].busy), describe(timing.queues[queue].idle)});
    }
    return table.text("  ");
}

std::string time_section(const Outcome& outcome) {
    const Summary& summary = outcome.run->summary;
    Table table({Align::Left, Align::Right, Align::Left});
    table.add({"frame", describe(summary.frame), "one frame alone, from idle queues" + estimate_remark("; ", summary)});
    table.add({"lower bound", describe(summary.frame_bound), "the critical path, or the work that queues must share"});
    table.add({"critical path", describe(summary.critical_path),
               "the longest chain of dependent pass costs, ignoring queues"});
    return "Time, from a model of the device and not measured\n" + table.text("  ") + '\n' + queue_table(outcome);
}

std::string estimates_section(const Outcome& outcome) {
    const auto& timings = outcome.run->timing.passes;
    const auto estimated =
        passes_where(outcome.frame, [&](PassId pass) { return timings[pass] && timings[pass]->estimated; });
    if (estimated.empty()) {
        return "No cost was estimated: every pass that runs states its own.\n";
    }
    return fmt::format("Costs estimated from bytes touched, for {} of {}\n{}", estimated.size(),
                       pluralize(outcome.run->summary.passes, "pass", "passes"), pass_list(outcome.frame, estimated));
}

} // namespace

std::string summary_text(const Outcome& outcome) {
    const MeasuredPlan& run = *outcome.run;
    std::vector<std::string> sections{frame_heading(outcome) + '\n'};
    if (outcome.capture) {
        sections.insert(sections.begin(), capture_text(*outcome.capture));
    }
    if (outcome.compiled) {
        sections.push_back(comparison_section(outcome));
    } else {
        sections.insert(sections.end(), {plan_section(run.summary, outcome.rejected.has_value()),
                                         memory_section(run.summary), total_memory_section(run.summary)});
    }
    if (run.traffic) {
        sections.push_back(tile_summary_text(outcome));
    }
    if (!outcome.analysis->uniforms.empty()) {
        sections.push_back(uniform_summary_text(outcome));
    }
    sections.push_back(time_section(outcome));
    if (outcome.engine_order) {
        sections.push_back(engine_order_section(outcome));
    }
    if (!run.limiting_chain.empty()) {
        sections.push_back(limiting_chain_text(outcome));
    }
    if (run.steady) {
        sections.push_back(pacing_text(outcome));
    }
    sections.push_back(estimates_section(outcome));
    const auto culled = passes_where(outcome.frame, [&](PassId pass) { return is_culled(outcome, pass); });
    if (!culled.empty()) {
        sections.push_back("Culled, as no output or side effect depends on them\n" + pass_list(outcome.frame, culled));
    }
    return fmt::format("{}", fmt::join(sections, "\n"));
}

std::string frame_heading(const Outcome& outcome) {
    return fmt::format("Frame {}, on device {}, with {}", display_text(quote(outcome.frame.name)),
                       display_text(quote(outcome.device.name)), options_text(outcome.options));
}

std::string options_text(const CompileOptions& options) {
    return fmt::format("--order {}{}{}{}", keyword(options.order), options.cull ? "" : " --no-cull",
                       options.alias ? "" : " --no-alias", options.single_queue ? " --single-queue" : "");
}

std::string metrics_line(const Summary& summary, const std::optional<Summary>& engine_order) {
    std::string text = fmt::format(
        "{}, {} culled; heap {} (lower bound {}, sum of sizes {}); modeled frame time {} (lower bound {}){}; "
        "total memory {} ({} persistent)",
        pluralize(summary.passes, "pass", "passes"), summary.culled, describe_bytes(summary.heap_bytes),
        describe_bytes(summary.peak_live_bytes), describe_bytes(summary.transient_bytes), describe(summary.frame),
        describe(summary.frame_bound), estimate_remark(", ", summary), describe_bytes(summary.total_bytes),
        describe_bytes(summary.persistent_bytes));
    if (engine_order) {
        text += fmt::format("; in the engine's own order: heap {}, modeled frame time {}, total memory {}",
                            describe_bytes(engine_order->heap_bytes), describe(engine_order->frame),
                            describe_bytes(engine_order->total_bytes));
    }
    return text;
}

std::string status_line(const Outcome& outcome, bool ok, bool with_metrics) {
    std::string text = display_text(outcome.file) +
                       (outcome.plan_file ? " with " + display_text(*outcome.plan_file) : "") +
                       (ok ? ": ok" : ": failed");
    if (!outcome.diagnostics.empty()) {
        text += ", " + severity_counts(outcome.diagnostics);
    }
    if (with_metrics && outcome.run) {
        text += ": " + metrics_line(outcome.run->summary, outcome.engine_order);
    }
    return text + '\n';
}

std::string stage_times_text(const Outcome& outcome) {
    Table table({Align::Left, Align::Right});
    Duration total{};
    for (const StageTime& time : outcome.stage_times) {
        table.add({std::string(time.stage), describe(time.elapsed)});
        total += time.elapsed;
    }
    table.add({"total", describe(total)});
    return fmt::format("Wall time for {}\n{}", display_text(outcome.file), table.text("  "));
}

} // namespace fgsim
