#include "support/table.hpp"

#include <algorithm>

#include "support/display.hpp"

namespace fgsim {

std::string Table::text(std::string_view indent) const {
    std::vector<std::size_t> widths(columns_.size());
    for (const auto& row : rows_) {
        for (std::size_t column = 0; column < row.size(); ++column) {
            widths[column] = std::max(widths[column], display_width(row[column]));
        }
    }
    std::string result;
    for (const auto& row : rows_) {
        result += indent;
        for (std::size_t column = 0; column < row.size(); ++column) {
            const std::string padding(widths[column] - display_width(row[column]), ' ');
            result += columns_[column] == Align::Left ? row[column] + padding : padding + row[column];
            result += "  ";
        }
        result.erase(result.find_last_not_of(' ') + 1);
        result += '\n';
    }
    return result;
}

} // namespace fgsim
