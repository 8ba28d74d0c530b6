#pragma once

#include <map>
#include <string>
#include <vector>

#include <fgsim/frame.hpp>

namespace fgsim {

/// Comments to write into a frame file. Each string is one comment without the '#', and long ones are wrapped.
struct FrameComments {
    std::vector<std::string> header;
    std::map<ResourceId, std::vector<std::string>> resources;
    std::map<PassId, std::vector<std::string>> passes;
};

/// Writes a frame, omitting default values. Reading the text gives the same frame, except that each pass's uses are
/// grouped into reads, writes and modifies.
std::string frame_to_yaml(const Frame& frame, const FrameComments& comments = {});

} // namespace fgsim
