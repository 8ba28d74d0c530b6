#include "report/overview/labels.hpp"

#include <algorithm>
#include <charconv>
#include <map>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "support/display.hpp"

namespace fgsim::overview {
namespace {

bool is_digit(char letter) {
    return letter >= '0' && letter <= '9';
}
bool is_upper(char letter) {
    return letter >= 'A' && letter <= 'Z';
}
bool is_lower(char letter) {
    return letter >= 'a' && letter <= 'z';
}

enum class Suffix : std::uint8_t { None, Letter, Number, Repeat };

/// A name as a stem and its place in a series: "GBufferA", "Mip3", or "Uniforms (2)".
struct SeriesName {
    std::string_view stem;
    Suffix suffix = Suffix::None;
    int index = 0;
};

SeriesName parse_series_name(std::string_view name) {
    constexpr std::size_t most_digits = 4;
    const bool is_repeat = name.ends_with(')');
    const std::string_view rest = name.substr(0, name.size() - (is_repeat ? 1 : 0));
    const std::size_t digits = rest.find_last_not_of("0123456789") + 1;
    const std::string_view before = rest.substr(0, digits);
    // The last number of a size, as in "1920x1080", is no index.
    const bool is_size = before.size() > 1 && before.back() == 'x' && is_digit(before[before.size() - 2]);
    // "Shadow01" must not be taken for "Shadow1".
    const bool is_padded = digits + 1 < rest.size() && rest[digits] == '0';
    if (digits != 0 && digits < rest.size() && !is_padded && rest.size() - digits <= most_digits && !is_size &&
        (!is_repeat || before.ends_with(" ("))) {
        int index = 0;
        std::from_chars(rest.data() + digits, rest.data() + rest.size(), index);
        return {before.substr(0, before.size() - (is_repeat ? 2 : 0)), is_repeat ? Suffix::Repeat : Suffix::Number,
                index};
    }
    if (name.size() > 2 && is_upper(name.back()) && !is_upper(name[name.size() - 2])) {
        return {name.substr(0, name.size() - 1), Suffix::Letter, name.back()};
    }
    return {name, Suffix::None, 1};
}

std::string_view without_separator(std::string_view stem) {
    return stem.substr(0, stem.find_last_not_of(" _-./#") + 1);
}

/// "A-C, E".
std::string index_ranges(const std::set<int>& indices, Suffix suffix) {
    const auto text_of = [suffix](int index) {
        return suffix == Suffix::Letter ? std::string(1, static_cast<char>(index)) : std::to_string(index);
    };
    std::string text;
    for (const int index : indices) {
        if (!indices.contains(index - 1)) {
            text += (text.empty() ? "" : ", ") + text_of(index);
        } else if (!indices.contains(index + 1)) {
            text += "-" + text_of(index);
        }
    }
    return text;
}

/// In hundredths of the font size, a little over what DejaVu Sans needs, which is wider than Helvetica.
int letter_width(char letter) {
    const auto is_one_of = [letter](std::string_view letters) {
        return letters.find(letter) != std::string_view::npos;
    };
    if (is_one_of("iljI.,:;'| /")) {
        return 31;
    }
    if (is_one_of("frt()[]-J")) {
        return 40;
    }
    if (is_one_of("mwMW%@~+#&<>=")) {
        return 92;
    }
    return is_upper(letter) ? 71 : 62;
}

bool may_break_before(std::string_view text, std::size_t at) {
    return std::string_view(" ./_").find(text[at - 1]) != std::string_view::npos ||
           (is_upper(text[at]) && (is_lower(text[at - 1]) || (at + 1 < text.size() && is_lower(text[at + 1]))));
}

} // namespace

std::vector<std::string> bundle_names(const std::vector<std::string_view>& names) {
    struct Series {
        std::string_view first;
        SeriesName name;
        std::set<int> indices;
    };
    std::vector<Series> all;
    std::map<std::pair<std::string_view, Suffix>, std::size_t> position;
    for (const std::string_view name : names) {
        const SeriesName parsed = parse_series_name(name);
        // A name with no suffix is the first of its repeats.
        const Suffix key = parsed.suffix == Suffix::None ? Suffix::Repeat : parsed.suffix;
        const auto [found, is_new] = position.try_emplace({parsed.stem, key}, all.size());
        if (is_new) {
            all.push_back({name, {parsed.stem, key}, {}});
        }
        all[found->second].indices.insert(parsed.index);
    }
    std::vector<std::string> bundles;
    for (const auto& [first, name, indices] : all) {
        const std::string ranges = index_ranges(indices, name.suffix);
        if (indices.size() == 1) {
            bundles.emplace_back(first);
        } else if (name.suffix == Suffix::Repeat) {
            bundles.push_back(fmt::format("{} ({})", name.stem, ranges));
        } else {
            bundles.push_back(fmt::format("{} {}", without_separator(name.stem), ranges));
        }
    }
    return bundles;
}

std::string without_repeat(std::string_view name) {
    const SeriesName parsed = parse_series_name(name);
    return std::string(parsed.suffix == Suffix::Repeat ? parsed.stem : name);
}

std::string without_number(std::string_view name) {
    name = name.substr(0, without_repeat(name).size());
    constexpr std::string_view digits = "0123456789";
    const std::size_t limit = name.find_last_of(digits) + 1;
    const std::size_t start = name.substr(0, limit).find_last_not_of(digits) + 1;
    const bool is_size = start > 1 && name[start - 1] == 'x' && is_digit(name[start - 2]);
    if (start <= name.size() - last_of_path(name).size() || is_size) {
        return std::string(name);
    }
    return fmt::format("{}{}", without_separator(name.substr(0, start)), name.substr(limit));
}

std::string_view first_word(std::string_view name) {
    std::size_t length = 1;
    while (length < name.size() && !may_break_before(name, length)) {
        ++length;
    }
    return without_separator(name.substr(0, length));
}

std::string_view last_part(std::string_view name) {
    constexpr std::size_t telling_length = 7;
    bool has_short_part = false;
    for (std::size_t start = name.size(); start-- > 1;) {
        // A period before a small letter starts a file's extension.
        const bool starts_part = name[start - 1] == '/' || (name[start - 1] == '.' && is_upper(name[start]));
        if (starts_part && (name.size() - start >= telling_length || std::exchange(has_short_part, true))) {
            return name.substr(start);
        }
    }
    return name;
}

std::string without_folders(std::string_view text) {
    std::string result;
    while (!text.empty()) {
        const std::string_view word = text.substr(0, std::min(text.find(' '), text.size() - 1) + 1);
        result += word.starts_with('/') || word.starts_with("../") ? last_part(word) : word;
        text.remove_prefix(word.size());
    }
    return result;
}

int text_width(std::string_view text, int font_size, bool bold) {
    int hundredths = 0;
    std::size_t plain_letters = 0;
    for (const char letter : text) {
        if (static_cast<unsigned char>(letter) < 0x80) {
            hundredths += letter_width(letter);
            ++plain_letters;
        }
    }
    hundredths += 72 * static_cast<int>(display_width(text) - std::min(plain_letters, display_width(text)));
    return hundredths * font_size * (bold ? 113 : 100) / 10'000 + 1;
}

std::vector<std::string> wrap_name(std::string_view text, std::size_t columns, std::size_t most_lines) {
    const std::string shown = abbreviate(text, 2 * columns * most_lines);
    std::vector<std::string> lines;
    std::string_view rest = shown;
    while (lines.size() + 1 < most_lines && display_width(rest) > columns) {
        std::size_t cut = 0;
        for (std::size_t at = 1; at < rest.size() && display_width(rest.substr(0, at - 1)) <= columns; ++at) {
            // A break at a space is better than a later one within a name.
            const bool is_settled = cut > columns / 3 && rest[cut - 1] == ' ' && rest[at - 1] != ' ';
            cut = may_break_before(rest, at) && !is_settled ? at : cut;
        }
        if (cut == 0) {
            break;
        }
        lines.emplace_back(rest.substr(0, rest[cut - 1] == ' ' ? cut - 1 : cut));
        rest.remove_prefix(cut);
    }
    lines.push_back(abbreviate(rest, columns + columns / 3));
    return lines;
}

} // namespace fgsim::overview
