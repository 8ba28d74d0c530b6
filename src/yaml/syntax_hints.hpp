#pragma once

#include <optional>
#include <string_view>

// What comes along with text that is copied from a web page, a chat or another language. YAML's own errors for it name
// another cause, and often another line.

namespace fgsim {

struct Pasted {
    /// In bytes, into the text that was searched.
    std::size_t offset = 0;
    std::string_view message;
    std::string_view help;
};

/// A comment of C that `text` starts with.
std::optional<Pasted> find_c_comment(std::string_view text);

/// A no-break space that stands where YAML needs a space: at the start, or after ':', ',' or a leading '-'.
std::optional<Pasted> find_false_space(std::string_view text);

/// One of those or a Markdown fence, on the line that holds `offset` or the two lines of YAML before it.
std::optional<Pasted> find_pasted(std::string_view text, std::size_t offset);

/// A line such as `cost:1ms` or `cost = 1ms`, in the same places.
std::optional<Pasted> find_keyless_line(std::string_view text, std::size_t offset);

} // namespace fgsim
