#pragma once

#include "import/gfxreconstruct/resource_tracker.hpp"

namespace fgsim::gfxr {

/// Returns the pass for a copy, blit, resolve, clear, fill or update command, and nothing for any other command.
std::optional<CapturedPass> transfer_pass(const Call& call, const ResourceTracker& resources);

} // namespace fgsim::gfxr
