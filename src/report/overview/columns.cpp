// The first two steps of a layered (Sugiyama) drawing that wraps like text.
//
// Layering puts each box in the first column after its sources that has room, and then moves each box with no source
// up to its targets. Line breaking is by dynamic programming, as in TeX: it minimizes the squares of the rows' widths,
// plus a penalty for each arrow and scope that a break cuts.

#include "report/overview/columns.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <set>

namespace fgsim::overview {
namespace {

constexpr int most_boxes_in_column = 5;

IdVector<BoxId, int> layering(const BoxGraph& graph) {
    IdVector<BoxId, std::vector<BoxId>> sources(graph.boxes.size());
    IdVector<BoxId, std::vector<BoxId>> targets(graph.boxes.size());
    for (const Arrow& arrow : graph.arrows) {
        sources[arrow.to].push_back(arrow.from);
        targets[arrow.from].push_back(arrow.to);
    }
    IdVector<BoxId, int> column(graph.boxes.size());
    std::vector<int> filled(graph.boxes.size() + 1);
    const auto column_of = [&column](BoxId box) { return column[box]; };
    for (const BoxId box : column.ids()) {
        column[box] = sources[box].empty() ? 0 : column[std::ranges::max(sources[box], {}, column_of)] + 1;
        while (filled[column[box]] == most_boxes_in_column) {
            ++column[box];
        }
        ++filled[column[box]];
    }
    for (std::size_t index = column.size(); index-- > 0;) {
        const BoxId box(index);
        if (targets[box].empty() || !sources[box].empty()) {
            continue;
        }
        int latest = column[std::ranges::min(targets[box], {}, column_of)] - 1;
        --filled[column[box]];
        while (filled[latest] == most_boxes_in_column) {
            --latest;
        }
        ++filled[column[box] = latest];
    }
    // Moves may have emptied columns.
    const std::set<int> used(column.begin(), column.end());
    for (int& each : column) {
        each = static_cast<int>(std::distance(used.begin(), used.find(each)));
    }
    return column;
}

/// For each column, the penalty of starting a row with it.
std::vector<std::int64_t> break_penalties(const BoxGraph& graph, const Columns& columns, GroupId root) {
    constexpr std::int64_t for_arrow = 90'000;
    constexpr std::int64_t for_scope = 150'000;
    std::map<BoxId, std::pair<int, int>> arrows;
    for (const Arrow& arrow : graph.arrows) {
        auto& [first, last] = arrows[arrow.from];
        first = columns.of_box[arrow.from];
        last = std::max(last, columns.of_box[arrow.to]);
    }
    std::map<GroupId, std::pair<int, int>> scopes;
    for (const BoxId box : graph.boxes.ids()) {
        const int column = columns.of_box[box];
        auto& [first, last] = scopes.try_emplace(graph.boxes[box].scope, column, column).first->second;
        first = std::min(first, column);
        last = std::max(last, column);
    }
    scopes.erase(root);
    std::vector<std::int64_t> penalties(columns.sizes.size());
    const auto add = [&penalties](const auto& spans, std::int64_t penalty) {
        for (const auto& [key, span] : spans) {
            for (int column = span.first + 1; column <= span.second; ++column) {
                penalties[column] += penalty;
            }
        }
    };
    add(arrows, for_arrow);
    add(scopes, for_scope);
    return penalties;
}

} // namespace

Columns assign_columns(const BoxGraph& graph, const IdVector<BoxId, BoxFace>& faces) {
    Columns columns{.of_box = layering(graph)};
    for (const BoxId box : faces.ids()) {
        const auto index = static_cast<std::size_t>(columns.of_box[box]);
        columns.sizes.resize(std::max(columns.sizes.size(), index + 1));
        Column& column = columns.sizes[index];
        column = {std::max(column.input_width, faces[box].input_width), std::max(column.box_width, faces[box].width)};
    }
    return columns;
}

std::vector<int> cut_into_rows(const BoxGraph& graph, const Columns& columns, GroupId root, int count) {
    const std::vector<std::int64_t> penalties = break_penalties(graph, columns, root);
    const int size = static_cast<int>(columns.sizes.size());
    struct Breaks {
        std::int64_t cost = std::numeric_limits<std::int64_t>::max();
        int last_row_start = 0;
    };
    // The best way to fill a number of rows with the first so many columns.
    std::vector<std::vector<Breaks>> best(count + 1, std::vector<Breaks>(size + 1));
    best[0][0].cost = 0;
    for (int rows = 1; rows <= count; ++rows) {
        for (int limit = rows; limit <= size; ++limit) {
            std::int64_t width = 0;
            for (int start = limit - 1; start >= rows - 1; --start) {
                width += columns.sizes[start].width();
                const std::int64_t before = best[rows - 1][start].cost;
                if (before != Breaks().cost && before + width * width + penalties[start] < best[rows][limit].cost) {
                    best[rows][limit] = {before + width * width + penalties[start], start};
                }
            }
        }
    }
    std::vector<int> starts(count + 1, size);
    for (int row = count; row > 0; --row) {
        starts[row - 1] = best[row][starts[row]].last_row_start;
    }
    return starts;
}

} // namespace fgsim::overview
