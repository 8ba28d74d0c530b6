#pragma once

#include <array>
#include <string>
#include <string_view>

#include "cli/exit_code.hpp"
#include "pipeline/outcome.hpp"
#include "report/advice/command_lines.hpp"
#include "report/diagram/diagram.hpp"

// Writes every report of an outcome into a folder, for `report` and `capture`.
namespace fgsim::cli {

/// The files that may be written.
inline constexpr std::array<std::string_view, 11> report_files{
    "index.html", "summary.txt",       "timing.txt",   "report.json", "plan.json",   "graph.dot",
    "trace.json", "render-passes.txt", "uniforms.txt", "graph.svg",   "overview.svg"};

struct ReportFolder {
    std::string folder;
    /// The verdict that the reports state.
    bool ok = true;
    DiagramOptions diagram;
    /// Its device, if it has one, has replaced the profile that a given plan names.
    FrameArguments arguments;
    /// Without this, graph.svg is left out where Graphviz is not installed.
    bool needs_graphviz = true;
};

struct WrittenReports {
    ExitCode code = ExitCode::Ok;
    /// Lines that name the files. It is empty if one of them could not be written.
    std::string listing;
};

/// The outcome must have a run.
WrittenReports write_report_folder(const ReportFolder& target, const Outcome& outcome);

std::string path_in(const std::string& folder, std::string_view file);

/// Makes a folder and those above it, unless they exist.
ExitCode make_folder(const std::string& folder);

} // namespace fgsim::cli
