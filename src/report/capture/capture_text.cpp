#include <algorithm>
#include <array>
#include <functional>

#include <fmt/format.h>

#include "report/capture/capture_report.hpp"
#include "report/json/json_value.hpp"
#include "support/display.hpp"
#include "support/table.hpp"
#include "support/text.hpp"

namespace fgsim {
namespace {

constexpr std::size_t command_line_columns = 88;
constexpr std::size_t listed_assumptions = 8;

std::string frames_phrase(std::uint32_t first, std::uint32_t last) {
    return first == last ? fmt::format("frame {}", first) : fmt::format("frames {} to {}", first, last);
}

std::string chosen_frame_phrase(const CaptureSummary& capture) {
    if (!capture.presented) {
        return capture.frame == 1 ? "the whole run, as nothing was presented"
                                  : fmt::format("frame {}, which was not presented", capture.frame);
    }
    return capture.frames_alike > 1
               ? fmt::format("frame {}, one of {} with the same structure", capture.frame, capture.frames_alike)
               : fmt::format("frame {}; no other has the same structure", capture.frame);
}

std::string work_phrase(const CaptureSummary& capture) {
    const WorkCounts& work = capture.work;
    std::vector<std::string> parts{pluralize(work.render_passes, "render pass", "render passes"),
                                   pluralize(work.dispatches, "dispatch", "dispatches"),
                                   pluralize(work.copies, "copy", "copies")};
    if (work.clears != 0) {
        parts.push_back(pluralize(work.clears, "clear"));
    }
    if (work.ray_tracing != 0) {
        parts.push_back(pluralize(work.ray_tracing, "ray tracing command"));
    }
    parts.push_back(pluralize(capture.by_program.barrier_calls, "barrier call"));
    return fmt::format("{}", fmt::join(parts, ", "));
}

/// Returns pairs of a term and its value.
std::vector<std::array<std::string, 2>> capture_facts(const CaptureSummary& capture) {
    std::vector<std::array<std::string, 2>> facts;
    const std::string program =
        capture.program.empty() ? capture.application : fmt::format("{}", fmt::join(capture.program, " "));
    if (!program.empty()) {
        facts.push_back({"Program", abbreviate(program, command_line_columns)});
    }
    facts.push_back({"Driver", display_text(capture.driver)});
    if (capture.devices > 1) {
        facts.push_back({"Device", fmt::format("the one of {} that ran the most passes", capture.devices)});
    }
    facts.push_back(
        {"Verified", fmt::format("{}, with {}", frames_phrase(capture.first_recorded, capture.last_recorded),
                                 pluralize(capture.recorded_passes, "pass", "passes"))});
    if (capture.first_recorded > 1) {
        facts.push_back(
            {"Not verified", fmt::format("{}; --frames 1-{} includes the start",
                                         frames_phrase(1, capture.first_recorded - 1), capture.last_recorded)});
    }
    if (capture.allowed != 0) {
        facts.push_back({"Allowed", pluralize(capture.allowed, "finding")});
    }
    facts.push_back({"Shown", chosen_frame_phrase(capture)});
    facts.push_back({"It runs", work_phrase(capture)});
    return facts;
}

/// Returns a heading, and rows of a label, the program's value, the value of fgsim's plan, and what is counted.
std::vector<std::array<std::string, 4>> expense_rows(const CaptureSummary& capture) {
    if (!capture.by_fgsim) {
        return {};
    }
    std::vector<std::array<std::string, 4>> rows{{"", "program", "fgsim's plan", ""}};
    const auto add = [&](std::string label, auto member, auto text, std::string counted) {
        rows.push_back({std::move(label), text(std::invoke(member, capture.by_program)),
                        text(std::invoke(member, *capture.by_fgsim)), std::move(counted)});
    };
    const auto number = [](std::size_t count) { return std::to_string(count); };
    add("barrier calls", &FrameExpense::barrier_calls, number, "vkCmdPipelineBarrier and vkCmdWaitEvents");
    add("barriers", &FrameExpense::barriers, number, "global, buffer and image barriers in those calls");
    if (capture.by_program.subpass_dependencies + capture.by_fgsim->subpass_dependencies != 0) {
        add("subpass dependencies", &FrameExpense::subpass_dependencies, number, "where fgsim's plan has barriers");
    }
    add("transient memory", &FrameExpense::transient_bytes, describe_bytes,
        "of what lives within the frame; fgsim aligns to 64 KiB");
    add("persistent memory", &FrameExpense::persistent_bytes, describe_bytes, "of what outlives it, by fgsim's sizes");
    add("total memory", &FrameExpense::total_bytes, describe_bytes, "");
    add(
        "frame time", &FrameExpense::time,
        [](const std::optional<Duration>& time) { return time ? describe(*time) : "not measured"; },
        capture.by_program.time ? "measured, and modeled from the measured passes" : "modeled from estimated costs");
    if (capture.time_in_order && capture.transient_bytes_in_order) {
        rows.push_back({"in the program's order", "", describe(*capture.time_in_order),
                        fmt::format("modeled likewise, with {} of transient memory",
                                    describe_bytes(*capture.transient_bytes_in_order))});
    }
    return rows;
}

std::vector<std::string> not_followed_lines(const CaptureSummary& capture) {
    std::vector<std::string> lines;
    lines.reserve(capture.not_followed.size());
    for (const auto& [command, count] : capture.not_followed) {
        lines.push_back(fmt::format("{}, {}", display_text(command), pluralize(count, "time")));
    }
    return lines;
}

std::vector<std::string> assumption_lines(const CaptureSummary& capture) {
    std::vector<std::string> lines(capture.assumptions.size());
    std::ranges::transform(capture.assumptions, lines.begin(), display_text);
    return lines;
}

} // namespace

std::string capture_text(const CaptureSummary& capture) {
    Table facts({Align::Left, Align::Left});
    for (const auto& [term, value] : capture_facts(capture)) {
        facts.add({to_lower(term), value});
    }
    std::string text = "Capture\n" + facts.text("  ");

    if (capture.by_fgsim) {
        Table expenses({Align::Left, Align::Right, Align::Right, Align::Left});
        for (const auto& row : expense_rows(capture)) {
            expenses.add({row.begin(), row.end()});
        }
        text += "\nThat frame, beside fgsim's plan for the same passes\n" + expenses.text("  ");
    }

    text += capture.not_followed.empty() ? "\nEvery command was followed.\n"
                                         : fmt::format("\nNot followed, and so not checked\n  {}\n",
                                                       fmt::join(not_followed_lines(capture), "\n  "));
    if (std::vector<std::string> lines = assumption_lines(capture); !lines.empty()) {
        if (lines.size() > listed_assumptions + 1) {
            lines[listed_assumptions] = fmt::format("report.json has {} more.", lines.size() - listed_assumptions);
            lines.resize(listed_assumptions + 1);
        }
        text += fmt::format("\nAssumed\n  {}\n", fmt::join(lines, "\n  "));
    }
    return text;
}

std::string capture_page_data(const CaptureSummary& capture) {
    JsonValue data;
    data["facts"] = capture_facts(capture);
    data["expenses"] = expense_rows(capture);
    data["notFollowed"] = not_followed_lines(capture);
    data["assumptions"] = assumption_lines(capture);
    return json_text(data);
}

} // namespace fgsim
