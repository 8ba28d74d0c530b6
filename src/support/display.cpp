#include "support/display.hpp"

#include <algorithm>
#include <array>
#include <iterator>
#include <span>

#include <fmt/format.h>

#include "support/text.hpp"
#include "support/utf8.hpp"

namespace fgsim {
namespace {

struct CharacterRange {
    char32_t first;
    char32_t last;
};

constexpr auto escaped = std::to_array<CharacterRange>(
    {{0x80, 0x9f}, {0x2028, 0x202e}, {0x2066, 0x2069}, {0xfeff, 0xfeff}, {0xfffe, 0xffff}});

/// Characters with no width: the common combining marks, joiners and variation selectors.
constexpr auto zero_width = std::to_array<CharacterRange>({{0x300, 0x36f},
                                                           {0x483, 0x489},
                                                           {0x591, 0x5bd},
                                                           {0x64b, 0x65f},
                                                           {0xe31, 0xe31},
                                                           {0xe34, 0xe3a},
                                                           {0xe47, 0xe4e},
                                                           {0x1ab0, 0x1aff},
                                                           {0x1dc0, 0x1dff},
                                                           {0x200b, 0x200f},
                                                           {0x20d0, 0x20ff},
                                                           {0x3099, 0x309a},
                                                           {0xfe00, 0xfe0f},
                                                           {0xfe20, 0xfe2f}});

/// Characters that are two columns wide: East Asian scripts and emoji.
constexpr auto double_width = std::to_array<CharacterRange>({{0x1100, 0x115f},
                                                             {0x2e80, 0x303e},
                                                             {0x3040, 0xa4cf},
                                                             {0xac00, 0xd7a3},
                                                             {0xf900, 0xfaff},
                                                             {0xfe30, 0xfe6f},
                                                             {0xff00, 0xff60},
                                                             {0xffe0, 0xffe6},
                                                             {0x1f300, 0x1f6ff},
                                                             {0x1f900, 0x1faff},
                                                             {0x20000, 0x3fffd}});

bool is_in_ranges(std::span<const CharacterRange> ranges, char32_t character) {
    return character >= ranges.front().first && std::ranges::any_of(ranges, [&](CharacterRange range) {
               return range.first <= character && character <= range.last;
           });
}

std::size_t width_of(char32_t character) {
    if (is_in_ranges(zero_width, character)) {
        return 0;
    }
    return is_in_ranges(double_width, character) ? 2 : 1;
}

/// What is left of `text` after its first `columns`.
std::string_view after_columns(std::string_view text, std::size_t columns) {
    for (std::size_t width = 0; width < columns && !text.empty();) {
        width += width_of(take_character(text));
    }
    return text;
}

} // namespace

std::string display_text(std::string_view text) {
    std::string result;
    while (!text.empty()) {
        const char32_t character = take_character(text);
        if (is_in_ranges(escaped, character)) {
            result += fmt::format("\\u{:04x}", std::uint32_t{character});
        } else {
            append_character(result, character);
        }
    }
    return printable(result);
}

std::string abbreviate(std::string_view text, std::size_t columns) {
    std::string whole = display_text(text);
    const std::size_t width = display_width(whole);
    if (width <= columns) {
        return whole;
    }
    const std::size_t kept = columns / 2 - 2;
    return fmt::format("{}...{}", whole.substr(0, whole.size() - after_columns(whole, kept).size()),
                       after_columns(whole, width - kept));
}

std::size_t display_width(std::string_view text) {
    std::size_t width = 0;
    while (!text.empty()) {
        width += width_of(take_character(text));
    }
    return width;
}

} // namespace fgsim
