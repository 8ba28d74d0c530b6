#include "yaml/syntax_hints.hpp"

#include <algorithm>

#include "support/utf8.hpp"

namespace fgsim {
namespace {

/// `line` must not include its indentation.
std::optional<SyntaxHint> find_in_line(std::string_view line) {
    if (line.starts_with("```")) {
        return SyntaxHint{0, "this line is a Markdown fence", "remove the ``` lines above and below the text"};
    }
    const auto comment = find_c_comment(line);
    return comment ? comment : find_no_break_space(line);
}

std::optional<SyntaxHint> find_malformed_key(std::string_view line) {
    const std::size_t start = line.starts_with("- ") ? 2 : 0;
    const std::size_t end = std::min(line.find_first_not_of("abcdefghijklmnopqrstuvwxyz_", start), line.size());
    const std::string_view rest = line.substr(end);
    const bool no_space = rest.starts_with(':') && rest.size() > 1 && rest.find_first_of(" \t\r:", 1) != 1;
    if (end > start && (no_space || rest.starts_with('=') || rest.starts_with(" ="))) {
        return SyntaxHint{end, "YAML does not read this as a key and its value",
                          "write 'key: value', with a space after the ':'"};
    }
    return std::nullopt;
}

/// Applies `find_in` to the line that holds `offset` and to the two lines before it, skipping blank lines and comments.
/// Returns the hint that comes first in the file.
std::optional<SyntaxHint> find_in_last_lines(std::string_view text, std::size_t offset,
                                             std::optional<SyntaxHint> (*find_in)(std::string_view)) {
    std::optional<SyntaxHint> earliest;
    std::size_t end = std::min(text.find('\n', offset), text.size());
    for (int lines = 0; lines < 3;) {
        const std::size_t start = text.substr(0, end).rfind('\n') + 1;
        const std::size_t first = text.find_first_not_of(" \t\r", start);
        if (first < end && text[first] != '#') {
            ++lines;
            if (auto found = find_in(text.substr(first, end - first))) {
                found->offset += first;
                earliest = found;
            }
        }
        if (start == 0) {
            break;
        }
        end = start - 1;
    }
    return earliest;
}

} // namespace

std::optional<SyntaxHint> find_c_comment(std::string_view text) {
    if (text.starts_with("//") || text.starts_with("/*")) {
        return SyntaxHint{0, "neither YAML nor JSON has this kind of comment", "remove it, or start it with '#'"};
    }
    return std::nullopt;
}

std::optional<SyntaxHint> find_no_break_space(std::string_view text) {
    for (std::size_t at = 0; at < text.size(); ++at) {
        const bool needs_space = at == 0 || text[at - 1] == ':' || text[at - 1] == ',' || (at == 1 && text[0] == '-');
        if (needs_space && no_break_space_length(text.substr(at)) != 0) {
            return SyntaxHint{
                at, "this is a no-break space, which YAML does not treat as a space",
                "replace it with an ordinary space; text from a web page or a chat often has more of them"};
        }
    }
    return std::nullopt;
}

std::optional<SyntaxHint> find_pasted_syntax(std::string_view text, std::size_t offset) {
    if (const auto earlier = find_in_last_lines(text, offset, find_in_line)) {
        return earlier;
    }
    auto comment = find_c_comment(text.substr(offset));
    if (comment) {
        comment->offset = offset;
    }
    return comment;
}

std::optional<SyntaxHint> find_malformed_key_line(std::string_view text, std::size_t offset) {
    return find_in_last_lines(text, offset, find_malformed_key);
}

} // namespace fgsim
