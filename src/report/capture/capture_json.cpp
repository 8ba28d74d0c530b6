#include <algorithm>
#include <array>

#include "report/capture/capture_report.hpp"
#include "report/report_helpers.hpp"
#include "yaml/inline_writer.hpp"

namespace fgsim {
namespace {

constexpr std::array<std::string_view, 8> capture_end_names{"complete",  "exited",      "failed",   "crashed",
                                                            "timed_out", "interrupted", "too_long", "trace_ended"};

std::string expense_value(const FrameExpense& expense) {
    return InlineMap(Syntax::Json)
        .number("barrier_calls", expense.barrier_calls)
        .number("barriers", expense.barriers)
        .number("subpass_dependencies", expense.subpass_dependencies)
        .number("transient_bytes", expense.transient_bytes)
        .number("persistent_bytes", expense.persistent_bytes)
        .number("total_bytes", expense.total_bytes())
        .raw("frame_us", expense.time ? time_value(*expense.time) : "null")
        .str();
}

std::string captured_frame_value(const CaptureSummary& capture) {
    return InlineMap(Syntax::Json)
        .number("number", capture.frame)
        .raw("steady", fmt::to_string(capture.steady))
        .number("alike", capture.frames_alike)
        .number("render_passes", capture.work.render_passes)
        .number("draws", capture.work.draws)
        .number("dispatches", capture.work.dispatches)
        .number("copies", capture.work.copies)
        .number("clears", capture.work.clears)
        .number("ray_tracing", capture.work.ray_tracing)
        .number("barrier_calls", capture.by_program.barrier_calls)
        .number("submissions", capture.work.submissions)
        .str();
}

std::string strings_value(const std::vector<std::string>& texts) {
    std::vector<std::string> items(texts.size());
    std::ranges::transform(texts, items.begin(),
                           [](const std::string& text) { return inline_text(text, Syntax::Json); });
    return inline_list(items);
}

} // namespace

std::string capture_json(const CaptureSummary& capture) {
    std::vector<std::string> members;
    const auto add = [&members](std::string_view key, const auto& value) {
        members.push_back(fmt::format(R"("{}": {})", key, value));
    };
    add("command", strings_value(capture.program));
    add("application", inline_text(capture.application, Syntax::Json));
    add("driver", inline_text(capture.driver, Syntax::Json));
    add("devices", capture.devices);
    add("end", inline_text(capture_end_names.at(static_cast<std::size_t>(capture.end)), Syntax::Json));
    add("recording", InlineMap(Syntax::Json)
                         .number("first_frame", capture.first_recorded)
                         .number("last_frame", capture.last_recorded)
                         .number("passes", capture.recorded_passes)
                         .str());
    add("frame", captured_frame_value(capture));
    add("program", expense_value(capture.by_program));
    if (capture.by_fgsim) {
        add("plan", expense_value(*capture.by_fgsim));
    }
    std::vector<std::string> commands;
    commands.reserve(capture.not_followed.size());
    for (const auto& [command, count] : capture.not_followed) {
        commands.push_back(InlineMap(Syntax::Json).text("command", command).number("count", count).str());
    }
    add("not_followed", inline_list(commands));
    add("assumptions", strings_value(capture.assumptions));
    add("allowed", capture.allowed);
    return fmt::format("{{\n        {}\n      }}", fmt::join(members, ",\n        "));
}

} // namespace fgsim
