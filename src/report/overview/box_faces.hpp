#pragma once

#include "report/overview/boxes.hpp"

// What is written in and around each box, and how much room that takes. Lengths are pixels.
namespace fgsim::overview {

inline constexpr int label_font = 11;
inline constexpr int title_font = 12;
inline constexpr int line_height = 14;
inline constexpr int box_padding = 7;
inline constexpr int tag_pitch = 17;
/// How far below the top of an input its arrow runs, and below the top of a box its outgoing arrows start.
inline constexpr int port_offset = 16;

enum class EndKind : std::uint8_t { Arrow, AlsoReads, External, History, Added, Removed };

/// Names at the left of a box or below it.
struct End {
    EndKind kind = EndKind::Arrow;
    std::vector<std::string> lines;
    /// Every name in full, for a tooltip.
    std::string full_text;
    /// For `EndKind::Arrow`: an index into `BoxGraph::arrows`.
    std::size_t arrow = 0;
    int width = 0;
    int height = 0;
};

/// The inputs of a box are at its left, and its exports hang below it.
struct BoxFace {
    std::vector<std::string> title;
    /// The cost, and then the queue and the marks where they apply.
    std::vector<std::string> details;
    /// The arrows come first.
    std::vector<End> inputs;
    std::vector<End> outputs;
    int input_width = 0;
    int width = 0;
    int height = 0;
    /// The height with the inputs and outputs.
    int whole_height = 0;
};

IdVector<BoxId, BoxFace> box_faces(const FlowGraph& graph, const Grouping& grouping, const BoxGraph& boxes);

/// "1.2 ms", "250 us".
std::string time_text(Duration cost);
/// "1.2 ms, 10%". The share is of the cost of all passes, and "~" marks an estimate.
std::string cost_text(Duration cost, bool estimated, Duration total);
/// "added", "2 removed", "moved: was on graphics".
std::vector<std::string> mark_texts(const FlowGraph& graph, const Group& group, const Box& box);

} // namespace fgsim::overview
