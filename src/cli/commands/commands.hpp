#pragma once

#include <string>
#include <vector>

#include <fgsim/device.hpp>
#include <fgsim/options.hpp>

#include "capture/frame_choice.hpp"
#include "cli/exit_code.hpp"
#include "report/diagram/diagram.hpp"

// Each subcommand has a struct that holds its parsed arguments, and an overload of `run`. docs/commands.md describes
// the commands and their options.
namespace fgsim::cli {

/// The options that are shared by every command that runs a frame.
struct FrameOptions {
    CompileOptions compile;
    /// The argument of --device. `choose_device` applies the defaults.
    std::optional<std::string> device;
    /// The API whose rules take the place of the profile's. `for_api` sets it.
    std::optional<Api> api;
    bool strict = false;
    bool timings = false;
    /// The arguments of --set, each NAME=VALUE as the user typed it.
    std::vector<std::string> settings;
};

enum class ReportFormat : std::uint8_t { Text, Json, Sarif, Junit, Github, Markdown };

enum class GraphLanguage : std::uint8_t { Dot, Mermaid };

enum class GraphView : std::uint8_t { Schedule, Overview };

struct CheckCommand {
    std::vector<std::string> frames;
    bool matrix = false;
    FrameOptions options;
    ReportFormat format = ReportFormat::Text;
};

struct VerifyCommand {
    std::string frame;
    std::string plan;
    FrameOptions options;
    ReportFormat format = ReportFormat::Text;
};

struct PlanCommand {
    std::string frame;
    /// The argument of --as, or empty to write the plan with its state barriers.
    std::string api;
    /// "json" or "yaml". If it is empty, --as gives a listing, and otherwise the extension of `output` decides.
    std::string format;
    FrameOptions options;
    std::string output = "-";
};

struct GraphCommand {
    std::string frame;
    /// The path of a plan to show, or empty to show the compiler's plan.
    std::string plan;
    FrameOptions options;
    DiagramOptions diagram;
    std::string output = "-";
    /// If this is not set, the extension of `output` decides the language.
    std::optional<GraphLanguage> language;
    std::optional<std::string> focus;
    GraphView view = GraphView::Schedule;
    std::vector<std::string> expand;
    std::vector<std::string> collapse;
};

struct ReportCommand {
    std::string frame;
    /// The path of a plan to show, or empty to show the compiler's plan.
    std::string plan;
    FrameOptions options;
    DiagramOptions diagram;
    std::string folder;
};

struct CaptureCommand {
    std::string folder;
    /// The program and its arguments. It is empty if `trace` names a file.
    std::vector<std::string> program;
    std::string trace;
    std::optional<capture::FrameRange> frames;
    bool timing = true;
    bool keep_running = false;
    bool keep_trace = false;
    /// In seconds. 0 means none.
    std::uint32_t timeout = 300;
    /// The arguments of --allow, as the user typed them.
    std::vector<std::string> allowed;
    /// fgsim's plan runs the program's passes in the program's order, so that the two can be compared.
    FrameOptions options{.compile = {.order = Order::Declared, .cull = false}};
    ReportFormat format = ReportFormat::Text;
};

struct InitCommand {
    std::string output = "frame.yaml";
};

struct ReplayCommand {
    std::string frame;
    std::string plan;
    FrameOptions options;
    std::string adapter;
    std::uint32_t frames = 3;
};

struct ExplainCommand {
    std::string frame;
    /// The pass, resource or scope to explain. If it is empty, the command explains the peak of memory use.
    std::string name;
    FrameOptions options;
    std::string plan;
};

enum class DocumentFormat : std::uint8_t { Text, Json, Markdown };

struct AdviseCommand {
    std::string frame;
    /// The arguments of --goal, as the user typed them.
    std::vector<std::string> goals;
    /// The id of the advice whose frame to write.
    std::optional<std::string> apply;
    FrameOptions options;
    DocumentFormat format = DocumentFormat::Text;
    std::string output = "-";
};

struct DiffCommand {
    std::string old_input;
    std::string new_input;
    /// The arguments of --tolerance, as the user typed them.
    std::vector<std::string> tolerances;
    /// Where to draw the changes, if anywhere.
    std::optional<std::string> graph;
    FrameOptions options;
    DocumentFormat format = DocumentFormat::Text;
};

struct ImportO3deCommand {
    std::string folder;
    std::string pipeline;
    std::string size = "1920x1080";
    std::string output = "-";
};

struct ImportGfxreconstructCommand {
    std::string source;
    std::optional<std::uint32_t> frame;
    std::string recording;
    std::string output = "-";
};

struct ImportUe4LogCommand {
    std::string source;
    std::string output = "-";
};

struct ImportRaptorCommand {
    std::string source;
    std::string output = "-";
};

ExitCode run(const CheckCommand& command);
ExitCode run(const VerifyCommand& command);
ExitCode run(const PlanCommand& command);
ExitCode run(const GraphCommand& command);
ExitCode run(const ReportCommand& command);
ExitCode run(const CaptureCommand& command);
ExitCode run(const InitCommand& command);
ExitCode run(const ReplayCommand& command);
ExitCode run(const ExplainCommand& command);
ExitCode run(const AdviseCommand& command);
ExitCode run(const ImportO3deCommand& command);
ExitCode run(const ImportGfxreconstructCommand& command);
ExitCode run(const ImportUe4LogCommand& command);
ExitCode run(const ImportRaptorCommand& command);
ExitCode run(const DiffCommand& command);

} // namespace fgsim::cli
