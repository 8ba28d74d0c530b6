#pragma once

#include "import/frame_draft.hpp"

// A Raptor graph does not say which resources enter and leave the frame. These functions infer the imports and exports.
namespace fgsim::raptor {

/// The state of an export. After the graph has run, the engine samples its result to draw to the swapchain.
inline constexpr State assumed_export_state = State::SrvGraphics;

/// Imports each resource whose contents are needed before any enabled pass has produced them.
void import_unproduced(FrameDraft& draft);

/// Exports the outputs of each pass that would otherwise be culled, because the engine runs every enabled pass.
void export_unused_outputs(FrameDraft& draft);

} // namespace fgsim::raptor
