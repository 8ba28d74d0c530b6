#include "support/transcoding.hpp"

#include <array>
#include <iterator>

#include <boost/nowide/utf/utf.hpp>

#include "support/utf8.hpp"

namespace fgsim {

namespace utf = boost::nowide::utf;

std::optional<Transcoded> from_utf16(std::string_view bytes) {
    const auto zeros_at = [bytes](std::size_t first) {
        return bytes.size() >= 4 && bytes[first] == 0 && bytes[first + 2] == 0 && bytes[1 - first] != 0 &&
               bytes[3 - first] != 0;
    };
    const bool big = bytes.starts_with("\xfe\xff") || zeros_at(0);
    if (!big && !bytes.starts_with("\xff\xfe") && !zeros_at(1)) {
        return std::nullopt;
    }
    std::u16string units;
    for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
        units += static_cast<char16_t>(static_cast<unsigned char>(bytes[at + (big ? 0 : 1)]) * 256U +
                                       static_cast<unsigned char>(bytes[at + (big ? 1 : 0)]));
    }
    Transcoded result{.whole = bytes.size() % 2 == 0};
    for (auto next = units.cbegin(); next != units.cend();) {
        const utf::code_point character = utf::utf_traits<char16_t>::decode(next, units.cend());
        if (character == utf::illegal || character == utf::incomplete) {
            return Transcoded{std::move(result.text), false};
        }
        append_character(result.text, character);
    }
    return result;
}

Transcoded from_windows_1252(std::string_view bytes) {
    // The characters of the bytes 0x80 to 0x9f, with 0 for an unassigned byte. All other bytes equal their code points.
    constexpr std::array<char32_t, 32> special{0x20ac, 0,      0x201a, 0x192,  0x201e, 0x2026, 0x2020, 0x2021,
                                               0x2c6,  0x2030, 0x160,  0x2039, 0x152,  0,      0x17d,  0,
                                               0,      0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014,
                                               0x2dc,  0x2122, 0x161,  0x203a, 0x153,  0,      0x17e,  0x178};
    Transcoded result;
    for (const char letter : bytes) {
        const char32_t byte = static_cast<unsigned char>(letter);
        const char32_t character = byte >= 0x80 && byte < 0xa0 ? special[byte - 0x80] : byte;
        if (character == 0 && byte != 0) {
            return {std::move(result.text), false};
        }
        append_character(result.text, character);
    }
    return result;
}

} // namespace fgsim
