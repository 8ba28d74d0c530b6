#include "support/escape.hpp"

#include <algorithm>

#include "support/display.hpp"
#include "support/utf8.hpp"

namespace fgsim {
namespace {

bool is_digit(char letter) {
    return '0' <= letter && letter <= '9';
}

bool is_alphanumeric(char letter) {
    return is_digit(letter) || ('a' <= letter && letter <= 'z') || ('A' <= letter && letter <= 'Z');
}

/// Punctuation that has no meaning in its position is not escaped, so that the Markdown source stays readable.
bool needs_backslash(std::string_view before, char letter, char next) {
    switch (letter) {
    case '-':
    case '+':
    case '=': return before.empty();
    case '.': return before.ends_with("www") || (!is_digit(next) && std::ranges::all_of(before, is_digit));
    case ')': return std::ranges::all_of(before, is_digit);
    case ':': return before.empty() || next == '/';
    case '_': return before.empty() || !is_alphanumeric(before.back()) || !is_alphanumeric(next);
    default: return std::string_view("\\`*[]<>|&~#!$").find(letter) != std::string_view::npos;
    }
}

/// GitHub looks for mentions, issue numbers and emoji in the rendered text, so a backslash does not prevent them.
bool starts_reference(std::string_view before, char letter, char next) {
    if (letter == ':' && is_digit(next)) {
        return before.empty() || !is_alphanumeric(before.back()); // Not so in "frame.yaml:3:7".
    }
    return ((letter == '@' || letter == ':') && is_alphanumeric(next)) || (letter == '#' && is_digit(next));
}

bool is_space(char32_t character) {
    return character <= U' ' || (0x2000 <= character && character <= 0x200a) ||
           std::u32string_view(U"\u00a0\u1680\u202f\u205f\u3000").find(character) != std::u32string_view::npos;
}

} // namespace

std::string markdown_text(std::string_view text) {
    const std::string shown = display_text(text);
    std::string result;
    for (std::size_t index = 0; index < shown.size(); ++index) {
        const std::string_view before = std::string_view(shown).substr(0, index);
        const char letter = shown[index];
        const char next = shown[index + 1];
        if (letter == ' ' && (index == 0 || index + 1 == shown.size())) {
            result += "&#32;";
            continue;
        }
        if (needs_backslash(before, letter, next)) {
            result += '\\';
        }
        result += letter;
        if (starts_reference(before, letter, next)) {
            result += "<!---->";
        }
    }
    return result;
}

std::string xml_text(std::string_view text) {
    std::string result;
    for (const char letter : display_text(text)) {
        switch (letter) {
        case '&': result += "&amp;"; break;
        case '<': result += "&lt;"; break;
        case '>': result += "&gt;"; break;
        case '"': result += "&quot;"; break;
        default: result += letter;
        }
    }
    return result;
}

// GitHub obeys "::" after any white space at the start of a line, and "##[" anywhere; Azure obeys "##vso[" anywhere.
std::string log_text(std::string_view lines) {
    std::string result;
    bool line_is_blank = true;
    while (!lines.empty()) {
        if ((line_is_blank && lines.starts_with("::")) ||
            (lines.front() == '[' && (result.ends_with("##") || result.ends_with("##vso")))) {
            result += '\\';
        }
        const std::string_view from_here = lines;
        const char32_t character = take_character(lines);
        result += from_here.substr(0, from_here.size() - lines.size());
        line_is_blank = character == U'\n' || (line_is_blank && is_space(character));
    }
    return result;
}

} // namespace fgsim
