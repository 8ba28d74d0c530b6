#pragma once

#include <map>
#include <vector>

#include "report/overview/boxes.hpp"

namespace fgsim::overview {

/// The arrows from one box as they cross a gutter: the height at which they enter, and those at which they leave.
struct Branches {
    int entry = 0;
    std::vector<int> exits;
};

/// Gives the arrows of each box an upright track of their own in one gutter, as its distance from the gutter's left
/// side. Arrows that stay nearly level need none.
std::map<BoxId, int> assign_tracks(const std::map<BoxId, Branches>& crossing, int gutter_width);

} // namespace fgsim::overview
