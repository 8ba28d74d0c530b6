#pragma once

#include "import/gfxreconstruct/objects.hpp"

namespace fgsim::gfxr {

/// The capture's render passes and framebuffers.
class RenderPasses {
public:
    /// Ignores calls about other things.
    void apply(const Call& call);
    /// One work for each subpass, with its attachments. `begin` is a VkRenderPassBeginInfo.
    std::vector<Work> subpasses(Value begin, const Objects& objects) const;

private:
    std::map<Handle, Call> passes_;
    std::map<Handle, Call> framebuffers_;
};

/// The same for a VkRenderingInfo.
Work dynamic_rendering(Value info, const Objects& objects);

} // namespace fgsim::gfxr
