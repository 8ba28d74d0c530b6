#pragma once

#include <vector>

#include <fgsim/ids.hpp>

// Chooses the heights of the things in one row of an overview.
namespace fgsim::overview {

using ItemId = Id<struct ItemTag>;

/// A box, the straight part of an arrow, or a scope that holds other items.
struct Item {
    /// The scope that holds it. The first item is the row itself, and every item comes after its parent.
    ItemId parent;
    bool is_scope = false;
    // The stacking works out these three for a scope.
    int first_column = 0;
    int last_column = 0;
    int height = 0;
    /// The room that it keeps to its neighbors above and below.
    int margin = 0;
    /// Items with a higher priority are placed first, and so get the straightest arrows.
    std::int64_t priority = 0;
    /// The result: the distance from the top of the row.
    int top = 0;
};

/// An arrow's step from one column to the next, at these distances from the tops of two items.
struct Link {
    ItemId from;
    int from_offset = 0;
    ItemId to;
    int to_offset = 0;
};

/// The room for a scope's caption, above its items.
inline constexpr int caption_height = 26;

void stack_items(IdVector<ItemId, Item>& items, const std::vector<Link>& links);

} // namespace fgsim::overview
