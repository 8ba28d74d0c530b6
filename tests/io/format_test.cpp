#include <string>

#include <doctest/doctest.h>

#include "model/formats/formats.hpp"

using namespace fgsim;

namespace {

std::string canonical(const std::string& spelling) {
    const auto format = Format::named(spelling);
    return format ? std::string(format->name()) : "none";
}

} // namespace

TEST_CASE("every spelling leads to its own format") {
    for (const FormatRow& row : format_rows()) {
        const std::string name(row.name);
        CHECK(canonical(name) == name);
        CHECK(canonical("VK_FORMAT_" + std::string(row.vulkan)) == (row.vulkan.empty() ? "none" : name));
        CHECK(canonical("dxgi_format_" + std::string(row.dxgi)) == (row.dxgi.empty() ? "none" : name));
    }
    for (const FormatAlias& alias : format_aliases()) {
        CHECK(canonical(std::string(alias.spelling)) == std::string(alias.name));
    }
}

TEST_CASE("the APIs name packed channels in opposite orders") {
    CHECK(canonical("VK_FORMAT_B10G11R11_UFLOAT_PACK32") == canonical("DXGI_FORMAT_R11G11B10_FLOAT"));
    CHECK(canonical("VK_FORMAT_A2B10G10R10_UNORM_PACK32") == canonical("DXGI_FORMAT_R10G10B10A2_UNORM"));
    CHECK(canonical("VK_FORMAT_ASTC_4x4_SFLOAT_BLOCK_EXT") == "astc_4x4_float");
    CHECK(canonical("pf_floatrgba") == "rgba16_float");
    CHECK(canonical("") == "none");
    CHECK(closest_format("R8G8B8A8_UNORM") == "rgba8_unorm");
}

TEST_CASE("blocks and aspects") {
    CHECK(Format::named("rgb32_float")->block_bytes() == 12);
    CHECK(Format::named("bc1_unorm")->block_bytes() == 8);
    CHECK(Format::named("bc7_srgb")->block_bytes() == 16);
    const Format astc = *Format::named("astc_10x6_unorm");
    CHECK((astc.block_width() == 10 && astc.block_height() == 6 && astc.is_compressed() && astc.is_color()));
    const Format both = *Format::named("d32_float_s8_uint");
    CHECK((both.has_depth() && both.has_stencil() && both.block_bytes() == 5));
    CHECK_FALSE(Format::named("s8_uint")->has_depth());
    CHECK_FALSE(Format::named("d16_unorm")->has_stencil());
}
