#include <algorithm>
#include <array>
#include <filesystem>

#include <fmt/format.h>

#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "cli/graphviz.hpp"
#include "cli/run_frame.hpp"
#include "io/device/device_reader.hpp"
#include "io/plan/plan_writer.hpp"
#include "report/diagram/dot.hpp"
#include "report/json/json_report.hpp"
#include "report/json/trace.hpp"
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

std::string report_path(const ReportCommand& command, std::string_view file) {
    return path_text(native_path(command.folder) / file);
}

/// Removes a file that an earlier run wrote, so that nobody mistakes it for this run's output.
void remove_stale_file(const std::string& path, const Outcome& outcome) {
    if (std::error_code ignored; !is_input(path, outcome)) {
        std::filesystem::remove(native_path(path), ignored);
    }
}

/// Leaves out a `device` that --device replaced, or that is a path, which would be wrong from the report's folder.
std::string report_plan_json(const ReportCommand& command, const Outcome& outcome) {
    Plan plan = outcome.run->plan;
    if (command.options.device || !builtin_device(plan.device)) {
        plan.device.clear();
    }
    return plan_to_json(plan, outcome.frame, outcome.device);
}

ExitCode write_reports(const ReportCommand& command, const Outcome& outcome) {
    std::error_code error;
    std::filesystem::create_directories(native_path(command.folder), error);
    if (error) {
        return usage_error(fmt::format("cannot make the folder {}: {}", quote(command.folder), error.message()));
    }

    const bool ok = exit_code_for(outcome.diagnostics, command.options.strict) == ExitCode::Ok;
    const Diagram diagram = make_diagram(outcome, command.diagram);
    const std::string dot = dot_text(diagram);
    const std::string summary = summary_text(outcome);
    std::vector<std::pair<std::string_view, std::string>> files{
        {"index.html", html_page(outcome, ok)},
        {"summary.txt", summary},
        {"timing.txt", timing_table_text(outcome)},
        {"report.json", json_report(std::array{json_result(outcome, ok)})},
        {"plan.json", report_plan_json(command, outcome)},
        {"graph.dot", dot},
        {"trace.json", trace_json(outcome)},
    };
    if (outcome.run->traffic) {
        files.emplace_back("render-passes.txt", render_passes_text(outcome));
    } else {
        remove_stale_file(report_path(command, "render-passes.txt"), outcome);
    }
    if (!outcome.analysis->uniforms.empty()) {
        files.emplace_back("uniforms.txt", uniforms_text(outcome));
    } else {
        remove_stale_file(report_path(command, "uniforms.txt"), outcome);
    }
    std::string written = summary + "\nWritten\n";
    for (const auto& [file, contents] : files) {
        if (const ExitCode code = write_output(report_path(command, file), contents, outcome); code != ExitCode::Ok) {
            return code;
        }
        written += "  " + display_text(report_path(command, file)) + '\n';
    }

    const std::string picture = report_path(command, "graph.svg");
    remove_stale_file(picture, outcome);
    if (diagram.nodes.size() + diagram.edges.size() > max_svg_elements) {
        return print_text(written + fmt::format("graph.svg is left out, as the diagram has over {} nodes and edges. "
                                                "'fgsim graph -o FILE.svg' draws it regardless.\n",
                                                max_svg_elements));
    }
    const ExitCode drawn = render_image(picture, dot, outcome);
    return std::max(drawn, print_text(drawn == ExitCode::Ok ? written + "  " + display_text(picture) + '\n' : written));
}

} // namespace

ExitCode run(const ReportCommand& command) {
    if (command.folder == "-") {
        return usage_error("'fgsim report' writes several files, so -o must name a folder");
    }
    return with_frame_even_if_failed(command.frame, command.plan, command.options,
                                     [&](const Outcome& outcome) { return write_reports(command, outcome); });
}

} // namespace fgsim::cli
