#pragma once

#include <map>

#include "import/gfxreconstruct/objects.hpp"

namespace fgsim::gfxr {

/// One frame of the capture, and what later frames do to its resources.
class Selection {
public:
    struct LaterUse {
        Region region;
        bool needs_contents = false;
    };

    Selection(std::size_t number, Activity activity);
    /// Takes each later frame in turn.
    void follow(const Activity& later, const Objects& objects);

    std::size_t number() const { return number_; }
    const Activity& activity() const { return activity_; }
    /// In order, and only the first for each region.
    const std::vector<LaterUse>& later_uses() const { return later_uses_; }

private:
    void add(const Region& region, bool needs_contents);

    std::size_t number_;
    Activity activity_;
    std::map<Handle, std::set<SubresourceBox>> seen_;
    std::vector<LaterUse> later_uses_;
};

} // namespace fgsim::gfxr
