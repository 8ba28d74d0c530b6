#include "support/wrap.hpp"

#include <algorithm>
#include <vector>

#include "support/display.hpp"

namespace fgsim {

std::string wrap_words(std::string_view lead, std::span<const std::string> words) {
    constexpr std::size_t line_columns = 100;
    const std::size_t indent = display_width(lead);
    std::string text(lead);
    std::size_t column = indent;
    for (const std::string& word : words) {
        const std::size_t width = display_width(word);
        if (&word != words.data()) {
            const bool fits = column + 1 + width <= line_columns;
            text += fits ? " " : '\n' + std::string(indent, ' ');
            column = fits ? column + 1 : indent;
        }
        text += word;
        column += width;
    }
    return text + '\n';
}

std::string wrap_text(std::string_view lead, std::string_view text) {
    std::vector<std::string> words;
    for (std::size_t start = 0; start < text.size();) {
        const std::size_t end = std::min(text.find(' ', start), text.size());
        words.emplace_back(text.substr(start, end - start));
        start = end + 1;
    }
    return wrap_words(lead, words);
}

} // namespace fgsim
