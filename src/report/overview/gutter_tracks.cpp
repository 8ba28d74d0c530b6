// Channel routing for the gap between two columns. Curves that climb far in a narrow gap run into one stroke, so each
// source gets its own upright track. The tracks are ordered by insertion: each goes where it adds the fewest crossings,
// and above all where no arrow leaves at the height at which another still enters, which would look like one arrow.

#include "report/overview/gutter_tracks.hpp"

#include <algorithm>
#include <cstdlib>

namespace fgsim::overview {
namespace {

bool spans(const Branches& branches, int height) {
    const auto [top, bottom] = std::ranges::minmax(branches.exits);
    return height >= std::min(top, branches.entry) && height <= std::max(bottom, branches.entry);
}

int cost_of_order(const Branches& left, const Branches& right) {
    constexpr int for_overlap = 50;
    constexpr int too_near = 4;
    int cost = spans(left, right.entry) ? 1 : 0;
    for (const int exit : left.exits) {
        cost += (spans(right, exit) ? 1 : 0) + (std::abs(exit - right.entry) < too_near ? for_overlap : 0);
    }
    return cost;
}

} // namespace

std::map<BoxId, int> assign_tracks(const std::map<BoxId, Branches>& crossing, int gutter_width) {
    constexpr int gentle_climb = 44;
    std::vector<BoxId> order;
    for (const auto& [source, branches] : crossing) {
        const int entry = branches.entry;
        if (std::ranges::all_of(branches.exits, [entry](int exit) { return std::abs(exit - entry) <= gentle_climb; })) {
            continue;
        }
        // The costs are relative to that of the leftmost place.
        int cost = 0;
        std::pair<int, std::ptrdiff_t> best(0, 0);
        for (std::ptrdiff_t place = 0; place < std::ssize(order); ++place) {
            const Branches& passed = crossing.at(order[place]);
            cost += cost_of_order(passed, branches) - cost_of_order(branches, passed);
            best = std::min(best, {cost, place + 1});
        }
        order.insert(order.begin() + best.second, source);
    }
    std::map<BoxId, int> tracks;
    constexpr int margin = 3;
    const auto count = static_cast<int>(order.size());
    for (int index = 0; index < count; ++index) {
        tracks[order[index]] = margin + (gutter_width - 2 * margin) * (index + 1) / (count + 1);
    }
    return tracks;
}

} // namespace fgsim::overview
