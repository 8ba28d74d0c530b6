#include "diagnostics/printer.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "diagnostics/excerpt.hpp"
#include "support/display.hpp"
#include "support/text.hpp"

namespace fgsim {
namespace {

/// The parameters of a terminal's escape sequences.
constexpr std::string_view bold = "1";
constexpr std::string_view red = "1;31";
constexpr std::string_view green = "1;32";
constexpr std::string_view magenta = "1;35";
constexpr std::string_view cyan = "1;36";

std::string colored(std::string_view text, std::string_view style, Color color) {
    return color == Color::On ? fmt::format("\x1b[{}m{}\x1b[0m", style, text) : std::string(text);
}

std::string note_text(const Note& note, Excerpts& excerpts, Color color) {
    const std::string lead =
        note.location.source ? colored(location_text(note.location) + ':', bold, color) + ' ' : "  ";
    return fmt::format("{}{} {}\n{}", lead, colored("note:", cyan, color), display_text(note.message),
                       excerpts.at(note.location));
}

} // namespace

std::string_view name(Severity severity) {
    return severity == Severity::Error ? "error" : "warning";
}

std::vector<Note> all_notes(const Diagnostic& diagnostic) {
    std::vector<Note> notes;
    for (const Source* source = diagnostic.location.source.get(); source != nullptr && source->reached_through;
         source = source->reached_through->location.source.get()) {
        notes.push_back(*source->reached_through);
    }
    notes.insert(notes.end(), diagnostic.notes.begin(), diagnostic.notes.end());
    return notes;
}

std::string location_text(const Location& location) {
    std::string text = location.source ? display_text(location.source->path) : "fgsim";
    if (location.line != 0) {
        text += fmt::format(":{}", location.line);
        text += location.column != 0 ? fmt::format(":{}", location.column) : "";
    }
    return text;
}

std::vector<std::string> notes_and_help(const Diagnostic& diagnostic) {
    std::vector<std::string> lines;
    for (const Note& note : all_notes(diagnostic)) {
        lines.push_back((note.location.source ? location_text(note.location) + ": note: " : "note: ") +
                        display_text(note.message));
    }
    if (!diagnostic.help.empty()) {
        lines.push_back("help: " + display_text(diagnostic.help));
    }
    return lines;
}

std::string diagnostics_text(const Diagnostics& diagnostics, Color color) {
    Excerpts excerpts;
    std::string text;
    for (const Diagnostic& each : diagnostics) {
        const Severity level = severity(each.code);
        text +=
            fmt::format("{} {} {} [{}]\n{}", colored(location_text(each.location) + ':', bold, color),
                        colored(std::string(name(level)) + ':', level == Severity::Error ? red : magenta, color),
                        colored(display_text(each.message), bold, color), name(each.code), excerpts.at(each.location));
        for (const Note& note : all_notes(each)) {
            text += note_text(note, excerpts, color);
        }
        if (!each.help.empty()) {
            text += fmt::format("  {} {}\n", colored("help:", green, color), display_text(each.help));
        }
    }
    return text;
}

std::string severity_counts(const Diagnostics& diagnostics) {
    std::string text;
    for (const Severity level : {Severity::Error, Severity::Warning}) {
        const auto count =
            std::ranges::count_if(diagnostics, [&](const Diagnostic& each) { return severity(each.code) == level; });
        if (count != 0) {
            text += (text.empty() ? "" : ", ") + pluralize(static_cast<std::size_t>(count), name(level));
        }
    }
    return text;
}

} // namespace fgsim
