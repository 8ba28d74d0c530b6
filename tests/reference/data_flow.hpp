#pragma once

#include <map>
#include <set>

#include <fgsim/frame.hpp>

namespace fgsim::reference {

struct Subresource {
    ResourceId resource;
    std::uint32_t mip = 0;
    std::uint32_t layer = 0;
    std::uint32_t plane = 0;
    auto operator<=>(const Subresource&) const = default;
};

std::vector<Subresource> subresources(const Frame& frame, ResourceId resource, const Subresources& range = {});

/// Everything that one pass does to one subresource.
struct PassAccess {
    StateSet states;
    bool reads = false;
    bool writes = false;
    bool discards = false;
    /// The pass whose write a read sees. It is invalid if the read sees the contents that the frame began with.
    PassId source;
};

struct AccessKey {
    Subresource subresource;
    bool previous = false;
    auto operator<=>(const AccessKey&) const = default;
};

/// What the frame requires of any plan: each pass's accesses, the write that each read sees, and the live passes.
struct FrameDataFlow {
    IdVector<PassId, std::map<AccessKey, PassAccess>> accesses;
    std::map<Subresource, PassId> last_writers;
    /// The subresources that a `store: dont_care` discards and that no later pass writes.
    std::set<Subresource> discarded;
    std::set<PassId> live;

    PassId last_writer(const Subresource& subresource) const {
        const auto found = last_writers.find(subresource);
        return found == last_writers.end() ? PassId() : found->second;
    }
};

FrameDataFlow data_flow_of(const Frame& frame);

} // namespace fgsim::reference
