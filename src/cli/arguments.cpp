#include "cli/arguments.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <functional>
#include <memory>
#include <span>
#include <sstream>

// CLI11 is very slow to compile, so this is the only file that includes it.
#include <CLI/CLI.hpp>

#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "cli/terminal.hpp"
#include "model/keywords.hpp"
#include "support/text.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim::cli {
namespace {

constexpr std::array<std::string_view, 6> format_names{"text", "json", "sarif", "junit", "github", "markdown"};
constexpr std::array<std::string_view, 2> view_names{"schedule", "overview"};
constexpr std::array<std::string_view, 3> document_format_names{"text", "json", "markdown"};

/// Adds an option whose value is one of `names`, which are in the order of the enumerators. If the option is
/// repeated, the last value counts.
template <class Enum>
void add_choice(CLI::App& app, const std::string& flag, Enum& value, std::span<const std::string_view> names,
                const std::string& description) {
    const auto choose = [&value, names](const std::string& word) {
        value = static_cast<Enum>(std::ranges::find(names, word) - names.begin());
    };
    app.add_option_function<std::string>(flag, choose, description)
        ->take_last()
        ->check(CLI::IsMember(std::vector<std::string>(names.begin(), names.end())))
        ->default_str(std::string(names[static_cast<std::size_t>(value)]));
}

void add_frame_options(CLI::App& app, FrameOptions& options) {
    CompileOptions& compile = options.compile;
    add_choice(app, "--order", compile.order, Keywords<Order>::names,
               "Run passes by dependency level, as declared, for the shortest frame or for the smallest heap");
    add_choice(app, "--effort", compile.effort, Keywords<Effort>::names, "How many steps searches may take");
    app.add_option_function<std::string>(
           "--max-heap", [&compile](const std::string& size) { compile.max_heap = parse_bytes(size); },
           "Fail on a larger heap; with --order time, look for the shortest frame within it")
        ->take_last()
        ->type_name("SIZE")
        ->check(
            [](const std::string& size) { return parse_bytes(size) ? "" : "write a size such as 256MiB or 1.5GiB"; });
    compile.progress = show_progress;
    app.add_option_function<std::string>(
           "--device", [&options](const std::string& name) { options.device = name; },
           "A built-in device profile, or a profile's file; by default a given plan's device, or generic")
        ->take_last()
        ->type_name("NAME|FILE");
    app.add_option("--set", options.settings, "Give one of the frame's parameters a value; may be repeated")
        ->type_name("NAME=VALUE")
        ->allow_extra_args(false);
    app.add_flag_callback("--no-cull", [&compile] { compile.cull = false; }, "Run passes that nothing depends on too");
    app.add_flag_callback("--no-alias", [&compile] { compile.alias = false; }, "Let no resources share memory");
    app.add_flag("--single-queue", compile.single_queue, "Run every pass on the graphics queue");
    app.add_flag("--strict", options.strict, "Fail on warnings too");
    app.add_flag("--timings", options.timings, "Print the wall time of each stage on standard error");
}

void add_input(CLI::App& app, const std::string& name, std::string& path, const std::string& what) {
    app.add_option(name, path, what + ", or - for standard input")->required()->type_name("FILE");
}

void add_output(CLI::App& app, std::string& path, const std::string& description) {
    app.add_option("-o,--output", path, description)->type_name("FILE");
}

void add_plan_option(CLI::App& app, std::string& path) {
    app.add_option("--plan", path, "Show this plan, with its diagnostics, instead of fgsim's own")->type_name("FILE");
}

void add_diagram_options(CLI::App& app, DiagramOptions& options) {
    app.add_flag("--resources", options.resources, "Draw resources too, with their reads and writes");
}

void add_arguments(CLI::App& app, CheckCommand& command) {
    app.add_option("frames", command.frames, "Frame files, or - for standard input")->required()->type_name("FILE");
    app.add_flag("--matrix", command.matrix, "Check every combination of the values that the parameters list");
    add_choice(app, "--format", command.format, format_names, "How to print the results");
    add_frame_options(app, command.options);
}

void add_arguments(CLI::App& app, VerifyCommand& command) {
    add_input(app, "frame", command.frame, "A frame file");
    add_input(app, "plan", command.plan, "A plan for it");
    add_choice(app, "--format", command.format, format_names, "How to print the results");
    add_frame_options(app, command.options);
}

void add_arguments(CLI::App& app, PlanCommand& command) {
    add_input(app, "frame", command.frame, "A frame file");
    app.add_option("--as", command.api, "Compile by an API's rules, and list the calls that an engine would record")
        ->check(CLI::IsMember(std::vector<std::string>{"vulkan", "d3d12", "d3d12-enhanced"}));
    app.add_option("--format", command.format, "Write a plan file in this format, even with --as")
        ->check(CLI::IsMember(std::vector<std::string>{"json", "yaml"}));
    add_output(app, command.output, "Write to a file: YAML if it ends in .yaml or .yml, else JSON");
    add_frame_options(app, command.options);
}

void add_arguments(CLI::App& app, GraphCommand& command) {
    add_input(app, "frame", command.frame, "A frame file");
    add_plan_option(app, command.plan);
    add_output(app, command.output,
               "Write to a file: a picture if it ends in .svg, .png or .pdf, Mermaid if in .mmd, else DOT");
    const auto choose = [&command](const std::string& word) {
        command.language = word == "dot" ? GraphLanguage::Dot : GraphLanguage::Mermaid;
    };
    app.add_option_function<std::string>("--as", choose, "The language to write, whatever the file's name")
        ->check(CLI::IsMember(std::vector<std::string>{"dot", "mermaid"}));
    add_choice(app, "--view", command.view, view_names,
               "Draw every pass by queue and level, or the data flow on one page");
    app.add_option("--expand", command.expand,
                   "In the overview, open this scope or run, or show this pass; may be repeated")
        ->type_name("NAME")
        ->allow_extra_args(false);
    app.add_option("--collapse", command.collapse,
                   "In the overview, draw this scope or run as one box; may be repeated")
        ->type_name("NAME")
        ->allow_extra_args(false);
    CLI::Option* focus = app.add_option_function<std::string>(
        "--focus", [&command](const std::string& name) { command.focus = name; },
        "Draw only this pass or scope and its neighbors");
    app.add_option("--depth", command.diagram.depth, "How many dependencies away a neighbor may be")
        ->type_name("N")
        ->capture_default_str()
        ->needs(focus->type_name("NAME"));
    add_diagram_options(app, command.diagram);
    add_frame_options(app, command.options);
}

void add_arguments(CLI::App& app, ReportCommand& command) {
    add_input(app, "frame", command.frame, "A frame file");
    add_plan_option(app, command.plan);
    app.add_option("-o,--output", command.folder, "The folder to write to; it is created if it does not exist")
        ->required()
        ->type_name("DIR");
    add_diagram_options(app, command.diagram);
    add_frame_options(app, command.options);
}

/// Reads "A-B", or "A" for one frame.
std::optional<capture::FrameRange> parse_frame_range(std::string_view text) {
    const auto number = [](std::string_view digits) {
        capture::FrameNumber value = 0;
        const char* const end = digits.data() + digits.size();
        return std::from_chars(digits.data(), digits.data() + digits.size(), value).ptr == end ? value : 0;
    };
    const std::size_t dash = text.find('-');
    const capture::FrameRange range{number(text.substr(0, dash)), number(text.substr(dash + 1))};
    return range.first != 0 && range.first <= range.last ? std::optional(range) : std::nullopt;
}

void add_arguments(CLI::App& app, CaptureCommand& command) {
    app.add_option("program", command.program, "The program and its arguments, after --")->type_name("WORD");
    app.add_option("-o,--output", command.folder, "The folder to write to; it is created if it does not exist")
        ->required()
        ->type_name("DIR");
    app.add_option_function<std::string>(
           "--frames", [&command](const std::string& range) { command.frames = parse_frame_range(range); },
           "The frames to record, from 1; by default, it waits for frames whose structure repeats")
        ->type_name("A-B")
        ->check([](const std::string& range) {
            return parse_frame_range(range) ? "" : "write a range such as 100-104; frames count from 1";
        });
    app.add_flag_callback(
        "--no-timing", [&command] { command.timing = false; },
        "Measure nothing, so that every run writes the same files");
    app.add_flag("--keep-running", command.keep_running, "Let the program run on after its frames, and wait for it");
    app.add_option("--timeout", command.timeout, "How long to wait for the frames; 0 waits without end")
        ->type_name("SECONDS")
        ->capture_default_str();
    app.add_flag("--keep-trace", command.keep_trace, "Leave the layer's file in the folder, as capture.trace");
    app.add_option("--trace", command.trace, "Analyze a file that --keep-trace left, in place of a program")
        ->type_name("FILE");
    app.add_option("--allow", command.allowed,
                   "Leave out findings with this code, or only those about this pass or resource; may be repeated")
        ->type_name("CODE[:NAME]")
        ->allow_extra_args(false);
    add_choice(app, "--format", command.format, format_names, "How to print the verdict");
    add_choice(app, "--order", command.options.compile.order, Keywords<Order>::names,
               "The order of the passes in fgsim's own plan");
    app.add_flag("--strict", command.options.strict, "Fail on warnings too, such as a crash of the program");
    app.add_flag("--timings", command.options.timings, "Print the wall time of each stage on standard error");
}

void add_arguments(CLI::App& app, InitCommand& command) {
    app.add_option("file", command.output, "The frame to write")->type_name("FILE")->capture_default_str();
}

void add_arguments(CLI::App& app, ReplayCommand& command) {
    add_input(app, "frame", command.frame, "A frame file");
    app.add_option("plan", command.plan, "A plan for it, valid or not; by default, fgsim's own")->type_name("FILE");
    app.add_option("--adapter", command.adapter, "Part of the name of the Vulkan device to use in place of lavapipe")
        ->type_name("NAME");
    app.add_option("--frames", command.frames, "How many frames to run")
        ->check(CLI::Range(1, 100))
        ->capture_default_str();
    add_frame_options(app, command.options);
}

void add_arguments(CLI::App& app, ExplainCommand& command) {
    add_input(app, "frame", command.frame, "A frame file");
    app.add_option("name", command.name, "A pass, a resource or a scope; with none, what is live at the peak")
        ->type_name("NAME");
    add_plan_option(app, command.plan);
    add_frame_options(app, command.options);
}

void add_arguments(CLI::App& app, AdviseCommand& command) {
    add_input(app, "frame", command.frame, "A frame file");
    app.add_option("--goal", command.goals,
                   "A limit to reach on heap, memory or frame_time, such as heap=200MiB; may be repeated. The exit "
                   "code is 1 if it is not reached")
        ->type_name("KEY=VALUE")
        ->delimiter(',')
        ->allow_extra_args(false);
    app.add_option_function<std::string>(
           "--apply", [&command](const std::string& id) { command.apply = id; },
           "Write the frame with this advice applied: a number from the list, or best")
        ->type_name("ID");
    add_choice(app, "--format", command.format, document_format_names, "How to print the advice");
    add_output(app, command.output, "Write the advice to a file; with --apply, the frame, as JSON if it ends in .json");
    add_frame_options(app, command.options);
}

void add_arguments(CLI::App& app, ImportRaptorCommand& command) {
    add_input(app, "source", command.source, "The graph's JSON file");
    add_output(app, command.output, "Write the frame to a file");
}

void add_arguments(CLI::App& app, ImportO3deCommand& command) {
    app.add_option("folder", command.folder, "A folder to search for .pass and .azasset files")
        ->required()
        ->type_name("DIR");
    app.add_option("--pipeline", command.pipeline, "The template at the root, such as MainPipeline")
        ->required()
        ->type_name("NAME");
    app.add_option("--size", command.size, "The size of the output")->type_name("WxH")->capture_default_str();
    add_output(app, command.output, "Write the frame to a file");
}

void add_arguments(CLI::App& app, ImportGfxreconstructCommand& command) {
    add_input(app, "source", command.source, "What gfxrecon-convert wrote");
    app.add_option_function<std::uint32_t>(
           "--frame", [&command](std::uint32_t frame) { command.frame = frame; },
           "The frame to take, from 1; by default one whose structure repeats")
        ->type_name("N");
    app.add_option("--recording", command.recording,
                   "Also write the program's own synchronization into this folder, for fgsim verify")
        ->type_name("DIR");
    add_output(app, command.output, "Write the frame to a file");
}

void add_arguments(CLI::App& app, ImportUe4LogCommand& command) {
    add_input(app, "source", command.source, "A log with the output of r.CompositionGraphDebug");
    add_output(app, command.output, "Write the frame to a file");
}

void add_arguments(CLI::App& app, DiffCommand& command) {
    add_input(app, "old", command.old_input, "A frame or a saved JSON report");
    add_input(app, "new", command.new_input, "The frame or report to compare with it");
    app.add_option("--tolerance", command.tolerances,
                   "How much heap, frame_time, barriers and waits may grow: 5% for all, or heap=2MiB; may be repeated. "
                   "Total memory can fail only if it is named, as in memory=0")
        ->type_name("[METRIC=]AMOUNT")
        ->delimiter(',')
        ->allow_extra_args(false);
    add_choice(app, "--format", command.format, document_format_names, "How to print the changes");
    app.add_option("--graph", command.graph,
                   "Also draw the new frame's overview, with the changes marked: .svg, .png, .pdf, .mmd or .dot")
        ->type_name("FILE");
    add_frame_options(app, command.options);
}

std::string footer(const std::string& example) {
    return "Example:\n  fgsim " + example +
           "\n\nExit codes: 0 no error, 1 the input has an error, 2 wrong usage, or a file or program cannot be "
           "opened.";
}

/// Adds a subcommand. If the command line names it, parsing sets `chosen` to a function that runs it.
template <class Command>
std::shared_ptr<Command> add_command(CLI::App& parent, const std::string& name, const std::string& description,
                                     const std::string& example, std::function<ExitCode()>& chosen) {
    auto command = std::make_shared<Command>();
    CLI::App& app = *parent.add_subcommand(name, description);
    app.footer(footer(example));
    add_arguments(app, *command);
    app.callback([command, &chosen] { chosen = [command] { return run(*command); }; });
    return command;
}

/// Prints a parse error. CLI11 answers a misspelled command with "A subcommand is required", so this lists the valid
/// commands instead.
ExitCode report_parse_error(const CLI::App& root, const CLI::ParseError& error) {
    const CLI::App* app = &root;
    std::string command = root.get_name();
    while (!app->get_subcommands().empty()) {
        app = app->get_subcommands().front();
        command += ' ' + app->get_name();
    }
    std::string choices;
    for (const CLI::App* choice : app->get_subcommands({})) {
        choices += (choices.empty() ? "" : ", ") + choice->get_name();
    }
    std::string message = error.what();
    if (!choices.empty()) {
        const std::vector<std::string> rest = app->remaining();
        message = "expected one of " + choices + (rest.empty() ? "" : ", not " + quote(rest.front()));
    }
    return usage_error(message, "see '" + command + " --help'");
}

} // namespace

ExitCode run_command_line(int count, const char* const* arguments) {
    CLI::App app("Simulates and validates a GPU frame graph, with no GPU.", "fgsim");
    // On Windows, a path that starts with '/' would be taken for an option.
    app.allow_windows_style_options(false);
    app.set_version_flag("--version", "fgsim " FGSIM_VERSION);
    app.footer(footer("init && fgsim check frame.yaml"));
    app.require_subcommand(1);

    std::function<ExitCode()> chosen;
    add_command<InitCommand>(app, "init", "Write a starter frame, and its schema for editors", "init frame.yaml",
                             chosen);
    add_command<CheckCommand>(app, "check", "Compile frames, run them on the software RHI and time them",
                              "check frame.yaml --order memory", chosen);
    add_command<VerifyCommand>(app, "verify", "Run a given plan on the software RHI and time it",
                               "verify frame.yaml engine.plan.yaml --device vulkan", chosen);
    const auto capture =
        add_command<CaptureCommand>(app, "capture", "Run a Vulkan program, and check its frames and synchronization",
                                    "capture -o out -- vkcube", chosen);
    add_command<PlanCommand>(app, "plan", "Write a frame's plan: memory, barriers and fences",
                             "plan frame.yaml -o plan.yaml", chosen);
    add_command<GraphCommand>(app, "graph", "Draw a frame's schedule, or an overview of its data flow",
                              "graph frame.yaml --view overview -o frame.svg", chosen);
    add_command<ReportCommand>(app, "report", "Write every report for a frame into a folder",
                               "report frame.yaml -o out", chosen);
    add_command<ExplainCommand>(app, "explain", "Explain the decisions about a pass, resource or scope",
                                "explain frame.yaml SSAO", chosen);
    add_command<AdviseCommand>(app, "advise", "Rank changes to a frame by the time and memory that they save",
                               "advise frame.yaml --goal heap=200MiB", chosen);
    add_command<DiffCommand>(app, "diff", "Show what changed between two frames or saved reports",
                             "diff old.json frame.yaml --tolerance 2%", chosen);
    add_command<ReplayCommand>(app, "replay", "Run a plan on a Vulkan driver under the Khronos validation layer",
                               "replay frame.yaml --device vulkan", chosen);
    CLI::App& importers = *app.add_subcommand("import", "Write a frame from another system's files");
    importers.require_subcommand(1)->footer(footer("import ue4-log Game.log -o frame.yaml"));
    add_command<ImportO3deCommand>(importers, "o3de", "A render pipeline of O3DE",
                                   "import o3de o3de/Gems/Atom --pipeline MainPipeline -o frame.yaml", chosen);
    add_command<ImportGfxreconstructCommand>(importers, "gfxreconstruct", "A frame of a Vulkan capture",
                                             "import gfxreconstruct capture.jsonl --frame 3 -o frame.yaml", chosen);
    add_command<ImportUe4LogCommand>(importers, "ue4-log", "A composition graph of Unreal Engine 4",
                                     "import ue4-log Game.log -o frame.yaml", chosen);
    add_command<ImportRaptorCommand>(importers, "raptor", "A frame graph of the Raptor engine",
                                     "import raptor graph.json -o frame.yaml", chosen);

    // CLI11 would change some arguments of a captured program, such as "[a,b]", so it does not get them.
    const std::span<const char* const> words(arguments, count);
    const bool is_capture = count > 1 && words[1] == std::string_view("capture");
    const auto dashes = is_capture ? std::ranges::find(words, std::string_view("--")) : words.end();
    try {
        app.parse(static_cast<int>(dashes - words.begin()), arguments);
    } catch (const CLI::Success& request) {
        std::ostringstream text;
        app.exit(request, text);
        return print(text.str());
    } catch (const CLI::ParseError& error) {
        return report_parse_error(app, error);
    }
    if (dashes != words.end()) {
        capture->program.insert(capture->program.end(), capture->program.empty() ? dashes + 1 : dashes, words.end());
    }
    return chosen();
}

} // namespace fgsim::cli
