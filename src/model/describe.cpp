#include "model/describe.hpp"

#include <vector>

#include <fmt/format.h>

#include "model/keywords.hpp"

namespace fgsim {
namespace {

std::string describe_indices(std::string_view noun, IndexRange range) {
    return range.first == range.last ? fmt::format("{} {}", noun, range.first)
                                     : fmt::format("{}s {}-{}", noun, range.first, range.last);
}

} // namespace

std::string describe(StateSet states) {
    std::string text;
    for (const State state : states) {
        text += text.empty() ? "" : ", ";
        text += name(state);
    }
    return states.size() == 1 ? text : '[' + text + ']';
}

std::string describe(PassType type) {
    return fmt::format("{} {} pass", type == PassType::AccelBuild ? "an" : "a", keyword(type));
}

std::string describe(Extent size) {
    return size.depth == 1 ? fmt::format("{}x{}", size.width, size.height)
                           : fmt::format("{}x{}x{}", size.width, size.height, size.depth);
}

std::string describe_range(const Subresources& range) {
    std::vector<std::string> parts;
    if (range.mips) {
        parts.push_back(describe_indices("mip", *range.mips));
    }
    if (range.layers) {
        parts.push_back(describe_indices("layer", *range.layers));
    }
    if (range.aspect) {
        parts.emplace_back(keyword(*range.aspect));
    }
    if (range.bytes != 0) {
        parts.push_back(fmt::format("{} from offset {}", pluralize(range.bytes, "byte"), range.offset));
    } else if (range.offset != 0) {
        parts.push_back(fmt::format("from offset {}", range.offset));
    }
    return fmt::format("{}", fmt::join(parts, ", "));
}

std::string describe(const Resource& resource, const Subresources& range, bool previous) {
    const std::string subject = (previous ? "last frame's " : "") + quote(resource.name);
    const std::string parts = describe_range(range);
    return parts.empty() ? subject : fmt::format("{} ({})", subject, parts);
}

std::string describe_kind(const Resource& resource) {
    if (!resource.format) {
        return "a buffer";
    }
    return fmt::format("a {} {} texture", resource.samples > 1 ? "multisampled" : "single-sample",
                       resource.format->name());
}

std::string describe_parts(const Resource& resource) {
    if (!resource.format) {
        return fmt::format("{} is a buffer of {}, with no mips, layers or aspects", quote(resource.name),
                           pluralize(resource.bytes.value_or(0), "byte"));
    }
    const Format format = *resource.format;
    std::string aspects = format.has_depth() ? "depth" : "";
    if (format.has_stencil()) {
        aspects += format.has_depth() ? " and stencil" : "stencil";
    }
    return fmt::format("{} has {} and {}, and holds {}", quote(resource.name),
                       describe_indices("mip", {0, resource.mips - 1}),
                       describe_indices("layer", {0, resource.layers - 1}), format.is_color() ? "color" : aspects);
}

} // namespace fgsim
