#pragma once

#include <string>

#include <fgsim/frame.hpp>

#include "support/text.hpp"

// How states and resources are written in messages and reports.
namespace fgsim {

/// "storage", or "[depth_read, srv_graphics]".
std::string describe(StateSet states);
/// "a compute pass"
std::string describe(PassType type);
/// "1920x1080", or "64x64x32".
std::string describe(Extent size);
/// "mips 1-3, layer 0". It is empty for a whole resource.
std::string describe_range(const Subresources& range);
/// "'HZB' (mips 1-3, layer 0)", or "last frame's 'History'".
std::string describe(const Resource& resource, const Subresources& range, bool previous = false);
/// "a buffer", "a d32_float texture".
std::string describe_kind(const Resource& resource);
/// "'HZB' has mips 0-9 and layer 0, and holds color".
std::string describe_parts(const Resource& resource);

} // namespace fgsim
