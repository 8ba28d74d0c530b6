#pragma once

#include "import/gfxreconstruct/resource_tracker.hpp"

namespace fgsim::gfxr {

/// Tracks the capture's render passes and framebuffers.
class RenderPassTracker {
public:
    /// Applies a call that concerns one of these objects, and ignores any other.
    void apply(const Call& call);
    /// Returns one pass for each subpass, with the accesses to its attachments. `begin` is a VkRenderPassBeginInfo.
    std::vector<CapturedPass> subpasses(CallValue begin, const ResourceTracker& resources) const;

private:
    std::map<Handle, Call> render_passes_;
    std::map<Handle, Call> framebuffers_;
};

/// Returns the pass for a VkRenderingInfo, with the accesses to its attachments.
CapturedPass dynamic_rendering_pass(CallValue info, const ResourceTracker& resources);

} // namespace fgsim::gfxr
