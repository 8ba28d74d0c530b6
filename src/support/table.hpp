#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace fgsim {

enum class Align : std::uint8_t { Left, Right };

/// Lays text out in aligned columns. A user's text must go through `display_text` first.
class Table {
public:
    explicit Table(std::vector<Align> columns) : columns_(std::move(columns)) {}

    /// `row` has one cell for each column.
    void add(std::vector<std::string> row) { rows_.push_back(std::move(row)); }
    std::string text(std::string_view indent = {}) const;

private:
    std::vector<Align> columns_;
    std::vector<std::vector<std::string>> rows_;
};

} // namespace fgsim
