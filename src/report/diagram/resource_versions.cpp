#include "report/diagram/resource_versions.hpp"

#include <map>
#include <set>

namespace fgsim {

std::vector<ResourceVersion> resource_versions(const Frame& frame, const DataFlow& flow) {
    std::vector<ResourceVersion> versions;
    for (const ResourceId resource : frame.resources.ids()) {
        std::map<PassId, std::set<PassId>> readers_by_writer;
        std::set<PassId> readers_of_previous;
        for (const CellId cell : flow.partition.cells(resource)) {
            for (const CellUse& use : flow.current[cell]) {
                if (use.needs_contents) {
                    readers_by_writer[use.source].insert(use.pass);
                }
                if (use.writes) {
                    readers_by_writer.try_emplace(use.pass);
                }
            }
            for (const CellUse& use : flow.previous[cell]) {
                readers_of_previous.insert(use.pass);
            }
        }
        for (const auto& [writer, readers] : readers_by_writer) {
            versions.push_back({.resource = resource, .writer = writer, .readers = {readers.begin(), readers.end()}});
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
