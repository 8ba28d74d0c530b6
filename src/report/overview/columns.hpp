#pragma once

#include "report/overview/box_faces.hpp"

namespace fgsim::overview {

/// The room between two columns, in which arrows change their height.
inline constexpr int gutter = 40;

struct Column {
    int input_width = 0;
    int box_width = 0;
    int width() const { return input_width + box_width + gutter; }
};

/// The boxes from left to right, as one long strip. Every arrow leads to a later column.
struct Columns {
    IdVector<BoxId, int> of_box;
    std::vector<Column> sizes;
};

Columns assign_columns(const BoxGraph& graph, const IdVector<BoxId, BoxFace>& faces);

/// Cuts the strip into `count` rows of about equal width, where few arrows and scopes cross. It returns the first
/// column of each row, and then the number of columns. `count` is at most that number.
std::vector<int> cut_into_rows(const BoxGraph& graph, const Columns& columns, GroupId root, int count);

} // namespace fgsim::overview
