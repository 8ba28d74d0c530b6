#include "support/utf8.hpp"

#include <iterator>

#include <boost/nowide/utf/utf.hpp>

namespace fgsim {

using Utf8 = boost::nowide::utf::utf_traits<char>;

std::size_t character_length(std::string_view text) {
    const char* next = text.data();
    const bool valid = boost::nowide::utf::is_valid_codepoint(Utf8::decode(next, next + text.size()));
    return valid ? static_cast<std::size_t>(next - text.data()) : 0;
}

char32_t take_character(std::string_view& text) {
    const char* next = text.data();
    const std::size_t length = character_length(text);
    text.remove_prefix(length != 0 ? length : 1);
    return length != 0 ? Utf8::decode_valid(next) : U'\ufffd';
}

void append_character(std::string& text, char32_t character) {
    Utf8::encode(character, std::back_inserter(text));
}

std::size_t valid_utf8_length(std::string_view text) {
    std::size_t at = 0;
    while (at < text.size()) {
        const std::size_t length = static_cast<unsigned char>(text[at]) < 0x80 ? 1 : character_length(text.substr(at));
        if (length == 0) {
            break;
        }
        at += length;
    }
    return at;
}

std::string repair_utf8(std::string_view text) {
    std::string repaired;
    for (std::size_t valid = valid_utf8_length(text); valid < text.size(); valid = valid_utf8_length(text)) {
        repaired += text.substr(0, valid);
        append_character(repaired, static_cast<unsigned char>(text[valid]));
        text.remove_prefix(valid + 1);
    }
    return repaired.append(text);
}

std::size_t no_break_space_length(std::string_view text) {
    for (const std::string_view space : {"\xc2\xa0", "\xe2\x80\x87", "\xe2\x80\xaf"}) {
        if (text.starts_with(space)) {
            return space.size();
        }
    }
    return 0;
}

} // namespace fgsim
