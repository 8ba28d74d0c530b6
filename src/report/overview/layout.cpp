// Places the boxes row by row, and routes the arrows.
//
// All arrows from one box share a lane, which is a level line through the columns that they pass. Each leaves it in the
// gutter before its target, where its names are written. Gutters hold no box, so no arrow runs through one. A lane that
// goes on to the next row turns back along the channel between the two rows:
//
//        [A]---[B]---[C]--.
//     .-------------------'
//     '--[D]---[E]

#include "report/overview/layout.hpp"

#include <algorithm>
#include <numeric>

#include "report/overview/gutter_tracks.hpp"
#include "report/overview/stacking.hpp"

namespace fgsim::overview {
namespace {

constexpr int lane_pitch = 8;
/// Between rows, each lane has room for a name.
constexpr int channel_pitch = 13;
constexpr int row_gap = 16;

void line_to(Path& path, Point end) {
    if (const Point start = path.back(); start != end) {
        path.insert(path.end(), {start, end, end});
    }
}

void curve_to(Path& path, Point end) {
    const Point start = path.back();
    const int middle = (start.x + end.x) / 2;
    path.insert(path.end(), {{middle, start.y}, {middle, end.y}, end});
}

/// Goes along level and upright lines through `corners`, which it rounds, to `end`.
void turn_through(Path& path, std::vector<Point> corners, Point end) {
    constexpr int radius = 7;
    const auto toward = [](Point from, Point to) {
        return Point{from.x + std::clamp((to.x - from.x) / 2, -radius, +radius),
                     from.y + std::clamp((to.y - from.y) / 2, -radius, +radius)};
    };
    corners.insert(corners.begin(), path.back());
    corners.push_back(end);
    for (std::size_t index = 1; index + 1 < corners.size(); ++index) {
        line_to(path, toward(corners[index], corners[index - 1]));
        path.insert(path.end(), {corners[index], corners[index], toward(corners[index], corners[index + 1])});
    }
    line_to(path, end);
}

/// One row's columns are `first` to `last`. The columns before and after those have no width, and hold the ends of
/// lanes.
struct Row {
    int first = 0;
    int last = 0;
    IdVector<ItemId, Item> items;
    std::vector<Link> links;
    std::map<GroupId, ItemId> scopes;
    /// The lane of each box whose arrows need one here.
    std::map<BoxId, ItemId> lanes;
    /// The boxes whose lanes go on to the next row, from the top down.
    std::vector<BoxId> leaving;
    int top = 0;
};

/// How many lanes leave the row below that of `source`.
int lanes_below(const Row& row, BoxId source) {
    return static_cast<int>(row.leaving.end() - std::ranges::find(row.leaving, source)) - 1;
}

int channel_height(const Row& row, BoxId source) {
    return row.top + row.items[ItemId(0)].height + row_gap + channel_pitch * lanes_below(row, source) +
           channel_pitch / 2;
}

class LayoutBuilder {
public:
    LayoutBuilder(const Grouping& grouping, const BoxGraph& graph, const IdVector<BoxId, BoxFace>& faces,
                  const Columns& columns)
        : grouping_(grouping), graph_(graph), faces_(faces), columns_(columns), item_of_(faces.size()),
          row_of_(faces.size()), lefts_(columns.sizes.size()) {
        layout_.boxes.resize(faces.size());
    }

    Layout build(const std::vector<int>& row_starts) {
        for (std::size_t index = 0; index + 1 < row_starts.size(); ++index) {
            Row& row = rows_.emplace_back(Row{.first = row_starts[index], .last = row_starts[index + 1] - 1});
            add_boxes(row);
            add_lanes(row);
            add_links(row);
            stack_items(row.items, row.links);
            // The inputs can now be put in the order of their sources, which changes the links.
            order_inputs(row);
            add_links(row);
            stack_items(row.items, row.links);
            order_inputs(row);
            std::ranges::stable_sort(row.leaving, {}, [&row](BoxId box) { return row.items[row.lanes[box]].top; });
            margin_ =
                std::max(margin_, row.leaving.empty() ? 0 : 10 + lane_pitch * static_cast<int>(row.leaving.size()));
        }
        for (Row& row : rows_) {
            place(row);
        }
        // The first routing only finds which arrows cross each gutter.
        for (std::size_t index = 0; index < graph_.arrows.size(); ++index) {
            route(index);
        }
        for (const auto& [where, crossing] : crossings_) {
            tracks_[where] = assign_tracks(crossing, gutter);
        }
        for (std::size_t index = 0; index < graph_.arrows.size(); ++index) {
            layout_.arrows.push_back(route(index));
        }
        return std::move(layout_);
    }

private:
    int column(BoxId box) const { return columns_.of_box[box]; }
    bool is_in(const Row& row, BoxId box) const { return column(box) >= row.first && column(box) <= row.last; }

    GroupId outer_scope(GroupId scope) const {
        do {
            scope = grouping_.groups[scope].parent;
        } while (grouping_.groups[scope].kind != GroupKind::Scope);
        return scope;
    }

    ItemId scope_item(Row& row, GroupId scope) {
        if (!row.scopes.contains(scope)) {
            const ItemId parent = scope == grouping_.root() ? ItemId() : scope_item(row, outer_scope(scope));
            row.scopes[scope] = row.items.add({.parent = parent, .is_scope = true, .margin = 6});
        }
        return row.scopes[scope];
    }

    void add_boxes(Row& row) {
        for (const BoxId id : faces_.ids()) {
            if (!is_in(row, id)) {
                continue;
            }
            row_of_[id] = rows_.size() - 1;
            item_of_[id] = row.items.add({.parent = scope_item(row, graph_.boxes[id].scope),
                                          .first_column = column(id),
                                          .last_column = column(id),
                                          .height = faces_[id].whole_height,
                                          .margin = 9,
                                          .priority = graph_.boxes[id].cost.count() + 1});
            int top = 0;
            for (const End& input : faces_[id].inputs) {
                layout_.boxes[id].input_tops.push_back(std::exchange(top, top + input.height));
            }
        }
    }

    /// The innermost scope of this row that holds both boxes.
    ItemId common_scope(const Row& row, BoxId first, BoxId last) const {
        GroupId scope = graph_.boxes[first].scope;
        const StepId step = grouping_.groups[graph_.boxes[last].group].steps.first;
        while (step >= grouping_.groups[scope].steps.limit || !row.scopes.contains(scope)) {
            scope = outer_scope(scope);
        }
        return row.scopes.at(scope);
    }

    void add_lanes(Row& row) {
        // For each source: the last column and the last box that its arrows reach.
        std::map<BoxId, std::pair<int, BoxId>> reach;
        for (const Arrow& arrow : graph_.arrows) {
            auto& [last_column, last_box] = reach[arrow.from];
            last_column = std::max(last_column, column(arrow.to));
            last_box = arrow.to;
        }
        for (const auto& [source, end] : reach) {
            const int first = column(source) < row.first ? row.first - 1 : column(source) + 1;
            const int last = end.first > row.last ? row.last + 1 : end.first - 1;
            if (column(source) > row.last || end.first < row.first || first > last) {
                continue;
            }
            row.lanes[source] = row.items.add({.parent = common_scope(row, source, end.second),
                                               .first_column = first,
                                               .last_column = last,
                                               .margin = lane_pitch / 2});
            if (last > row.last) {
                row.leaving.push_back(source);
            }
        }
    }

    /// The item that an arrow is on in the column before its target, and the arrow's height in that item.
    std::pair<ItemId, int> last_stop(const Row& row, const Arrow& arrow) const {
        const bool is_direct = is_in(row, arrow.from) && column(arrow.from) + 1 == column(arrow.to);
        return is_direct ? std::pair(item_of_[arrow.from], port_offset) : std::pair(row.lanes.at(arrow.from), 0);
    }

    int port_of(std::size_t arrow) const {
        const BoxId to = graph_.arrows[arrow].to;
        const auto input = std::ranges::find(faces_[to].inputs, arrow, &End::arrow);
        return layout_.boxes[to].input_tops[input - faces_[to].inputs.begin()] + port_offset;
    }

    void add_links(Row& row) const {
        row.links.clear();
        for (const auto& [source, lane] : row.lanes) {
            if (is_in(row, source)) {
                row.links.push_back({item_of_[source], port_offset, lane, 0});
            }
        }
        for (std::size_t index = 0; index < graph_.arrows.size(); ++index) {
            if (const Arrow& arrow = graph_.arrows[index]; is_in(row, arrow.to)) {
                const auto [item, offset] = last_stop(row, arrow);
                row.links.push_back({item, offset, item_of_[arrow.to], port_of(index)});
            }
        }
    }

    void order_inputs(const Row& row) {
        for (const BoxId id : faces_.ids()) {
            const std::vector<End>& inputs = faces_[id].inputs;
            std::vector<std::pair<int, std::size_t>> by_height;
            for (std::size_t index = 0; is_in(row, id) && index < inputs.size() && inputs[index].kind == EndKind::Arrow;
                 ++index) {
                const auto [item, offset] = last_stop(row, graph_.arrows[inputs[index].arrow]);
                by_height.emplace_back(row.items[item].top + offset, index);
            }
            std::ranges::sort(by_height);
            int top = 0;
            for (const auto& [height, index] : by_height) {
                layout_.boxes[id].input_tops[index] = std::exchange(top, top + inputs[index].height);
            }
        }
    }

    int left_of(const Row& row, int index) const {
        return index < row.first ? margin_ : index > row.last ? right_of(row, row.last) + gutter : lefts_[index];
    }
    int right_of(const Row& row, int index) const {
        const bool has_width = index >= row.first && index <= row.last;
        return left_of(row, index) + (has_width ? columns_.sizes[index].width() - gutter : 0);
    }

    void place(Row& row) {
        row.top = layout_.height + (row.first == 0 ? 0 : row_gap);
        int left = margin_ + (rows_.size() > 1 ? gutter : gutter / 2);
        for (int index = row.first; index <= row.last; ++index) {
            lefts_[index] = std::exchange(left, left + columns_.sizes[index].width());
        }
        const int lanes = lane_pitch * static_cast<int>(row.leaving.size());
        layout_.width = std::max(layout_.width, left + (lanes == 0 ? -gutter / 2 : lanes + 10));
        layout_.height = row.top + row.items[ItemId(0)].height +
                         (&row == &rows_.back() ? 0 : row_gap + channel_pitch * static_cast<int>(row.leaving.size()));
        for (const BoxId source : row.leaving) {
            if (row.leaving.size() > 1) {
                layout_.wrapped.push_back({source, {margin_ + 12, channel_height(row, source)}});
            }
        }
        for (const BoxId id : faces_.ids()) {
            if (is_in(row, id)) {
                const Column& size = columns_.sizes[column(id)];
                layout_.boxes[id].rect = {lefts_[column(id)] + size.input_width, row.top + row.items[item_of_[id]].top,
                                          size.box_width, faces_[id].height};
            }
        }
        // A group comes after its children, so this goes from the outside in.
        for (auto entry = std::next(row.scopes.rbegin()); entry != row.scopes.rend(); ++entry) {
            const auto [scope, id] = *entry;
            const Item& item = row.items[id];
            int padding = gutter / 2 + 2;
            for (ItemId outer = item.parent; outer.valid(); outer = row.items[outer].parent) {
                padding = std::max(2, padding - 4);
            }
            const int x = left_of(row, std::max(item.first_column, row.first)) - padding;
            const int width = right_of(row, std::min(item.last_column, row.last)) + padding - x;
            const bool continued =
                std::ranges::find(layout_.outlines, scope, &ScopeOutline::scope) != layout_.outlines.end();
            layout_.outlines.push_back({scope, {x, row.top + item.top, width, item.height}, continued});
        }
    }

    int lane_height(const Row& row, BoxId source) const { return row.top + row.items[row.lanes.at(source)].top; }

    /// Takes a lane from the end of a row to the start of the next. Lanes keep their order, so they do not cross here.
    void wrap_around(Path& path, BoxId source, const Row& row, const Row& next) const {
        const int from_bottom = lanes_below(row, source);
        const int right = left_of(row, row.last + 1) + 8 + lane_pitch * from_bottom;
        const int channel = channel_height(row, source);
        const int left = margin_ - 8 - lane_pitch * (static_cast<int>(row.leaving.size()) - 1 - from_bottom);
        const int height = lane_height(next, source);
        turn_through(path, {{right, path.back().y}, {right, channel}, {left, channel}, {left, height}},
                     {margin_, height});
    }

    /// Goes from the left side of a gutter to `end`, at its right side.
    void cross_gutter(Path& path, BoxId source, const Row& row, Point end) {
        const Point start = path.back();
        const std::pair where(row.first, start.x);
        Branches& branches = crossings_[where][source];
        branches.entry = start.y;
        branches.exits.push_back(end.y);
        const std::map<BoxId, int>& tracks = tracks_[where];
        if (const auto track = tracks.find(source); track != tracks.end() && start.y != end.y) {
            turn_through(path, {{start.x + track->second, start.y}, {start.x + track->second, end.y}}, end);
        } else {
            curve_to(path, end);
        }
    }

    Path route(std::size_t index) {
        const BoxId from = graph_.arrows[index].from;
        const BoxId to = graph_.arrows[index].to;
        const Rect& source = layout_.boxes[from].rect;
        const Rect& target = layout_.boxes[to].rect;
        Path path{{source.x + source.width, source.y + port_offset}};
        const Row& last_row = rows_[row_of_[to]];
        if (const Row& row = rows_[row_of_[from]]; &row != &last_row || column(from) + 1 != column(to)) {
            cross_gutter(path, from, row, {left_of(row, column(from) + 1), lane_height(row, from)});
            for (std::size_t at = row_of_[from]; at < row_of_[to]; ++at) {
                wrap_around(path, from, rows_[at], rows_[at + 1]);
            }
            line_to(path, {right_of(last_row, column(to) - 1), path.back().y});
        }
        const int port = target.y + port_of(index);
        cross_gutter(path, from, last_row, {lefts_[column(to)], port});
        line_to(path, {target.x, port});
        return path;
    }

    const Grouping& grouping_;
    const BoxGraph& graph_;
    const IdVector<BoxId, BoxFace>& faces_;
    const Columns& columns_;
    std::vector<Row> rows_;
    IdVector<BoxId, ItemId> item_of_;
    IdVector<BoxId, std::size_t> row_of_;
    std::vector<int> lefts_;
    // A gutter is known by its row's first column, and by its left side.
    std::map<std::pair<int, int>, std::map<BoxId, Branches>> crossings_;
    std::map<std::pair<int, int>, std::map<BoxId, int>> tracks_;
    /// The room at the left of every row for the lanes that come from the row above.
    int margin_ = 0;
    Layout layout_;
};

} // namespace

Layout lay_out(const Grouping& grouping, const BoxGraph& graph, const IdVector<BoxId, BoxFace>& faces,
               const Columns& columns, const std::vector<int>& row_starts) {
    return LayoutBuilder(grouping, graph, faces, columns).build(row_starts);
}

} // namespace fgsim::overview
