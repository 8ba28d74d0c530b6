#include "cli/report_folder.hpp"

#include <array>
#include <filesystem>

#include <fmt/format.h>

#include "cli/console.hpp"
#include "cli/graphviz.hpp"
#include "cli/terminal.hpp"
#include "io/device/device_reader.hpp"
#include "io/plan/plan_writer.hpp"
#include "report/diagram/dot.hpp"
#include "report/json/json_report.hpp"
#include "report/json/trace.hpp"
#include "report/overview/svg.hpp"
#include "report/page/html_page.hpp"
#include "report/text/summary.hpp"
#include "report/text/tiles.hpp"
#include "report/text/timing_table.hpp"
#include "report/text/uniforms.hpp"
#include "support/display.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

namespace fgsim::cli {
namespace {

/// The limit on nodes plus edges for graph.svg. Graphviz can take many minutes to lay out a larger diagram.
constexpr std::size_t max_svg_elements = 2000;
/// The limit on the levels that its edges cross, in all. Graphviz makes a node of each such crossing.
constexpr std::size_t max_svg_crossed_levels = 3000;
/// The limit on running passes for the page's advice, which compiles the frame many times.
constexpr std::size_t max_advised_passes = 300;

/// Says why a diagram would take Graphviz too long, if it would.
std::optional<std::string> why_too_large(const Diagram& diagram) {
    if (diagram.nodes.size() + diagram.edges.size() > max_svg_elements) {
        return fmt::format("the diagram has over {} nodes and edges", max_svg_elements);
    }
    std::uint32_t last_level = 0;
    for (const DiagramNode& node : diagram.nodes) {
        last_level = std::max(last_level, node.level.value_or(0));
    }
    const auto level_of = [&diagram](NodeId id, std::uint32_t of_queue_end) {
        const DiagramNode& node = diagram.nodes[id];
        return node.kind == NodeKind::QueueEnd ? std::optional(of_queue_end) : node.level;
    };
    std::size_t crossed = 0;
    for (const DiagramEdge& edge : diagram.edges) {
        const std::optional<std::uint32_t> from = level_of(edge.from, 0);
        const std::optional<std::uint32_t> to = level_of(edge.to, last_level);
        crossed += from && to && *to > *from ? *to - *from - 1 : 0;
    }
    if (crossed > max_svg_crossed_levels) {
        return fmt::format("the diagram's edges cross over {} levels in all", max_svg_crossed_levels);
    }
    return std::nullopt;
}

/// Removes a file that an earlier run wrote, so that nobody mistakes it for this run's output.
void remove_stale_file(const std::string& path, const Outcome& outcome) {
    if (std::error_code ignored; !is_input(path, outcome)) {
        std::filesystem::remove(native_path(path), ignored);
    }
}

/// Leaves out a `device` that --device replaced, or that is a path, which would be wrong from the report's folder.
std::string report_plan_json(const ReportFolder& target, const Outcome& outcome) {
    Plan plan = outcome.run->plan;
    if (target.arguments.device || !builtin_device(plan.device)) {
        plan.device.clear();
    }
    return plan_to_json(plan, outcome.frame, outcome.device);
}

std::string overview_svg(const Outcome& outcome) {
    overview::FlowGraph flow = overview::flow_graph(outcome);
    overview::Grouping grouping = overview::group_passes(flow);
    return overview::svg_text(overview::draw(overview::make_overview(std::move(flow), std::move(grouping))));
}

PageAdvice advice_for_page(const ReportFolder& target, const Outcome& outcome) {
    PageAdvice advice{target.arguments};
    if (!advice.arguments.device && builtin_device(outcome.run->plan.device)) {
        advice.arguments.device = outcome.run->plan.device;
    }
    const bool is_quick = outcome.run->summary.passes <= max_advised_passes && outcome.options.effort != Effort::Max;
    if (is_quick && !outcome.plan_file && !outcome.capture) {
        advice.list = advise(outcome);
        clear_progress();
    }
    return advice;
}

} // namespace

std::string path_in(const std::string& folder, std::string_view file) {
    return path_text(native_path(folder) / file);
}

ExitCode make_folder(const std::string& folder) {
    std::error_code error;
    std::filesystem::create_directories(native_path(folder), error);
    return error ? usage_error(fmt::format("cannot make the folder {}: {}", quote(folder), error.message()))
                 : ExitCode::Ok;
}

WrittenReports write_report_folder(const ReportFolder& target, const Outcome& outcome) {
    if (const ExitCode code = make_folder(target.folder); code != ExitCode::Ok) {
        return {code};
    }
    const Diagram diagram = make_diagram(outcome, target.diagram);
    const std::string dot = dot_text(diagram);
    std::vector<std::pair<std::string_view, std::string>> files{
        {"index.html", html_page(outcome, target.ok, advice_for_page(target, outcome))},
        {"summary.txt", summary_text(outcome)},
        {"timing.txt", timing_table_text(outcome)},
        {"report.json", json_report(std::array{json_result(outcome, target.ok)})},
        {"plan.json", report_plan_json(target, outcome)},
        {"overview.svg", overview_svg(outcome)},
        {"graph.dot", dot},
        {"trace.json", trace_json(outcome)},
    };
    if (outcome.run->traffic) {
        files.emplace_back("render-passes.txt", render_passes_text(outcome));
    } else {
        remove_stale_file(path_in(target.folder, "render-passes.txt"), outcome);
    }
    if (!outcome.analysis->uniforms.empty()) {
        files.emplace_back("uniforms.txt", uniforms_text(outcome));
    } else {
        remove_stale_file(path_in(target.folder, "uniforms.txt"), outcome);
    }
    std::string written;
    for (const auto& [file, contents] : files) {
        if (const ExitCode code = write_output(path_in(target.folder, file), contents, outcome); code != ExitCode::Ok) {
            return {code};
        }
        written += "  " + display_text(path_in(target.folder, file)) + '\n';
    }

    const std::string picture = path_in(target.folder, "graph.svg");
    remove_stale_file(picture, outcome);
    if (const std::optional<std::string> reason = why_too_large(diagram)) {
        return {ExitCode::Ok,
                written + fmt::format("graph.svg is left out, as {}. 'fgsim graph -o FILE.svg' draws it regardless.\n",
                                      *reason)};
    }
    if (!target.needs_graphviz && !has_graphviz()) {
        return {ExitCode::Ok, written};
    }
    const ExitCode drawn = render_image(picture, dot, outcome);
    return {drawn, drawn == ExitCode::Ok ? written + "  " + display_text(picture) + '\n' : written};
}

} // namespace fgsim::cli
