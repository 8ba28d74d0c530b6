#include "io/frame/derived_sizes.hpp"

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

/// YAML reads [1,920, 1080] as three numbers. Only the spacing, or a leading zero, shows that two were meant.
const Node* find_thousands(std::span<const Node> items) {
    const bool evenly_spaced =
        items.size() == 2 || only_comma_between(items[0], items[1]) == only_comma_between(items[1], items[2]);
    const auto found = std::ranges::adjacent_find(items, [&](const Node& left, const Node& right) {
        return only_comma_between(left, right) && left.size <= 2 && right.size == 3 &&
               (!evenly_spaced || right.text().starts_with('0'));
    });
    return found != items.end() ? &*found : nullptr;
}

} // namespace

void Sizes::read(ResourceId id, const Entry& size) {
    if (size.value.is_map()) {
        sizes_[id].progress = read_relative(size.value, sizes_[id]) ? Progress::Waiting : Progress::Failed;
    } else {
        sizes_[id].progress = read_extent(size, reading_.frame.resources[id].size) ? Progress::Known : Progress::Failed;
    }
}

bool Sizes::read_extent(const Entry& entry, Extent& extent) {
    if (const auto crossed = parse_extent(entry.value.text())) {
        extent = *crossed;
        return true;
    }
    const auto items = entry.value.items();
    if (items.size() != 2 && items.size() != 3) {
        reject(entry, reading_.diagnostics, "[width, height], [width, height, depth] or {of: Other}",
               "write it as in [1920, 1080] or {of: Depth, scale: 0.5}");
        return false;
    }
    if (const Node* number = find_thousands(items)) {
        reading_.diagnostics.add(Code::BadValue, *number,
                                 "this comma may be a thousands separator, or may part two lengths",
                                 "leave thousands separators out, and put a space after each comma of the list");
        return false;
    }
    std::array<std::uint32_t, 3> lengths{1, 1, 1};
    for (std::size_t axis = 0; axis < items.size(); ++axis) {
        lengths[axis] = read_count({entry.key, items[axis]}, reading_.diagnostics).value_or(0);
    }
    if (std::ranges::count(lengths, 0U) != 0) {
        return false;
    }
    extent = {lengths[0], lengths[1], lengths[2]};
    return true;
}

bool Sizes::read_relative(const Node& node, Size& size) {
    const Fields fields(node, keys::relative_size, "a relative size", reading_.diagnostics);
    const bool scale_is_sound = fields["scale"] == nullptr || read_scale(*fields["scale"], size);
    const Entry* of = fields.require("of", "Depth");
    const auto match = of != nullptr ? reading_.resource_names.resolve(*of, reading_.diagnostics) : NameIndex::Match();
    if (!match.exact) {
        return false;
    }
    size.of = ResourceId(*match.index);
    size.reference = &of->value;
    return scale_is_sound && !fields.lost_some();
}

bool Sizes::read_scale(const Entry& entry, Size& size) {
    const auto items = entry.value.as_list();
    const auto refuse = [&](const Node& node) {
        reject({entry.key, node}, reading_.diagnostics, "a number above 0, or [x, y]",
               "write it as in 0.5 or [0.5, 1]");
        return false;
    };
    size.uniform = !entry.value.is_list();
    if (items.size() != (size.uniform ? 1 : 2)) {
        return refuse(entry.value);
    }
    for (const Node& item : items) {
        const auto scale = Decimal::parse(item.text());
        if (!scale || scale->is_zero()) {
            return refuse(item);
        }
        size.down = *scale;
        if (&item == items.data()) {
            size.across = *scale;
        }
    }
    return true;
}

void Sizes::resolve() {
    std::vector<ResourceId> chain;
    for (const ResourceId start : sizes_.ids()) {
        ResourceId id = start;
        for (; sizes_[id].progress == Progress::Waiting; id = sizes_[id].of) {
            sizes_[id].progress = Progress::Visiting;
            chain.push_back(id);
        }
        if (sizes_[id].progress == Progress::Visiting) {
            report_loop({std::ranges::find(chain, id), chain.end()}, *sizes_[id].reference, "sizes",
                        "give one of them a size of its own, as in [1920, 1080]", reading_);
        }
        for (; !chain.empty(); chain.pop_back()) {
            sizes_[chain.back()].progress = derive(chain.back()) ? Progress::Known : Progress::Failed;
        }
        if (sizes_[start].progress == Progress::Failed) {
            reading_.invalid.resources.insert(start);
        }
    }
}

bool Sizes::derive(ResourceId id) {
    const Size& size = sizes_[id];
    Resource& resource = reading_.frame.resources[id];
    const Resource& other = reading_.frame.resources[size.of];
    const ReadDiagnostics::MessagePrefix subject(reading_.diagnostics, "resource", resource.name);
    if (sizes_[size.of].progress == Progress::Absent && !reading_.invalid.resources.contains(size.of)) {
        reading_.diagnostics.add(Code::BadValue, *size.reference,
                                 quote(other.name) + " is a buffer, so it has no size to take",
                                 "name a texture, or write [width, height]");
    }
    if (sizes_[size.of].progress != Progress::Known) {
        return false;
    }
    const auto width = scaled(other.size.width, size.across);
    const auto height = scaled(other.size.height, size.down);
    const auto depth = scaled(other.size.depth, size.uniform && other.size.depth > 1 ? size.across : Decimal());
    if (!width || !height || !depth) {
        reading_.diagnostics.add(Code::BadValue, *size.reference,
                                 fmt::format("the scaled size of {} is too large", quote(other.name)),
                                 "use a smaller scale");
        return false;
    }
    resource.size = {*width, *height, *depth};
    return true;
}

} // namespace fgsim
