#pragma once

#include <map>
#include <string>
#include <vector>

#include <fgsim/frame.hpp>

namespace fgsim {

/// Each string is one comment, without the '#'. Long ones are wrapped.
struct FrameComments {
    std::vector<std::string> header;
    std::map<ResourceId, std::vector<std::string>> resources;
    std::map<PassId, std::vector<std::string>> passes;
};

/// Defaults are left out. Reading it gives the same frame, with each pass's uses grouped as reads, writes, modifies.
std::string frame_to_yaml(const Frame& frame, const FrameComments& comments = {});

} // namespace fgsim
