#include "report/diagram/resource_versions.hpp"

#include <algorithm>
#include <map>
#include <set>

#include <fmt/ranges.h>

#include "model/describe.hpp"
#include "support/display.hpp"

namespace fgsim {
namespace {

/// Appends a cell's box, unless it is the last one already.
void add_part(std::vector<SubresourceBox>& parts, const SubresourceBox& box) {
    if (parts.empty() || parts.back() != box) {
        parts.push_back(box);
    }
}

std::string texture_part_text(const Resource& resource, const SubresourceBox& box) {
    Subresources range = range_of(resource, box);
    if (resource.mips > 1) {
        range.mips = box.mips;
    }
    if (resource.layers > 1) {
        range.layers = box.layers;
    }
    return describe_range(range);
}

} // namespace

std::vector<ResourceVersion> resource_versions(const Frame& frame, const DataFlow& flow) {
    std::vector<ResourceVersion> versions;
    for (const ResourceId resource : frame.resources.ids()) {
        std::map<PassId, std::set<PassId>> readers_by_writer;
        std::set<PassId> readers_of_previous;
        std::map<PassId, std::vector<SubresourceBox>> parts_by_writer;
        std::vector<SubresourceBox> parts_of_previous;
        for (const CellId cell : flow.partition.cells(resource)) {
            const SubresourceBox box = flow.partition.box(resource, cell);
            for (const CellUse& use : flow.current[cell]) {
                if (use.needs_contents) {
                    readers_by_writer[use.source].insert(use.pass);
                    add_part(parts_by_writer[use.source], box);
                }
                if (use.writes) {
                    readers_by_writer.try_emplace(use.pass);
                    add_part(parts_by_writer[use.pass], box);
                }
            }
            for (const CellUse& use : flow.previous[cell]) {
                readers_of_previous.insert(use.pass);
                add_part(parts_of_previous, box);
            }
        }
        for (const auto& [writer, readers] : readers_by_writer) {
            versions.push_back({.resource = resource,
                                .writer = writer,
                                .readers = {readers.begin(), readers.end()},
                                .parts = std::move(parts_by_writer[writer])});
        }
        if (!readers_of_previous.empty()) {
            versions.push_back({.resource = resource,
                                .previous = true,
                                .readers = {readers_of_previous.begin(), readers_of_previous.end()},
                                .parts = std::move(parts_of_previous)});
        }
    }
    return versions;
}

std::string shape_text(const Resource& resource) {
    if (!resource.format) {
        return describe_bytes(resource_bytes(resource)) + " buffer";
    }
    return fmt::format("{} {}{}{}", describe(resource.size), resource.format->name(),
                       resource.mips > 1 ? fmt::format(", {} mips", resource.mips) : "",
                       resource.layers > 1 ? fmt::format(", {} layers", resource.layers) : "");
}

std::string parts_text(const Resource& resource, std::vector<SubresourceBox> parts) {
    coalesce(parts);
    std::ranges::sort(parts);
    std::vector<std::string> texts;
    texts.reserve(parts.size());
    for (const SubresourceBox& box : parts) {
        texts.push_back(resource.format ? texture_part_text(resource, box)
                                        : fmt::format("{}-{}", box.bytes.first, box.bytes.last));
    }
    if (resource.format) {
        return fmt::format("{}", fmt::join(texts, "; "));
    }
    return parts == std::vector{whole_box(resource)} ? "" : fmt::format("bytes {}", fmt::join(texts, ", "));
}

} // namespace fgsim
