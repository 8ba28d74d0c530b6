#include <algorithm>

#include <fmt/format.h>

#include "report/advice/advice_phrases.hpp"
#include "report/text/summary.hpp"
#include "support/display.hpp"
#include "support/escape.hpp"
#include "support/text.hpp"
#include "support/wrap.hpp"

namespace fgsim {
namespace {

/// The lines that follow an advice's message and steps. Each starts with a label of one word.
std::vector<std::string> advice_notes(const AdviceReport& report, const Advice& advice) {
    std::vector<std::string> notes;
    notes.reserve(advice.risks.size() + 2);
    for (const std::string& risk : advice.risks) {
        notes.push_back("Risk: " + risk);
    }
    if (const std::string options = changed_options(report.outcome, advice); !options.empty()) {
        notes.push_back("Needs: " + options);
    }
    if (advice.kind == AdviceKind::Combination) {
        notes.push_back(fmt::format("Result: {}.", figures_text(advice.figures)));
    }
    return notes;
}

std::string apply_command(const AdviceReport& report) {
    return advise_command(report.outcome, report.arguments, report.list.goal) + " --apply ID -o FILE";
}

std::string advice_paragraph(const AdviceReport& report, const Advice& advice) {
    const std::string indent(6, ' ');
    std::string text =
        wrap_text(fmt::format("{:>4}  ", advice.id),
                  fmt::format("{}: {}", kind_label(advice.kind),
                              fmt::join(figure_change_phrases(report.list.before, advice.figures), " ")));
    text += wrap_text(indent, display_text(advice.message));
    for (const std::string& step : advice.steps) {
        text += wrap_text(indent + "- ", display_text(step));
    }
    for (const std::string& note : advice_notes(report, advice)) {
        const std::size_t label = note.find(' ') + 1;
        text += wrap_text(indent + note.substr(0, label), display_text(note.substr(label)));
    }
    return text;
}

std::string advice_markdown_section(const AdviceReport& report, const Advice& advice) {
    std::string text = fmt::format("\n**{}. {}:** {}\n\n{}\n", advice.id, kind_label(advice.kind),
                                   fmt::join(figure_change_phrases(report.list.before, advice.figures), " "),
                                   markdown_text(advice.message));
    std::vector<std::string> items = advice.steps;
    std::ranges::move(advice_notes(report, advice), std::back_inserter(items));
    text += items.empty() ? "" : "\n";
    for (const std::string& item : items) {
        text += "- " + markdown_text(item) + '\n';
    }
    return text;
}

} // namespace

std::string advice_text(const AdviceReport& report) {
    std::vector<std::string> sections;
    if (report.list.goal.any()) {
        sections.push_back(wrap_text("", goal_verdict(report)));
    }
    sections.push_back(frame_heading(report.outcome) + '\n');
    for (const std::string& remark : frame_remarks(report)) {
        sections.back() += wrap_text("  ", display_text(remark));
    }
    for (const Advice& advice : report.list.advice) {
        sections.push_back(advice_paragraph(report, advice));
    }
    if (const std::string remark = search_remark(report.list); !remark.empty()) {
        sections.push_back(wrap_text("", remark + (report.list.advice.empty() ? "" : " To write one of these:")));
    }
    if (!report.list.advice.empty()) {
        sections.back() += "  " + display_text(apply_command(report)) + '\n';
    }
    return fmt::to_string(fmt::join(sections, "\n"));
}

std::string advice_markdown(const AdviceReport& report) {
    std::string text = fmt::format("### fgsim advise: {}\n\n", markdown_text(report.outcome.file));
    if (report.list.goal.any()) {
        text += fmt::format("**{}**\n\n", markdown_text(goal_verdict(report)));
    }
    text += markdown_text(frame_heading(report.outcome)) + ".\n\n";
    for (const std::string& remark : frame_remarks(report)) {
        text += "- " + markdown_text(remark) + '\n';
    }
    for (const Advice& advice : report.list.advice) {
        text += advice_markdown_section(report, advice);
    }
    if (const std::string remark = search_remark(report.list); !remark.empty()) {
        text += '\n' + remark + (report.list.advice.empty() ? "\n" : " To write one of these:\n");
    }
    // An indented code block needs no escapes.
    return text + (report.list.advice.empty() ? "" : "\n    " + display_text(apply_command(report)) + '\n');
}

std::string applied_text(const AdviceReport& report, const Advice& advice, const std::string& path) {
    return fmt::format("{}{}\nWrote {}. This command gives those figures:\n  {}\n",
                       report.list.goal.any() ? wrap_text("", goal_verdict(report)) + '\n' : "",
                       advice_paragraph(report, advice), display_text(path),
                       display_text(check_command(report.outcome, report.arguments, advice, path)));
}

} // namespace fgsim
