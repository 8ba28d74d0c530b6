#pragma once

#include <fgsim/frame.hpp>

#include "diagnostics/invalid_entities.hpp"
#include "yaml/name_index.hpp"

namespace fgsim {

/// The state that all parts of the frame reader share.
struct FrameReadContext {
    Frame& frame;
    InvalidEntities& invalid;
    ReadDiagnostics& diagnostics;
    NameIndex resource_names;
};

// Each of these reads the top-level entry of the same name. Resources must be read before passes.
void read_resources(const Entry& resources, FrameReadContext& context);
void read_passes(const Entry& passes, FrameReadContext& context);

/// Marks as invalid each resource that is named anywhere in `node`. Call it for a node that could not be read.
void invalidate_mentioned(const Node& node, FrameReadContext& context);

} // namespace fgsim
