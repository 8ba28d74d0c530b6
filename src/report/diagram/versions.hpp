#pragma once

#include <vector>

#include "analysis/analysis.hpp"

namespace fgsim {

/// What one pass leaves in a resource, and who reads that.
struct Version {
    ResourceId resource;
    /// Invalid for contents from before the frame.
    PassId writer;
    /// The last frame's copy of a history resource.
    bool previous = false;
    std::vector<PassId> readers;
};

/// The data flow with its subresources taken together. It covers culled passes too.
std::vector<Version> versions_of(const Frame& frame, const DataFlow& flow);

} // namespace fgsim
