#pragma once

#include <string>
#include <string_view>

namespace fgsim {

inline bool starts_character(char byte) {
    return (static_cast<unsigned char>(byte) & 0xc0U) != 0x80;
}

/// The length of the character that `text` starts with, or 0 if that is malformed. `text` is not empty.
std::size_t character_length(std::string_view text);

/// Removes the first character of `text`, which is not empty. A byte that is not UTF-8 gives U+FFFD.
char32_t take_character(std::string_view& text);

void append_character(std::string& text, char32_t character);

/// The length of the longest prefix that is well-formed UTF-8.
std::size_t valid_utf8_length(std::string_view text);

/// Reads each byte that is not UTF-8 as Latin-1.
std::string repair_utf8(std::string_view text);

/// The length of the no-break space that `text` starts with, or 0. Web pages and word processors are full of them.
std::size_t no_break_space_length(std::string_view text);

} // namespace fgsim
