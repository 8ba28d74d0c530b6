#pragma once

#include <map>

#include "import/gfxreconstruct/resource_tracker.hpp"

namespace fgsim::gfxr {

/// The frame to import, and what later frames do to its resources. The later uses decide which resources are exported.
class SelectedFrame {
public:
    struct LaterUse {
        CapturedRegion region;
        bool needs_contents = false;
    };

    SelectedFrame(std::size_t number, CapturedFrame frame);
    /// Call this for each later frame, in order.
    void add_later_frame(const CapturedFrame& later, const ResourceTracker& resources);

    std::size_t number() const { return number_; }
    const CapturedFrame& frame() const { return frame_; }
    /// The first later use of each region, in submission order.
    const std::vector<LaterUse>& later_uses() const { return later_uses_; }

private:
    void add_later_use(const CapturedRegion& region, bool needs_contents);

    std::size_t number_;
    CapturedFrame frame_;
    /// For each resource of this frame, the regions that are already in `later_uses_`.
    std::map<Handle, std::set<SubresourceBox>> recorded_;
    std::vector<LaterUse> later_uses_;
};

} // namespace fgsim::gfxr
