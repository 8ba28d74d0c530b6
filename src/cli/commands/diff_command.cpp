#include <algorithm>

#include <fmt/format.h>

#include "cli/console.hpp"
#include "cli/frames.hpp"
#include "diff/changes.hpp"
#include "io/device/device_reader.hpp"
#include "report/json/json_report.hpp"
#include "support/text.hpp"
#include "yaml/document.hpp"
#include "yaml/fields.hpp"

namespace fgsim::cli {
namespace {

struct Side {
    /// There for a frame, whose results come once it has run.
    std::optional<Job> frame;
    std::vector<Snapshot> results;
};

std::nullopt_t unreadable(const Diagnostics& diagnostics) {
    print_diagnostics(diagnostics);
    return std::nullopt;
}

/// Any frame worth comparing has one of these keys.
constexpr std::array<std::string_view, 5> frame_keys{"fgsim", "passes", "resources", "extends", "include"};

bool looks_like_a_frame(const std::optional<Document>& document, std::string_view text) {
    return std::ranges::any_of(frame_keys, [&](std::string_view key) {
        if (document) {
            return document->root().find(key) != nullptr;
        }
        const auto holds = [text](const std::string& part) { return text.find(part) != std::string_view::npos; };
        return text.starts_with(fmt::format("{}:", key)) || holds(fmt::format("\n{}:", key)) ||
               holds(fmt::format("\"{}\":", key));
    });
}

/// A frame with errors is a side like any other. A damaged report is not, and nor is a file of another kind, such as
/// the empty one that a failed checkout leaves: nothing could fail against it.
std::optional<Side> open_side(const std::string& path, Result<std::string> text) {
    if (!text.value) {
        return unreadable(text.diagnostics);
    }
    ReadDiagnostics diagnostics;
    const auto document = Document::parse(*text.value, input_name(path), diagnostics);
    if (document && document->root().find("fgsim_report") != nullptr) {
        if (print_diagnostics(diagnostics.take()) != ExitCode::Ok) {
            return std::nullopt;
        }
        auto report = read_report(document->root());
        if (!report.value) {
            return unreadable(report.diagnostics);
        }
        return Side{.results = std::move(*report.value)};
    }
    if (document ? !check_header(document->root(), "fgsim", diagnostics)
                 : text.value->find("\"fgsim_report\"") != std::string::npos) {
        return unreadable(diagnostics.take());
    }
    if (!looks_like_a_frame(document, *text.value)) {
        print_diagnostics(diagnostics.take());
        usage_error(quote(input_name(path)) + " is neither a frame nor a JSON report",
                    "save a report with 'fgsim check --format json'");
        return std::nullopt;
    }
    return Side{.frame = Job{path, std::make_shared<const Result<std::string>>(std::move(text))}};
}

/// A frame goes through its JSON report, so that it compares just as that report would.
bool run_side(Side& side, const Job& job, const Device& device, const FrameOptions& options) {
    const Outcome outcome = run_frame(job, device, options);
    after_run(outcome, options);
    if (exit_code_for(outcome.diagnostics) == ExitCode::UsageError) {
        print_diagnostics(outcome.diagnostics);
        return false;
    }
    auto saved = open_side(job.path, {json_report(std::array{json_result(outcome, !has_errors(outcome.diagnostics))})});
    if (saved) {
        side.results = std::move(saved->results);
    }
    return saved.has_value();
}

bool run_frames(std::vector<Side*> sides, const FrameOptions& options) {
    std::erase_if(sides, [](const Side* side) { return !side->frame; });
    if (sides.empty()) {
        return true;
    }
    std::vector<Job> inputs(sides.size());
    std::ranges::transform(sides, inputs.begin(), [](const Side* side) { return *side->frame; });
    const auto jobs = settle_jobs(std::move(inputs), options);
    const Result<Device> device = find_device(options.device);
    print_diagnostics(device.diagnostics);
    bool sound = jobs && device.value;
    for (std::size_t index = 0; sound && index < sides.size(); ++index) {
        sound = run_side(*sides[index], (*jobs)[index], *device.value, options);
    }
    return sound;
}

std::string sample_of(const Side& side) {
    const std::size_t more = side.results.size() - 1;
    return quote(result_title(side.results.front())) + (more == 0 ? "" : fmt::format(" and {} more", more));
}

ExitCode show(const Changes& changes, DiffFormat format) {
    if (format == DiffFormat::Json) {
        return print(changes_json(changes));
    }
    return print_text(format == DiffFormat::Markdown ? changes_markdown(changes) : changes_text(changes));
}

} // namespace

ExitCode run(const DiffCommand& command) {
    if (command.old_input == "-" && command.new_input == "-") {
        return refuse_second_stdin();
    }
    const Result<Tolerances> tolerances = Tolerances::parse(command.tolerances);
    if (!tolerances.value) {
        return usage_error("--tolerance: " + tolerances.diagnostics.front().message,
                           tolerances.diagnostics.front().help);
    }
    std::optional<Side> before = open_side(command.old_input, read_input(command.old_input));
    std::optional<Side> after = open_side(command.new_input, read_input(command.new_input));
    if (!before || !after || !run_frames({&*before, &*after}, command.options)) {
        return ExitCode::UsageError;
    }
    const std::vector<SnapshotPair> pairs = match_results(before->results, after->results);
    if (std::ranges::none_of(pairs, &SnapshotPair::is_whole)) {
        return usage_error(fmt::format("no result matches by file and parameters: the old side has {}, the new side {}",
                                       sample_of(*before), sample_of(*after)),
                           "use the same paths and parameters on both sides, or save a report of one result");
    }
    Changes changes{input_name(command.old_input), input_name(command.new_input)};
    for (const SnapshotPair& pair : pairs) {
        // A frame picks its own result from a report, and says nothing of the others.
        if (pair.is_whole() || (!before->frame && !after->frame)) {
            changes.results.push_back(compare(pair, *tolerances.value, command.options.strict));
        }
    }
    return std::max(show(changes, command.format), changes.ok() ? ExitCode::Ok : ExitCode::Rejected);
}

} // namespace fgsim::cli
