#pragma once

#include <fgsim/frame.hpp>

#include "diagnostics/invalid_entities.hpp"
#include "yaml/name_index.hpp"

namespace fgsim {

/// What the parts of the frame reader share.
struct FrameReadContext {
    Frame& frame;
    InvalidEntities& invalid;
    ReadDiagnostics& diagnostics;
    NameIndex resource_names;
};

/// Each takes the entry of that name at the top of the file. Resources come first.
void read_resources(const Entry& resources, FrameReadContext& reading);
void read_passes(const Entry& passes, FrameReadContext& reading);

/// Marks as damaged each resource that is named anywhere in a node that could not be read.
void mark_mentioned(const Node& node, FrameReadContext& reading);

} // namespace fgsim
