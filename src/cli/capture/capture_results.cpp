#include "cli/capture/capture_results.hpp"

#include <algorithm>
#include <future>
#include <map>
#include <set>

#include <fmt/format.h>

#include "capture/recording.hpp"
#include "capture/steady_frame.hpp"
#include "cli/capture/capture_folder.hpp"
#include "cli/capture/frame_expense.hpp"
#include "cli/console.hpp"
#include "cli/report_folder.hpp"
#include "cli/result_printer.hpp"
#include "cli/run_frame.hpp"
#include "cli/terminal.hpp"
#include "diagnostics/printer.hpp"
#include "io/device/device_reader.hpp"
#include "pipeline/pipeline.hpp"
#include "pipeline/verify_parsed.hpp"
#include "report/capture/capture_report.hpp"
#include "report/json/json_report.hpp"
#include "report/text/summary.hpp"
#include "support/display.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

namespace fgsim::cli {
namespace {

/// The texts of a capture's four YAML files, and what is known of it before they are read back.
struct CaptureDraft {
    std::string frame;
    capture::RecordingFiles recording;
    CaptureSummary summary;
};

/// Gives each reason for an assumption once, with the passes that it applies to.
std::vector<std::string> assumptions_of_passes(const tracker::Execution& execution, capture::FrameRange frames,
                                               const capture::Names& names) {
    std::map<std::string_view, std::set<std::string_view>> passes_by_reason;
    for (tracker::FrameNumber frame = frames.first; frame <= frames.last; ++frame) {
        for (const PassId pass : execution.frames[frame - 1].passes) {
            for (const std::string& reason : execution.passes[pass].assumptions) {
                passes_by_reason[reason].insert(names.passes[pass]);
            }
        }
    }
    std::vector<std::string> sentences;
    for (const auto& [reason, passes] : passes_by_reason) {
        const std::size_t others = passes.size() - 1;
        sentences.push_back(fmt::format("an access of {}{}: {}", quote(*passes.begin()),
                                        others == 0 ? "" : " and of " + pluralize(others, "other pass", "other passes"),
                                        reason));
    }
    return sentences;
}

CaptureDraft draft_capture(const CaptureCommand& command, const CapturedFrames& captured) {
    const tracker::Execution& execution = captured.execution;
    const capture::FrameChoice& choice = captured.choice;
    const capture::Names names = capture::names_of(execution, choice);
    const std::string origin = fmt::format("Written by fgsim capture, on {}.", printable(execution.device_name));
    const capture::SteadyFrame steady = capture::steady_frame(execution, choice, names, origin);
    const capture::Recording recording = capture::recording_of(execution, choice.recorded, names);

    CaptureSummary summary{.program = command.program,
                           .application = execution.application_name,
                           .driver = execution.device_name,
                           .devices = captured.devices,
                           .end = captured.end,
                           .frame = choice.shown,
                           .presented = execution.frames[choice.shown - 1].presented,
                           .steady = choice.steady,
                           .frames_alike = choice.alike.size(),
                           .first_recorded = choice.recorded.first,
                           .last_recorded = choice.recorded.last,
                           .work = work_of(execution, choice.shown),
                           .by_program = expense_of_program(execution, choice.shown, steady),
                           .assumptions = execution.assumptions};
    for (const auto& more : {recording.assumptions, assumptions_of_passes(execution, choice.recorded, names)}) {
        std::ranges::copy_if(more, std::back_inserter(summary.assumptions), [&execution](const std::string& sentence) {
            return std::ranges::count(execution.assumptions, sentence) == 0;
        });
    }
    for (tracker::FrameNumber number = choice.recorded.first; number <= choice.recorded.last; ++number) {
        const tracker::TrackedFrame& frame = execution.frames[number - 1];
        summary.recorded_passes += frame.passes.size();
        for (const auto& [name, count] : frame.not_followed) {
            summary.not_followed[name] += count;
        }
    }
    return {frame_to_yaml(steady.frame, steady.comments), capture::files_of(recording), std::move(summary)};
}

ExitCode write_draft(const std::string& folder, const CaptureDraft& draft) {
    if (const ExitCode code = make_folder(path_in(folder, capture_files::recording)); code != ExitCode::Ok) {
        return code;
    }
    for (const auto& [file, text] : {std::pair(capture_files::recorded_frame, &draft.recording.frame),
                                     std::pair(capture_files::recorded_plan, &draft.recording.plan),
                                     std::pair(capture_files::recorded_device, &draft.recording.device),
                                     std::pair(capture_files::frame, &draft.frame)}) {
        if (const ExitCode code = print_diagnostics(write_file(path_in(folder, file), *text)); code != ExitCode::Ok) {
            return code;
        }
    }
    return ExitCode::Ok;
}

/// Reports the errors of a file that fgsim wrote and cannot use. They say nothing about the program.
ExitCode unusable_file_error(const std::string& folder, Outcome outcome) {
    prefix_paths(folder, outcome);
    std::erase_if(outcome.diagnostics, [](const Diagnostic& each) { return severity(each.code) != Severity::Error; });
    print_diagnostics(outcome.diagnostics);
    const bool is_too_large = std::ranges::count(outcome.diagnostics, Code::Limit, &Diagnostic::code) != 0;
    return usage_error(fmt::format("fgsim cannot use {}, which it wrote", quote(outcome.file)),
                       is_too_large ? "capture fewer frames with --frames"
                                    : "this is a bug in fgsim: please report it, with the files in that folder");
}

ExitCode print_verdict(const CaptureCommand& command, const Outcome& outcome, bool ok, bool has_page) {
    if (command.format != ReportFormat::Text) {
        return print(report_document(command.format, outcome, ok));
    }
    std::string text = diagnostics_text(outcome.diagnostics, color_for(stdout));
    text += (text.empty() ? "" : "\n") + capture_text(*outcome.capture) + '\n';
    if (has_page) {
        text += fmt::format("The report is {}.\n", display_text(path_in(command.folder, "index.html")));
    }
    return print_text(text + status_line({.file = command.folder, .diagnostics = outcome.diagnostics}, ok, false));
}

} // namespace

ExitCode write_capture(const CaptureCommand& command, std::span<const AllowedFinding> allowed,
                       const CapturedFrames& captured) {
    CaptureDraft draft = draft_capture(command, captured);
    if (const ExitCode code = write_draft(command.folder, draft); code != ExitCode::Ok) {
        return code;
    }

    // The files are read under their names within the folder, so that the reports do not depend on where that is.
    const std::string device_file(capture_files::recorded_device);
    const Result<Device> device = read_device(std::move(draft.recording.device), device_file);
    if (!device.value) {
        return unusable_file_error(command.folder, {.file = device_file, .diagnostics = device.diagnostics});
    }
    const FrameOptions& options = command.options;
    // Parsing a long recording takes most of the analysis, so its two files are parsed side by side.
    const std::string plan_file(capture_files::recorded_plan);
    std::future<ParsedPlan> plan =
        std::async(std::launch::async, parse_plan, std::move(draft.recording.plan), plan_file);
    const Outcome recording =
        verify_parsed_plan(std::move(draft.recording.frame), std::string(capture_files::recorded_frame),
                           [&plan] { return plan.get(); }, plan_file, *device.value, {});
    finish_run(recording, options);
    if (!recording.run && !recording.rejected) {
        return unusable_file_error(command.folder, recording);
    }
    Outcome outcome =
        check_frame(std::move(draft.frame), std::string(capture_files::frame), *device.value, options.compile);
    finish_run(outcome, options);

    ExitCode written = ExitCode::Ok;
    if (outcome.run) {
        draft.summary.by_fgsim = expense_of_plan(outcome);
        draft.summary.by_program.persistent_bytes = outcome.run->summary.persistent_bytes;
        if (const auto& in_order = outcome.engine_order) {
            draft.summary.time_in_order = in_order->frame;
            draft.summary.transient_bytes_in_order = in_order->heap_bytes + in_order->unplaced_bytes;
        }
    } else {
        written = unusable_file_error(command.folder, outcome);
    }
    adopt_findings(recording, allowed, outcome, draft.summary);
    outcome.capture = std::make_shared<const CaptureSummary>(std::move(draft.summary));
    const bool ok =
        exit_code_for(outcome.diagnostics, options.strict) == ExitCode::Ok && !(options.strict && captured.cut_short);

    if (outcome.run) {
        written =
            write_report_folder(
                {.folder = command.folder, .ok = ok, .arguments = {device_file}, .needs_graphviz = false}, outcome)
                .code;
    } else {
        print_diagnostics(
            write_file(path_in(command.folder, "report.json"), report_document(ReportFormat::Json, outcome, ok)));
    }
    prefix_paths(command.folder, outcome);
    return std::max({written, print_verdict(command, outcome, ok, written == ExitCode::Ok),
                     ok ? ExitCode::Ok : ExitCode::Rejected});
}

} // namespace fgsim::cli
