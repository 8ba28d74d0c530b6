#pragma once

#include <array>
#include <string_view>

#include "report/diagram/diagram.hpp"

// The colors that the DOT and Mermaid diagrams share.
namespace fgsim {

/// The colors of a lane's background, and of the fill and outline of a node.
struct Palette {
    std::string_view lane;
    std::string_view fill;
    std::string_view line;
};

inline Palette palette_of(const Queue& queue) {
    constexpr auto by_kind = std::to_array<Palette>({{"#f1f9f1", "#cfeacf", "#2f7d3a"},
                                                     {"#fff8ee", "#ffe0b3", "#a8620a"},
                                                     {"#f3f7fd", "#d3e3fa", "#2b5ca8"},
                                                     {"#f8f4fc", "#e4d6f3", "#6b3fa0"}});
    return by_kind[static_cast<std::size_t>(queue.kind)];
}

/// The colors of a node that a diagnostic names.
inline Palette palette_of(Severity severity) {
    return severity == Severity::Error ? Palette{.fill = "#ffd0d0", .line = "#c00000"}
                                       : Palette{.fill = "#fff176", .line = "#6b5b00"};
}

} // namespace fgsim
