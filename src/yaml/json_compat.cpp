#include "yaml/json_compat.hpp"

#include <charconv>
#include <string_view>

#include <fmt/format.h>

namespace fgsim {
namespace {

constexpr std::string_view blanks = " \t\r\n";
constexpr std::size_t escape_length = 6;

bool next_is(std::string_view text, std::size_t from, char character) {
    const std::size_t at = text.find_first_not_of(blanks, from);
    return at != std::string_view::npos && text[at] == character;
}

/// Returns the UTF-16 code unit of the \uXXXX escape that `text` starts with, or 0 if there is none.
unsigned escaped_unit(std::string_view text) {
    unsigned unit = 0;
    if (text.size() >= escape_length && text.starts_with("\\u")) {
        std::from_chars(text.data() + 2, text.data() + escape_length, unit, 16);
    }
    return unit;
}

/// Replaces each surrogate pair in a quoted string with one \UXXXXXXXX escape, and pads the result with spaces to its
/// original length.
std::string join_surrogates(std::string_view quoted) {
    std::string joined;
    for (std::string_view rest = quoted; !rest.empty();) {
        const unsigned high = escaped_unit(rest);
        const unsigned low = high >> 10U == 0x36 ? escaped_unit(rest.substr(escape_length)) : 0;
        std::size_t length = rest.front() == '\\' ? 2 : 1;
        if (low >> 10U == 0x37) {
            joined += fmt::format("\\U{:08x}", 0x10000 + ((high & 0x3ffU) << 10U | (low & 0x3ffU)));
            length = 2 * escape_length;
        } else {
            joined += rest.substr(0, length);
        }
        rest.remove_prefix(length);
    }
    joined.resize(quoted.size(), ' ');
    return joined;
}

} // namespace

std::string json_as_yaml(std::string text) {
    if (!next_is(text, 0, '{') || !next_is(text, text.find('{') + 1, '"')) {
        return text;
    }
    for (std::size_t start = text.find('"'); start != std::string::npos;) {
        std::size_t end = start + 1;
        bool has_escape = false;
        for (; end < text.size() && text[end] != '"'; end += text[end] == '\\' ? 2 : 1) {
            has_escape = has_escape || text[end] == '\\';
        }
        if (end++ >= text.size()) {
            break;
        }
        const std::size_t length = end - start;
        if (has_escape) {
            text.replace(start, length, join_surrogates(std::string_view(text).substr(start, length)));
        }
        if (length > max_implicit_key_length && next_is(text, end, ':') &&
            std::string_view(text).substr(0, start).ends_with("  ")) {
            text[start - 2] = '?';
        }
        start = text.find('"', end);
    }
    return text;
}

} // namespace fgsim
