#include "model/formats/formats.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "support/text.hpp"

namespace fgsim {
namespace {

constexpr std::string_view vulkan_prefix = "VK_FORMAT_";
constexpr std::string_view dxgi_prefix = "DXGI_FORMAT_";

bool has_prefix(std::string_view text, std::string_view prefix) {
    return equals_ignore_case(text.substr(0, prefix.size()), prefix);
}

std::optional<std::uint16_t> find_row(std::string_view FormatRow::* column, std::string_view spelling) {
    const auto rows = format_rows();
    for (std::size_t row = 0; row < rows.size() && !spelling.empty(); ++row) {
        const std::string_view candidate = rows[row].*column;
        if (candidate.size() == spelling.size() && equals_ignore_case(candidate, spelling)) {
            return static_cast<std::uint16_t>(row);
        }
    }
    return std::nullopt;
}

std::optional<std::uint16_t> find_row(std::string_view spelling) {
    std::optional<std::uint16_t> row;
    if (has_prefix(spelling, vulkan_prefix)) {
        row = find_row(&FormatRow::vulkan, spelling.substr(vulkan_prefix.size()));
    } else if (has_prefix(spelling, dxgi_prefix)) {
        row = find_row(&FormatRow::dxgi, spelling.substr(dxgi_prefix.size()));
    } else {
        row = find_row(&FormatRow::name, spelling);
    }
    if (row) {
        return row;
    }
    const auto aliases = format_aliases();
    const auto alias = std::ranges::find_if(
        aliases, [spelling](const FormatAlias& each) { return equals_ignore_case(each.spelling, spelling); });
    return alias == aliases.end() ? std::nullopt : find_row(&FormatRow::name, alias->name);
}

} // namespace

std::optional<Format> Format::named(std::string_view spelling) {
    std::optional<std::uint16_t> row = find_row(spelling);
    // Vulkan keeps an extension's spelling of a format after it moves into the core.
    constexpr std::array<std::string_view, 2> endings{"_EXT", "_KHR"};
    if (!row && has_prefix(spelling, vulkan_prefix) && find_word(spelling.substr(spelling.size() - 4), endings)) {
        row = find_row(spelling.substr(0, spelling.size() - 4));
    }
    return row ? std::optional(Format(*row)) : std::nullopt;
}

std::string_view Format::name() const {
    return format_rows()[row_].name;
}

std::uint32_t Format::block_bytes() const {
    return format_rows()[row_].block_bytes;
}

std::uint32_t Format::block_width() const {
    return format_rows()[row_].block_width;
}

std::uint32_t Format::block_height() const {
    return format_rows()[row_].block_height;
}

bool Format::has_depth() const {
    const FormatContent content = format_rows()[row_].content;
    return content == FormatContent::Depth || content == FormatContent::DepthStencil;
}

bool Format::has_stencil() const {
    const FormatContent content = format_rows()[row_].content;
    return content == FormatContent::Stencil || content == FormatContent::DepthStencil;
}

std::optional<std::string> closest_format(std::string_view spelling) {
    std::vector<std::string> spellings;
    for (const FormatRow& row : format_rows()) {
        if (equals_ignore_case(spelling, row.vulkan) || equals_ignore_case(spelling, row.dxgi)) {
            return std::string(row.name);
        }
        spellings.emplace_back(row.name);
        if (!row.vulkan.empty()) {
            spellings.emplace_back(vulkan_prefix).append(row.vulkan);
        }
        if (!row.dxgi.empty()) {
            spellings.emplace_back(dxgi_prefix).append(row.dxgi);
        }
    }
    std::vector<std::string_view> candidates(spellings.begin(), spellings.end());
    for (const FormatAlias& alias : format_aliases()) {
        candidates.push_back(alias.spelling);
    }
    if (const auto match = closest_match(spelling, candidates)) {
        return std::string(*match);
    }
    // Try it as a name whose number type was left off, such as "rgba8" or "d32".
    const std::string stem = std::string(spelling) + '_';
    const auto longer = std::ranges::find_if(candidates, [&](std::string_view each) { return has_prefix(each, stem); });
    return longer == candidates.end() ? std::nullopt : std::optional(std::string(*longer));
}

} // namespace fgsim
