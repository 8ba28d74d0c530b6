#include "report/overview/overview.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fgsim::overview {
namespace {

/// At this width, with the page's margins, the smallest text is 9 pixels high in a picture that is scaled to 1,600.
constexpr int widest_layout = 1880;
/// More boxes than a whiteboard would hold are not tried.
constexpr std::size_t most_boxes = 30;

/// Whether the group's box would not say which of its passes changed.
bool hides_a_change(const Group& group) {
    return group.marked && group.mark == Mark::None;
}

/// The groups that may collapse, in the order in which they do.
std::vector<GroupId> collapse_order(const Grouping& grouping, const Collapsed& must_stay_open) {
    IdVector<GroupId, int> depth(grouping.groups.size());
    for (std::size_t index = grouping.groups.size() - 1; index-- > 0;) {
        const Group& group = grouping.groups[GroupId(index)];
        depth[GroupId(index)] = depth[group.parent] + (group.kind == GroupKind::Scope ? 1 : 0);
    }
    const auto total = static_cast<double>(grouping.groups[grouping.root()].cost.count());
    IdVector<GroupId, double> detail_lost(grouping.groups.size());
    // The most detail that is lost by collapsing a scope in each group.
    IdVector<GroupId, double> of_scopes(grouping.groups.size());
    std::vector<GroupId> order;
    for (const GroupId id : grouping.groups.ids()) {
        const Group& group = grouping.groups[id];
        if (group.kind == GroupKind::Pass) {
            continue;
        }
        const double share = static_cast<double>(group.cost.count()) / std::max(total, 1.0);
        // A scope's name stands for many passes, but a box that holds much of the frame hides where the time goes. A
        // box of neighbors has no name of its own, and one that hides another queue or a change tells less.
        const double size = group.kind == GroupKind::Neighbors ? (group.related ? 4 : 12)
                                                               : 1 / std::sqrt(static_cast<double>(group.steps.size()));
        detail_lost[id] = (share + 0.005) * (1 + 16 * share * share) * size * (group.queue.valid() ? 1 : 16) *
                          (hides_a_change(group) ? 64 : 1) / std::max(1, depth[id]);
        for (const GroupId child : group.children) {
            of_scopes[id] = std::max(of_scopes[id], of_scopes[child]);
            // Neighbors within a scope need not collapse before it does, since it hides them.
            detail_lost[id] =
                std::max(detail_lost[id], group.kind == GroupKind::Scope ? of_scopes[child] : detail_lost[child]);
        }
        of_scopes[id] = group.kind == GroupKind::Scope ? detail_lost[id] : of_scopes[id];
        if (!must_stay_open[id]) {
            order.push_back(id);
        }
    }
    std::ranges::stable_sort(order, {}, [&detail_lost](GroupId id) { return detail_lost[id]; });
    return order;
}

Collapsed groups_to_keep_open(const Grouping& grouping, const Choices& choices) {
    Collapsed open(grouping.groups.size());
    const auto open_parents = [&](GroupId id) {
        for (id = grouping.groups[id].parent; id.valid(); id = grouping.groups[id].parent) {
            open[id] = true;
        }
    };
    open[grouping.root()] = true;
    std::ranges::for_each(choices.collapse, open_parents);
    std::ranges::for_each(choices.expand, open_parents);
    // An expanded scope shows its own passes, and leaves the scopes within it to fit.
    for (std::vector<GroupId> pending = choices.expand; !pending.empty();) {
        const GroupId id = pending.back();
        pending.pop_back();
        open[id] = true;
        std::ranges::copy_if(grouping.groups[id].children, std::back_inserter(pending),
                             [&](GroupId child) { return grouping.groups[child].kind != GroupKind::Scope; });
    }
    return open;
}

/// Collapses groups one at a time, and keeps count of the boxes.
class Collapser {
public:
    Collapser(const Grouping& grouping, Collapsed& collapsed) : grouping_(grouping), collapsed_(collapsed) {
        for (const Group& group : grouping.groups) {
            boxes_.add(group.steps.size());
        }
    }

    void collapse(GroupId id) {
        collapsed_[id] = true;
        const std::size_t saved = std::exchange(boxes_[id], 1) - 1;
        for (id = grouping_.groups[id].parent; id.valid() && !collapsed_[id]; id = grouping_.groups[id].parent) {
            boxes_[id] -= saved;
        }
    }
    std::size_t boxes() const { return boxes_[grouping_.root()]; }

private:
    const Grouping& grouping_;
    Collapsed& collapsed_;
    IdVector<GroupId, std::size_t> boxes_;
};

/// How much a layout must shrink to fit a page of these proportions.
double overflow(const Layout& layout, double width_over_height) {
    constexpr int heading_and_legend = 150;
    return std::max<double>(layout.width, width_over_height * (layout.height + heading_and_legend)) / widest_layout;
}
constexpr double best_proportions = 1.6;
constexpr double highest_proportions = 1.35;

/// Makes the boxes, and wraps them into the number of rows that gives the largest text.
void arrange(Overview& overview) {
    overview.graph = make_boxes(overview.flow, overview.grouping, overview.collapsed);
    overview.faces = box_faces(overview.flow, overview.grouping, overview.graph);
    const Columns columns = assign_columns(overview.graph, overview.faces);
    const int length = std::accumulate(columns.sizes.begin(), columns.sizes.end(), 0,
                                       [](int sum, const Column& column) { return sum + column.width(); });
    // A short strip reads best in one row, and a much longer one than the page holds is wrapped as a whole.
    constexpr int comfortable_width = 1400;
    int rows = 1 + length / widest_layout;
    while (rows > 8 && rows * rows * 300 > length) {
        --rows;
    }
    overview.layout = {};
    for (const int first = rows; rows <= std::ssize(columns.sizes); ++rows) {
        Layout layout = lay_out(overview.grouping, overview.graph, overview.faces, columns,
                                cut_into_rows(overview.graph, columns, overview.grouping.root(), rows));
        if (rows != first && overflow(layout, best_proportions) >= overflow(overview.layout, best_proportions) &&
            (overview.layout.width <= widest_layout || rows > first + 1)) {
            break;
        }
        overview.layout = std::move(layout);
        if (overview.layout.width <= comfortable_width) {
            break;
        }
    }
}

} // namespace

Overview make_overview(FlowGraph flow, Grouping grouping, const Choices& choices) {
    Overview overview{.flow = std::move(flow), .grouping = std::move(grouping)};
    overview.collapsed.resize(overview.grouping.groups.size());
    Collapser collapser(overview.grouping, overview.collapsed);
    const Collapsed open = groups_to_keep_open(overview.grouping, choices);
    for (const GroupId id : choices.collapse) {
        collapser.collapse(id);
    }
    const std::vector<GroupId> order = collapse_order(overview.grouping, open);
    auto next = order.begin();
    // A run of three or more is one box even where there is room, unless it has a change.
    for (const GroupId id : order) {
        const Group& group = overview.grouping.groups[id];
        if (group.kind == GroupKind::Run && group.children.size() > 2 && !hides_a_change(group)) {
            collapser.collapse(id);
            // A scope that holds nothing else would only be a second outline.
            if (const GroupId scope = group.parent;
                overview.grouping.groups[scope].children.size() == 1 && !open[scope]) {
                collapser.collapse(scope);
            }
        }
    }
    for (std::size_t target = most_boxes;;) {
        while (next != order.end() && collapser.boxes() > target) {
            collapser.collapse(*next++);
        }
        arrange(overview);
        const double excess = overflow(overview.layout, highest_proportions);
        if (excess <= 1 || next == order.end()) {
            return overview;
        }
        target = collapser.boxes() - std::min<std::size_t>(collapser.boxes(), excess > 1.25 ? 3 : 1);
    }
}

} // namespace fgsim::overview
