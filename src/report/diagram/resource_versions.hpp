#pragma once

#include <string>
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
    /// The parts that the writer writes or, if there is no writer, that the readers read. They do not overlap.
    std::vector<SubresourceBox> parts;
};

/// Summarizes the data flow per resource instead of per subresource. Culled passes are included.
std::vector<ResourceVersion> resource_versions(const Frame& frame, const DataFlow& flow);

/// "1024x512 r16_float, 8 mips", or "4 MiB buffer".
std::string shape_text(const Resource& resource);
/// "mips 1-3, layer 0", or "bytes 0-255, 512-767". It is empty for the whole of a resource that has only one mip and
/// one layer.
std::string parts_text(const Resource& resource, std::vector<SubresourceBox> parts);

} // namespace fgsim
