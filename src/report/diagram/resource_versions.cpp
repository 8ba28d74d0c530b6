#include "report/diagram/resource_versions.hpp"

#include <map>
#include <set>

namespace fgsim {
namespace {

/// Appends a range that lies after all the others, and joins it to the last one if they touch.
void append_byte_range(std::vector<ByteRange>& ranges, ByteRange range) {
    if (!ranges.empty() && ranges.back().last + 1 == range.first) {
        ranges.back().last = range.last;
    } else {
        ranges.push_back(range);
    }
}

} // namespace

std::vector<ResourceVersion> resource_versions(const Frame& frame, const DataFlow& flow) {
    std::vector<ResourceVersion> versions;
    for (const ResourceId resource : frame.resources.ids()) {
        std::map<PassId, std::set<PassId>> readers_by_writer;
        std::set<PassId> readers_of_previous;
        std::map<PassId, std::vector<ByteRange>> bytes_by_writer;
        for (const CellId cell : flow.partition.cells(resource)) {
            for (const CellUse& use : flow.current[cell]) {
                if (use.needs_contents) {
                    readers_by_writer[use.source].insert(use.pass);
                }
                if (use.writes) {
                    readers_by_writer.try_emplace(use.pass);
                }
                if (use.writes && !frame.resources[resource].format) {
                    append_byte_range(bytes_by_writer[use.pass], flow.partition.box(resource, cell).bytes);
                }
            }
            for (const CellUse& use : flow.previous[cell]) {
                readers_of_previous.insert(use.pass);
            }
        }
        for (const auto& [writer, readers] : readers_by_writer) {
            versions.push_back({.resource = resource, .writer = writer, .readers = {readers.begin(), readers.end()}});
            if (bytes_by_writer[writer] != std::vector{whole_box(frame.resources[resource]).bytes}) {
                versions.back().written_bytes = std::move(bytes_by_writer[writer]);
            }
        }
        if (!readers_of_previous.empty()) {
            versions.push_back({.resource = resource,
                                .previous = true,
                                .readers = {readers_of_previous.begin(), readers_of_previous.end()}});
        }
    }
    return versions;
}

} // namespace fgsim
