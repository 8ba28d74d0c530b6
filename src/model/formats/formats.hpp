#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include <fgsim/format.hpp>

namespace fgsim {

enum class FormatContent : std::uint8_t { Color, Depth, Stencil, DepthStencil };

struct FormatRow {
    std::string_view name;
    std::uint8_t block_bytes;
    std::uint8_t block_width;
    std::uint8_t block_height;
    FormatContent content;
    /// The API names, without "VK_FORMAT_" and "DXGI_FORMAT_". A name is empty where the API has no such format.
    std::string_view vulkan;
    std::string_view dxgi;
};

/// A further spelling of the format called `name`.
struct FormatAlias {
    std::string_view spelling;
    std::string_view name;
};

std::span<const FormatRow> format_rows();
std::span<const FormatAlias> format_aliases();

/// The known spelling that an unknown one is most likely a typo for.
std::optional<std::string> closest_format(std::string_view spelling);

} // namespace fgsim
