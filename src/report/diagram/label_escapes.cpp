#include "report/diagram/label_escapes.hpp"

#include <fmt/format.h>

#include "support/escape.hpp"
#include "support/utf8.hpp"

namespace fgsim {
namespace {

/// Mermaid looks for "\n", "$$", "fa:" and its own placeholders even after it has decoded the entities.
bool starts_markup(char32_t character) {
    return std::u32string_view(U"\\$:\ufb02\u00b6").find(character) != std::u32string_view::npos;
}

bool is_letter(char32_t character) {
    return (U'0' <= character && character <= U'9') || (U'a' <= character && character <= U'z') ||
           (U'A' <= character && character <= U'Z') || (character > U'\u00a0' && !starts_markup(character));
}

} // namespace

/// Backslashes are doubled, since Graphviz expands \N and the like even in an HTML-like label.
std::string dot_label(std::string_view text) {
    std::string result;
    for (const char letter : xml_text(text)) {
        result.append(letter == '\\' ? 2 : 1, letter);
    }
    return result;
}

/// Mermaid parses labels as Markdown, HTML, formulas and icons, and takes "direction TB" for a
/// statement even there. So everything except letters, digits and harmless punctuation becomes an entity code.
std::string mermaid_label(std::string_view text) {
    std::string result;
    for (char32_t last = U' '; !text.empty();) {
        const char32_t character = take_character(text);
        const bool joins_letters = std::u32string_view(U"._-/").find(character) != std::u32string_view::npos &&
                                   is_letter(last) && !text.empty() && is_letter(static_cast<unsigned char>(text[0]));
        const bool is_plain =
            is_letter(character) || joins_letters || character == U',' || (character == U' ' && last != U' ');
        if (is_plain && !result.ends_with("direction")) {
            append_character(result, character);
        } else {
            // A colon before a space starts no icon's name.
            const bool needs_break = starts_markup(character) && !(character == U':' && text.starts_with(' '));
            result += fmt::format("#{};{}", std::uint32_t{character}, needs_break ? "<wbr/>" : "");
        }
        last = character;
    }
    return result.empty() ? "#32;" : result;
}

} // namespace fgsim
