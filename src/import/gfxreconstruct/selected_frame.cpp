#include "import/gfxreconstruct/selected_frame.hpp"

namespace fgsim::gfxr {

SelectedFrame::SelectedFrame(std::size_t number, CapturedFrame frame) : number_(number), frame_(std::move(frame)) {
    for (const CapturedPass& pass : frame_.passes) {
        for (const CapturedAccess& access : pass.accesses) {
            recorded_.try_emplace(access.region.resource);
        }
    }
}

void SelectedFrame::add_later_frame(const CapturedFrame& later, const ResourceTracker& resources) {
    for (const CapturedPass& pass : later.passes) {
        for (const CapturedRegion& region : pass.discards) {
            add_later_use(region, false);
        }
        for (const bool needs_contents : {true, false}) {
            for (const CapturedAccess& access : pass.accesses) {
                if ((access.kind != Access::Write) == needs_contents) {
                    add_later_use(access.region, needs_contents);
                }
            }
        }
    }
    for (const Handle image : later.presented) {
        add_later_use({image, whole_box(resources[image].resource)}, true);
    }
}

void SelectedFrame::add_later_use(const CapturedRegion& region, bool needs_contents) {
    if (const auto found = recorded_.find(region.resource);
        found != recorded_.end() && found->second.insert(region.box).second) {
        later_uses_.push_back({region, needs_contents});
    }
}

} // namespace fgsim::gfxr
