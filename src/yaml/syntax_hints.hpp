#pragma once

#include <optional>
#include <string_view>

// Recognizes syntax errors that come from pasting text from a web page, a chat or another language. yaml-cpp's own
// errors for such text name the wrong cause, and often the wrong line.

namespace fgsim {

/// The likely cause of a syntax error, and how to fix it.
struct SyntaxHint {
    /// The byte offset of the cause within the text that was searched.
    std::size_t offset = 0;
    std::string_view message;
    std::string_view help;
};

/// Finds a C-style comment at the start of `text`.
std::optional<SyntaxHint> find_c_comment(std::string_view text);

/// Finds a no-break space where YAML needs an ordinary space: at the start, or after ':', ',' or a leading '-'.
std::optional<SyntaxHint> find_no_break_space(std::string_view text);

/// Finds a C-style comment, a no-break space or a Markdown fence, on the line that holds `offset` or on the two lines
/// of YAML before it.
std::optional<SyntaxHint> find_pasted_syntax(std::string_view text, std::size_t offset);

/// Finds a line such as `cost:1ms` or `cost = 1ms`, among the same three lines.
std::optional<SyntaxHint> find_malformed_key_line(std::string_view text, std::size_t offset);

} // namespace fgsim
