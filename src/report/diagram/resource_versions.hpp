#pragma once

#include <vector>

#include "analysis/analysis.hpp"

namespace fgsim {

/// The contents that one pass writes to a resource, and the passes that read those contents.
struct ResourceVersion {
    ResourceId resource;
    /// The writer is invalid for contents from before the frame.
    PassId writer;
    /// Whether this is the previous frame's copy of a history resource.
    bool previous = false;
    std::vector<PassId> readers;
    /// The parts of a buffer that the writer writes. It is empty if that is all of it.
    std::vector<ByteRange> written_bytes;
};

/// Summarizes the data flow per resource instead of per subresource. Culled passes are included.
std::vector<ResourceVersion> resource_versions(const Frame& frame, const DataFlow& flow);

} // namespace fgsim
