#include <algorithm>

#include <fmt/format.h>

#include "cli/console.hpp"
#include "cli/diagram_output.hpp"
#include "cli/run_frame.hpp"
#include "report/changes/changed_flow.hpp"
#include "report/changes/changes.hpp"
#include "report/json/json_report.hpp"
#include "support/text.hpp"
#include "yaml/document.hpp"
#include "yaml/fields.hpp"

namespace fgsim::cli {
namespace {

/// One of the two inputs of `diff`: a frame or a saved JSON report.
struct DiffInput {
    /// Set if the input is a frame. `results` is then empty until the frame has run.
    std::optional<FrameJob> frame;
    std::vector<Snapshot> results;
    /// Set once the frame has run.
    std::optional<Outcome> outcome;
};

std::nullopt_t print_read_errors(const Diagnostics& diagnostics) {
    print_diagnostics(diagnostics);
    return std::nullopt;
}

/// A file counts as a frame if it has one of these top-level keys.
constexpr std::array<std::string_view, 5> frame_keys{"fgsim", "passes", "resources", "extends", "include"};

bool looks_like_a_frame(const std::optional<Document>& document, std::string_view text) {
    return std::ranges::any_of(frame_keys, [&](std::string_view key) {
        if (document) {
            return document->root().find(key) != nullptr;
        }
        const auto contains = [text](const std::string& part) { return text.find(part) != std::string_view::npos; };
        return text.starts_with(fmt::format("{}:", key)) || contains(fmt::format("\n{}:", key)) ||
               contains(fmt::format("\"{}\":", key));
    });
}

/// Returns nothing, and prints why, if the input is an unreadable report or is neither a report nor a frame. Such a
/// file (for example the empty one that a failed checkout leaves) would make every comparison pass. A frame with errors
/// is accepted.
std::optional<DiffInput> open_diff_input(const std::string& path, Result<std::string> text) {
    if (!text.value) {
        return print_read_errors(text.diagnostics);
    }
    ReadDiagnostics diagnostics;
    const auto document = Document::parse(*text.value, input_name(path), diagnostics);
    if (document && document->root().find("fgsim_report") != nullptr) {
        if (print_diagnostics(diagnostics.take()) != ExitCode::Ok) {
            return std::nullopt;
        }
        auto report = read_report(document->root());
        if (!report.value) {
            return print_read_errors(report.diagnostics);
        }
        return DiffInput{.results = std::move(*report.value)};
    }
    if (document ? !check_header(document->root(), "fgsim", diagnostics)
                 : text.value->find("\"fgsim_report\"") != std::string::npos) {
        return print_read_errors(diagnostics.take());
    }
    if (!looks_like_a_frame(document, *text.value)) {
        print_diagnostics(diagnostics.take());
        usage_error(quote(input_name(path)) + " is neither a frame nor a JSON report",
                    "save a report with 'fgsim check --format json'");
        return std::nullopt;
    }
    return DiffInput{.frame = FrameJob{path, std::make_shared<const Result<std::string>>(std::move(text))}};
}

/// Runs a frame, writes its JSON report and reads that back, so that a frame and its saved report compare alike.
bool run_diff_frame(DiffInput& input, const FrameJob& job, const Device& device, const FrameOptions& options) {
    const Outcome& outcome = input.outcome.emplace(run_frame(job, device, options));
    finish_run(outcome, options);
    if (exit_code_for(outcome.diagnostics) == ExitCode::UsageError) {
        print_diagnostics(outcome.diagnostics);
        return false;
    }
    auto saved =
        open_diff_input(job.path, {json_report(std::array{json_result(outcome, !has_errors(outcome.diagnostics))})});
    if (saved) {
        input.results = std::move(saved->results);
    }
    return saved.has_value();
}

bool run_frames(std::vector<DiffInput*> inputs, const FrameOptions& options) {
    std::erase_if(inputs, [](const DiffInput* input) { return !input->frame; });
    if (inputs.empty()) {
        return true;
    }
    std::vector<FrameJob> frames(inputs.size());
    std::ranges::transform(inputs, frames.begin(), [](const DiffInput* input) { return *input->frame; });
    const auto jobs = expand_jobs(std::move(frames), options);
    const Result<Device> device = choose_device(options).device;
    print_diagnostics(device.diagnostics);
    bool valid = jobs && device.value;
    for (std::size_t index = 0; valid && index < inputs.size(); ++index) {
        valid = run_diff_frame(*inputs[index], (*jobs)[index], *device.value, options);
    }
    return valid;
}

std::string describe_results(const DiffInput& input) {
    const std::size_t more = input.results.size() - 1;
    return quote(result_title(input.results.front())) + (more == 0 ? "" : fmt::format(" and {} more", more));
}

ExitCode print_changes(const Changes& changes, DocumentFormat format) {
    if (format == DocumentFormat::Json) {
        return print(changes_json(changes));
    }
    return print_text(format == DocumentFormat::Markdown ? changes_markdown(changes) : changes_text(changes));
}

/// A side that does not run leaves the exit code to the comparison.
ExitCode draw_changes(const DiffCommand& command, const Comparison& comparison, const DiffInput& before,
                      const DiffInput& after) {
    const std::string& path = *command.graph;
    const Snapshot& old = *comparison.sides.before;
    const bool new_runs = after.outcome->run && !comparison.sides.after->metrics.empty();
    if (!new_runs || old.metrics.empty() || !old.passes) {
        print_warning(fmt::format("--graph: {} was not written, because the {} side, {}, has no plan that runs",
                                  quote(path), new_runs ? "old" : "new",
                                  quote(input_name(new_runs ? command.old_input : command.new_input))));
        return ExitCode::Ok;
    }
    if (before.outcome ? is_input(path, *before.outcome) : is_input(path, {.file = command.old_input})) {
        return usage_error("--graph: " + quote(path) + " is an input of the old side", "choose another name");
    }
    overview::FlowGraph flow =
        changed_flow_graph(comparison, before.outcome ? &*before.outcome : nullptr, *after.outcome);
    overview::Grouping grouping = overview::group_passes(flow);
    return write_overview(path, overview::make_overview(std::move(flow), std::move(grouping)), *after.outcome);
}

} // namespace

ExitCode run(const DiffCommand& command) {
    if (command.old_input == "-" && command.new_input == "-") {
        return stdin_used_twice_error();
    }
    if (command.graph && (command.graph->empty() || *command.graph == "-")) {
        return usage_error("--graph needs the name of a file, because the changes are printed on standard output",
                           "try --graph changes.svg");
    }
    const Result<Tolerances> tolerances = Tolerances::parse(command.tolerances);
    if (!tolerances.value) {
        return usage_error("--tolerance: " + tolerances.diagnostics.front().message,
                           tolerances.diagnostics.front().help);
    }
    std::optional<DiffInput> before = open_diff_input(command.old_input, read_input(command.old_input));
    std::optional<DiffInput> after = open_diff_input(command.new_input, read_input(command.new_input));
    if (command.graph && after && !after->frame) {
        return usage_error(
            fmt::format("--graph draws one frame and its data flow, but the new side, {}, is a saved report{}",
                        quote(input_name(command.new_input)),
                        after->results.size() > 1 ? fmt::format(" of {} results", after->results.size()) : ""),
            "give the frame itself as the new side; the old side may be a report");
    }
    if (!before || !after || !run_frames({&*before, &*after}, command.options)) {
        return ExitCode::UsageError;
    }
    const std::vector<SnapshotPair> pairs = match_results(before->results, after->results);
    if (std::ranges::none_of(pairs, &SnapshotPair::is_whole)) {
        return usage_error(fmt::format("no result matches by file and parameters: the old side has {}, the new side {}",
                                       describe_results(*before), describe_results(*after)),
                           "use the same paths and parameters on both sides, or save a report of one result");
    }
    Changes changes{input_name(command.old_input), input_name(command.new_input)};
    for (const SnapshotPair& pair : pairs) {
        // A frame is compared only with its own result in a report. The report's other results do not count as added or
        // removed.
        if (pair.is_whole() || (!before->frame && !after->frame)) {
            changes.results.push_back(compare(pair, *tolerances.value, command.options.strict));
        }
    }
    const ExitCode code =
        std::max(print_changes(changes, command.format), changes.ok() ? ExitCode::Ok : ExitCode::Rejected);
    // With --graph the new side is a frame, so there is one comparison.
    return command.graph ? std::max(code, draw_changes(command, changes.results.front(), *before, *after)) : code;
}

} // namespace fgsim::cli
