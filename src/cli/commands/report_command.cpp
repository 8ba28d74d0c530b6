#include <algorithm>
#include <array>
#include <filesystem>

#include <fmt/format.h>

#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "cli/frames.hpp"
#include "cli/graphviz.hpp"
#include "io/plan/plan_writer.hpp"
#include "report/diagram/dot.hpp"
#include "report/json/json_report.hpp"
#include "report/json/trace.hpp"
#include "report/page/html.hpp"
#include "report/text/summary.hpp"
#include "report/text/tiles.hpp"
#include "report/text/timing_table.hpp"
#include "report/text/uniforms.hpp"
#include "support/display.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

namespace fgsim::cli {
namespace {

/// Graphviz can take many minutes over a larger diagram.
constexpr std::size_t max_drawn = 2000;

std::string path_of(const ReportCommand& command, std::string_view file) {
    return path_text(native_path(command.folder) / file);
}

/// A file from an earlier run must not be left to stand for this one.
void remove_old(const std::string& path, const Outcome& outcome) {
    if (std::error_code ignored; !is_input(path, outcome)) {
        std::filesystem::remove(native_path(path), ignored);
    }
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
        {"plan.json", plan_to_json(outcome.run->plan, outcome.frame, outcome.device)},
        {"graph.dot", dot},
        {"trace.json", trace_json(outcome)},
    };
    if (outcome.run->traffic) {
        files.emplace_back("render-passes.txt", render_passes_text(outcome));
    } else {
        remove_old(path_of(command, "render-passes.txt"), outcome);
    }
    if (!outcome.analysis->uniforms.empty()) {
        files.emplace_back("uniforms.txt", uniforms_text(outcome));
    } else {
        remove_old(path_of(command, "uniforms.txt"), outcome);
    }
    std::string written = summary + "\nWritten\n";
    for (const auto& [file, contents] : files) {
        if (const ExitCode code = write_output(path_of(command, file), contents, outcome); code != ExitCode::Ok) {
            return code;
        }
        written += "  " + display_text(path_of(command, file)) + '\n';
    }

    const std::string picture = path_of(command, "graph.svg");
    remove_old(picture, outcome);
    if (diagram.nodes.size() + diagram.edges.size() > max_drawn) {
        return print_text(written + fmt::format("graph.svg is left out, as the diagram has over {} nodes and edges. "
                                                "'fgsim graph -o FILE.svg' draws it regardless.\n",
                                                max_drawn));
    }
    const ExitCode drawn = write_picture(picture, dot, outcome);
    return std::max(drawn, print_text(drawn == ExitCode::Ok ? written + "  " + display_text(picture) + '\n' : written));
}

} // namespace

ExitCode run(const ReportCommand& command) {
    if (command.folder == "-") {
        return usage_error("'fgsim report' writes several files, so -o must name a folder");
    }
    return with_frame_to_show(command.frame, command.plan, command.options,
                              [&](const Outcome& outcome) { return write_reports(command, outcome); });
}

} // namespace fgsim::cli
