#include <algorithm>
#include <array>
#include <chrono>

#include <fmt/format.h>

#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "cli/run_frame.hpp"
#include "cli/terminal.hpp"
#include "report/advice/advice_report.hpp"
#include "support/text.hpp"
#include "yaml/option_entry.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim::cli {
namespace {

/// Parses the arguments of --goal. If a key is given twice, the last value wins.
Result<Goal> parse_goal(std::span<const std::string> limits) {
    static constexpr std::array<std::string_view, 3> keys{"heap", "memory", "frame_time"};
    Goal goal;
    ReadDiagnostics diagnostics;
    for (const std::string_view limit : limits) {
        const std::size_t equals = limit.find('=');
        const std::string_view key = limit.substr(0, equals);
        if (equals == std::string_view::npos || equals + 1 == limit.size()) {
            diagnostics.add(Code::BadValue, {}, "expected KEY=VALUE, not " + quote(limit),
                            "write it as in heap=200MiB, memory=1GiB or frame_time=10ms");
            continue;
        }
        const Entry entry = option_entry(key, limit.substr(equals + 1));
        if (key == "heap") {
            goal.heap = read_offset(entry, diagnostics);
        } else if (key == "memory") {
            goal.memory = read_offset(entry, diagnostics);
        } else if (key == "frame_time") {
            goal.frame_time = read_duration(entry, diagnostics);
        } else {
            const auto meant = closest_match(key, keys);
            diagnostics.add(Code::BadValue, {}, quote(key) + " cannot be a goal",
                            meant ? fmt::format("did you mean {}?", quote(*meant))
                                  : fmt::format("use one of: {}", fmt::join(keys, ", ")));
        }
    }
    return diagnostics.result(goal);
}

ExitCode write_advice(const AdviceReport& report, DocumentFormat format, const std::string& path) {
    if (format == DocumentFormat::Json) {
        return write_output(path, advice_json(report), report.outcome);
    }
    const std::string text = format == DocumentFormat::Markdown ? advice_markdown(report) : advice_text(report);
    return path == "-" ? print_text(text) : write_output(path, text, report.outcome);
}

ExitCode unknown_advice_error(const std::string& id, const AdviceList& list) {
    std::vector<std::string_view> ids(list.advice.size());
    std::ranges::transform(list.advice, ids.begin(), &Advice::id);
    const bool is_reached = list.goal.any() && list.goal.reached_by(list.before);
    const char* why_empty = is_reached ? "the frame reaches the goal as it is" : "no change was found for this frame";
    return usage_error(
        "--apply: there is no advice " + quote(id),
        ids.empty() ? why_empty
                    : fmt::format("use one of: {}; the ids depend on the options and the goal", fmt::join(ids, ", ")));
}

ExitCode apply_advice(const AdviceReport& report, const AdviseCommand& command) {
    const auto advice = std::ranges::find(report.list.advice, *command.apply, &Advice::id);
    if (advice == report.list.advice.end()) {
        return unknown_advice_error(*command.apply, report.list);
    }
    const std::string& path = command.output;
    const std::string text =
        extension_of(path) == ".json" ? changed_frame_json(*advice) : changed_frame_yaml(report, *advice, path);
    if (const ExitCode code = write_output(path, text, report.outcome); code != ExitCode::Ok || path == "-") {
        return code;
    }
    return command.format == DocumentFormat::Text ? print_text(applied_text(report, *advice, path))
                                                  : write_advice(report, command.format, "-");
}

} // namespace

ExitCode run(const AdviseCommand& command) {
    const Result<Goal> goal = parse_goal(command.goals);
    if (!goal.value) {
        return usage_error("--goal: " + goal.diagnostics.front().message, goal.diagnostics.front().help);
    }
    const FrameOptions& options = command.options;
    return with_frame_ignoring_budgets(command.frame, options, [&](const Outcome& outcome) {
        const auto start = std::chrono::steady_clock::now();
        const AdviceReport report{outcome, {options.device, options.settings}, advise(outcome, *goal.value)};
        clear_progress();
        if (options.timings) {
            print_stderr(
                fmt::format("Wall time for the advice: {}\n", describe(std::chrono::steady_clock::now() - start)));
        }
        const ExitCode code =
            command.apply ? apply_advice(report, command) : write_advice(report, command.format, command.output);
        return std::max(code, report.reaches_goal() ? ExitCode::Ok : ExitCode::Rejected);
    });
}

} // namespace fgsim::cli
