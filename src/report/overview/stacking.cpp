// Stacks the items of each scope, innermost first, so that an inner scope is one rigid rectangle to its parent.
//
// Within a scope the items are placed greedily. The next is the one of highest priority that is linked to a placed one,
// and it goes to the free height where its links are most nearly level. A few other orders are tried too, and the
// result with the least height, slope and crossings is kept.

#include "report/overview/stacking.hpp"

#include <algorithm>
#include <limits>
#include <optional>

namespace fgsim::overview {
namespace {

/// The children of one scope, and the links among them.
class Stack {
public:
    Stack(IdVector<ItemId, Item>& items, ItemId scope, const std::vector<Link>& links) : items_(items) {
        for (const ItemId id : items.ids()) {
            if (items[id].parent == scope) {
                children_.push_back(id);
            }
        }
        for (Link link : links) {
            const int column = items[link.to].first_column;
            if (lift(link.from, link.from_offset, scope) && lift(link.to, link.to_offset, scope) &&
                link.from != link.to) {
                links_.push_back({link, column});
            }
        }
        std::ranges::stable_sort(children_, std::greater(), [&items](ItemId id) { return items[id].priority; });
    }

    /// Sets the top of each child, so that the highest is at 0, and returns the height of all.
    int arrange() {
        constexpr std::size_t most_orders = 12;
        std::optional<std::pair<std::int64_t, std::size_t>> best;
        for (std::size_t seed = 0; seed < std::min(children_.size(), most_orders) * 2; ++seed) {
            place_all(seed);
            const std::pair result(layout_cost(), seed);
            best = std::min(best.value_or(result), result);
        }
        if (!best) {
            return 0;
        }
        place_all(best->second);
        const auto [top, bottom] = extent();
        for (const ItemId id : children_) {
            items_[id].top -= top;
        }
        return bottom - top;
    }

private:
    struct Step {
        Link link;
        int column = 0;
    };

    /// Replaces an item by the child of `scope` that holds it.
    bool lift(ItemId& id, int& offset, ItemId scope) const {
        for (; id.valid() && items_[id].parent != scope; id = items_[id].parent) {
            offset += items_[id].top;
        }
        return id.valid();
    }

    bool is_placed(ItemId id) const { return std::ranges::find(placed_, id) != placed_.end(); }
    int start(const Link& link) const { return items_[link.from].top + link.from_offset; }
    int end(const Link& link) const { return items_[link.to].top + link.to_offset; }

    std::pair<int, int> extent() const {
        std::pair range(std::numeric_limits<int>::max(), std::numeric_limits<int>::min());
        for (const ItemId id : placed_) {
            range = {std::min(range.first, items_[id].top), std::max(range.second, items_[id].top + items_[id].height)};
        }
        return range;
    }

    /// The cost of the placed items, in pixels of slope.
    std::int64_t layout_cost() const {
        constexpr std::int64_t for_height = 5;
        constexpr std::int64_t for_crossing = 160;
        constexpr std::int64_t for_bend = 25;
        const auto [top, bottom] = extent();
        std::int64_t total = for_height * (bottom - top);
        std::vector<const Step*> drawn;
        for (const Step& step : links_) {
            if (!is_placed(step.link.from) || !is_placed(step.link.to)) {
                continue;
            }
            const int slope = std::abs(start(step.link) - end(step.link));
            total += slope + (slope == 0 ? 0 : for_bend);
            for (const Step* other : drawn) {
                const bool crosses =
                    std::int64_t{start(step.link) - start(other->link)} * (end(step.link) - end(other->link)) < 0;
                total += other->column == step.column && crosses ? for_crossing : 0;
            }
            drawn.push_back(&step);
        }
        return total;
    }

    /// The tops at which one of its links is level, or at which it touches a neighbor or the top of the stack.
    std::vector<int> tops_to_try(ItemId id, const std::vector<ItemId>& neighbors) const {
        const Item& item = items_[id];
        std::vector<int> tops{placed_.empty() ? 0 : extent().first};
        for (const auto& [link, column] : links_) {
            if (link.to == id && is_placed(link.from)) {
                tops.push_back(start(link) - link.to_offset);
            } else if (link.from == id && is_placed(link.to)) {
                tops.push_back(end(link) - link.from_offset);
            }
        }
        for (const ItemId neighbor : neighbors) {
            const Item& other = items_[neighbor];
            tops.push_back(other.top + other.height + other.margin + item.margin);
            tops.push_back(other.top - other.margin - item.margin - item.height);
        }
        return tops;
    }

    void place(ItemId id) {
        Item& item = items_[id];
        std::vector<ItemId> neighbors;
        std::ranges::copy_if(placed_, std::back_inserter(neighbors), [&](ItemId other) {
            return items_[other].first_column <= item.last_column && item.first_column <= items_[other].last_column;
        });
        const std::vector<int> tops = tops_to_try(id, neighbors);
        placed_.push_back(id);
        std::pair best(std::numeric_limits<std::int64_t>::max(), 0);
        for (const int top : tops) {
            item.top = top;
            const auto overlaps = [&](ItemId neighbor) {
                const Item& other = items_[neighbor];
                const int gap = item.margin + other.margin;
                return top < other.top + other.height + gap && other.top < top + item.height + gap;
            };
            if (std::ranges::none_of(neighbors, overlaps)) {
                if (const std::int64_t cost = layout_cost(); cost < best.first) {
                    best = {cost, top};
                }
            }
        }
        item.top = best.second;
    }

    /// The seed chooses the first item, and whether the others follow by priority or from left to right.
    void place_all(std::size_t seed) {
        placed_.clear();
        std::vector<ItemId> waiting = children_;
        const auto first = waiting.begin() + static_cast<std::ptrdiff_t>(seed / 2);
        std::rotate(waiting.begin(), first, first + 1);
        if (seed % 2 == 1) {
            std::stable_sort(waiting.begin() + 1, waiting.end(), [this](ItemId left, ItemId right) {
                return items_[left].first_column < items_[right].first_column;
            });
        }
        while (!waiting.empty()) {
            auto next = std::ranges::find_if(waiting, [this](ItemId id) {
                return std::ranges::any_of(links_, [&](const Step& step) {
                    return (step.link.from == id && is_placed(step.link.to)) ||
                           (step.link.to == id && is_placed(step.link.from));
                });
            });
            next = next == waiting.end() ? waiting.begin() : next;
            place(*next);
            waiting.erase(next);
        }
    }

    IdVector<ItemId, Item>& items_;
    std::vector<ItemId> children_;
    std::vector<Step> links_;
    std::vector<ItemId> placed_;
};

} // namespace

void stack_items(IdVector<ItemId, Item>& items, const std::vector<Link>& links) {
    constexpr int bottom_padding = 8;
    for (std::size_t index = items.size(); index-- > 0;) {
        const ItemId id(index);
        Item& scope = items[id];
        if (!scope.is_scope) {
            continue;
        }
        const bool has_outline = scope.parent.valid();
        scope.height = Stack(items, id, links).arrange() + (has_outline ? caption_height + bottom_padding : 0);
        scope.first_column = std::numeric_limits<int>::max();
        scope.last_column = std::numeric_limits<int>::min();
        for (Item& child : items) {
            if (child.parent == id) {
                child.top += has_outline ? caption_height : 0;
                scope.first_column = std::min(scope.first_column, child.first_column);
                scope.last_column = std::max(scope.last_column, child.last_column);
                scope.priority = std::max(scope.priority, child.priority);
            }
        }
    }
    for (Item& item : items) {
        item.top += item.parent.valid() ? items[item.parent].top : 0;
    }
}

} // namespace fgsim::overview
