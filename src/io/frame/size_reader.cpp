#include "io/frame/size_reader.hpp"

#include <algorithm>
#include <limits>

#include <fmt/format.h>

#include "model/file_keys.hpp"
#include "support/text.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim {
namespace {

std::optional<std::uint32_t> scaled(std::uint32_t length, const Decimal& scale) {
    const auto product = scale.times(length);
    if (!product || product->rounded_up > std::numeric_limits<std::uint32_t>::max()) {
        return std::nullopt;
    }
    return static_cast<std::uint32_t>(product->rounded_up);
}

/// Finds a number whose comma is probably a thousands separator. YAML reads [1,920, 1080] as three numbers, and only
/// uneven spacing or a leading zero shows that two were meant.
const Node* find_thousands_separator(std::span<const Node> items) {
    const bool evenly_spaced =
        items.size() == 2 || only_comma_between(items[0], items[1]) == only_comma_between(items[1], items[2]);
    const auto found = std::ranges::adjacent_find(items, [&](const Node& left, const Node& right) {
        return only_comma_between(left, right) && left.size <= 2 && right.size == 3 &&
               (!evenly_spaced || right.text().starts_with('0'));
    });
    return found != items.end() ? &*found : nullptr;
}

} // namespace

void SizeReader::read(ResourceId id, const Entry& size) {
    const bool is_relative = size.value.is_map();
    const bool valid =
        is_relative ? read_relative(id, size.value) : read_extent(size, context_.frame.resources[id].size);
    sizes_[id].status = valid && !is_relative ? Status::Known : Status::Unknown;
    if (!valid) {
        context_.invalid.resources.insert(id);
    }
}

bool SizeReader::read_extent(const Entry& entry, Extent& extent) {
    if (const auto parsed = parse_extent(entry.value.text())) {
        extent = *parsed;
        return true;
    }
    const auto items = entry.value.items();
    if (items.size() != 2 && items.size() != 3) {
        reject(entry, context_.diagnostics, "[width, height], [width, height, depth] or {of: Other}",
               "write it as in [1920, 1080] or {of: Depth, scale: 0.5}");
        return false;
    }
    if (const Node* number = find_thousands_separator(items)) {
        context_.diagnostics.add(Code::BadValue, *number,
                                 "this comma may be a thousands separator, or may separate two dimensions",
                                 "leave thousands separators out, and put a space after each comma of the list");
        return false;
    }
    std::array<std::uint32_t, 3> lengths{1, 1, 1};
    for (std::size_t axis = 0; axis < items.size(); ++axis) {
        lengths[axis] = read_count({entry.key, items[axis]}, context_.diagnostics).value_or(0);
    }
    if (std::ranges::count(lengths, 0U) != 0) {
        return false;
    }
    extent = {lengths[0], lengths[1], lengths[2]};
    return true;
}

bool SizeReader::read_relative(ResourceId id, const Node& node) {
    const Fields fields(node, keys::relative_size, "a relative size", context_.diagnostics);
    const bool scale_is_valid = fields["scale"] == nullptr || read_scale(*fields["scale"], sizes_[id]);
    const auto of = read_of_reference(fields, "Depth", context_);
    if (!of || !scale_is_valid || fields.is_incomplete()) {
        return false;
    }
    references_.add(id, *of);
    return true;
}

bool SizeReader::read_scale(const Entry& entry, Size& size) {
    const auto items = entry.value.as_list();
    const auto reject_scale = [&](const Node& node) {
        reject({entry.key, node}, context_.diagnostics, "a number above 0, or [x, y]",
               "write it as in 0.5 or [0.5, 1]");
        return false;
    };
    size.uniform = !entry.value.is_list();
    if (items.size() != (size.uniform ? 1 : 2)) {
        return reject_scale(entry.value);
    }
    for (const Node& item : items) {
        const auto scale = Decimal::parse(item.text());
        if (!scale || scale->is_zero()) {
            return reject_scale(item);
        }
        size.scale_y = *scale;
        if (&item == items.data()) {
            size.scale_x = *scale;
        }
    }
    return true;
}

void SizeReader::resolve() {
    references_.resolve("sizes", "give one of them a size of its own, as in [1920, 1080]",
                        [this](ResourceId id, const OfReference& of) { return derive(id, of); });
}

bool SizeReader::derive(ResourceId id, const OfReference& of) {
    Size& size = sizes_[id];
    const Resource& target = context_.frame.resources[of.target];
    if (sizes_[of.target].status == Status::Absent && !context_.invalid.resources.contains(of.target)) {
        context_.diagnostics.add(Code::BadValue, *of.node,
                                 quote(target.name) + " is a buffer, so it has no size to take",
                                 "name a texture, or write [width, height]");
    }
    if (sizes_[of.target].status != Status::Known) {
        return false;
    }
    const auto width = scaled(target.size.width, size.scale_x);
    const auto height = scaled(target.size.height, size.scale_y);
    const auto depth = scaled(target.size.depth, size.uniform && target.size.depth > 1 ? size.scale_x : Decimal());
    if (!width || !height || !depth) {
        context_.diagnostics.add(Code::BadValue, *of.node,
                                 fmt::format("the scaled size of {} is too large", quote(target.name)),
                                 "use a smaller scale");
        return false;
    }
    context_.frame.resources[id].size = {*width, *height, *depth};
    size.status = Status::Known;
    return true;
}

} // namespace fgsim
