#include "diagnostics/excerpt.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "support/display.hpp"
#include "support/utf8.hpp"

namespace fgsim {
namespace {

constexpr std::size_t shown_characters = 120;
constexpr std::size_t least_after_caret = 40;

std::vector<std::string_view> split_lines(std::string_view text) {
    std::vector<std::string_view> lines;
    for (std::size_t start = 0; start <= text.size();) {
        const std::size_t end = std::min(text.find('\n', start), text.size());
        const std::string_view line = text.substr(start, end - start);
        lines.push_back(line.ends_with('\r') ? line.substr(0, line.size() - 1) : line);
        start = end + 1;
    }
    return lines;
}

std::string_view take_characters(std::string_view& text, std::size_t count) {
    const std::string_view whole = text;
    for (; count != 0 && !text.empty(); --count) {
        take_character(text);
    }
    return whole.substr(0, whole.size() - text.size());
}

/// Tabs become spaces, as their width would depend on the terminal and on the gutter.
std::string shown(std::string_view text) {
    std::string spaced;
    for (const char letter : text) {
        spaced.append(letter == '\t' ? 4 : 1, letter == '\t' ? ' ' : letter);
    }
    return display_text(spaced);
}

/// The characters to leave out at the start of a long line, so that the caret has text on both sides.
std::size_t hidden_characters(std::string_view line, std::size_t before_caret) {
    take_characters(line, shown_characters);
    const bool fits = line.empty() || before_caret + least_after_caret <= shown_characters;
    return fits ? 0 : before_caret - shown_characters / 2;
}

} // namespace

std::string Excerpts::at(const Location& location) {
    if (!location.source || !location.source->text || location.line == 0) {
        return {};
    }
    std::vector<std::string_view>& lines = lines_[location.source->text];
    if (lines.empty()) {
        lines = split_lines(*location.source->text);
    }
    if (location.line > lines.size()) {
        return {};
    }

    std::string_view rest = lines[location.line - 1];
    const std::size_t before_caret = std::max<std::size_t>(location.column, 1) - 1;
    const std::size_t hidden = hidden_characters(rest, before_caret);
    take_characters(rest, hidden);
    const std::size_t lead = std::min(before_caret - hidden, shown_characters);
    const std::string before = (hidden != 0 ? "..." : "") + shown(take_characters(rest, lead));
    const std::string after = shown(take_characters(rest, shown_characters - lead));

    const std::string gutter = fmt::format("{:>5}", location.line);
    std::string text = fmt::format("{} | {}{}{}\n", gutter, before, after, rest.empty() ? "" : "...");
    if (location.column != 0) {
        text += std::string(gutter.size(), ' ') + " | " + std::string(display_width(before), ' ') + "^\n";
    }
    return text;
}

} // namespace fgsim
