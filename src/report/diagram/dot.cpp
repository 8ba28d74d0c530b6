#include "report/diagram/dot.hpp"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "report/diagram/label_escapes.hpp"
#include "report/diagram/palette.hpp"

namespace fgsim {
namespace {

std::string node_style(const DiagramNode& node, const Diagram& diagram) {
    if (const auto worst = worst_severity(node)) {
        return fmt::format(R"(style="{}filled", fillcolor="{}", color="{}"{})", is_resource(node) ? "" : "rounded,",
                           palette_of(*worst).fill, palette_of(*worst).line,
                           node.kind == NodeKind::LimitingPass ? ", penwidth=2.5" : "");
    }
    switch (node.kind) {
    case NodeKind::Pass:
    case NodeKind::LimitingPass: {
        const Palette palette = palette_of(diagram.queues[node.queue]);
        return fmt::format(R"(fillcolor="{}", color="{}"{})", palette.fill, palette.line,
                           node.kind == NodeKind::LimitingPass ? ", penwidth=2.5" : "");
    }
    case NodeKind::CulledPass:
        return R"(style="rounded,filled,dashed", fillcolor="#f0f0f0", color="#a0a0a0", fontcolor="#808080")";
    case NodeKind::QueueEnd: return R"(style=rounded, color="#a0a0a0", height=0.25, fontsize=9)";
    case NodeKind::Transient: return R"(style=filled, fillcolor=white, color="#808080", fontsize=10)";
    case NodeKind::Persistent: return R"(style=filled, fillcolor="#fff6bf", color="#94800f", fontsize=10)";
    case NodeKind::CulledResource: return R"(style=dashed, color="#a0a0a0", fontcolor="#808080", fontsize=10)";
    }
    return {};
}

std::string node_line(NodeId id, const Diagram& diagram) {
    const DiagramNode& node = diagram.nodes[id];
    std::string label = dot_label(node.title);
    if (!node.scope.empty()) {
        label = fmt::format(R"(<font point-size="8" color="#5e35b1">{}</font><br/>{})", dot_label(node.scope), label);
    }
    for (const std::string& detail : node.details) {
        label += fmt::format(R"(<br/><font point-size="8">{}</font>)", dot_label(detail));
    }
    for (const Code code : node.diagnostics) {
        label += fmt::format(R"(<br/><font point-size="9" color="{}"><b>{}</b></font>)",
                             palette_of(severity(code)).line, name(code));
    }
    return fmt::format("n{} [label=<{}>, {}{}];\n", id.index(), label, node_style(node, diagram),
                       node.focused ? ", peripheries=2" : "");
}

std::string_view edge_style(EdgeKind kind) {
    switch (kind) {
    case EdgeKind::Data: return R"(color="#505050")";
    case EdgeKind::Order: return R"(color="#505050", style=dashed)";
    case EdgeKind::Fence: return R"(color="#c2185b", fontcolor="#c2185b", penwidth=2)";
    case EdgeKind::Read: return R"(color="#3f8f6b")";
    case EdgeKind::Write: return R"(color="#d2691e", weight=4)";
    case EdgeKind::Culled: return R"(color="#b0b0b0", style=dashed)";
    }
    return {};
}

std::string edge_line(const DiagramEdge& edge, const Diagram& diagram) {
    const auto from = diagram.nodes[edge.from].level;
    const auto to = diagram.nodes[edge.to].level;
    // A fence may lead to the same level or an earlier one. Such an edge must not affect Graphviz's ranking.
    const bool against_levels = from && to && *from >= *to;
    return fmt::format("  n{} -> n{} [{}{}{}{}];\n", edge.from.index(), edge.to.index(), edge_style(edge.kind),
                       edge.kind == EdgeKind::Fence && !edge.with_data ? ", style=dashed" : "",
                       edge.label.empty() ? "" : fmt::format(", label=< {}>", dot_label(edge.label)),
                       against_levels ? ", constraint=false" : "");
}

std::string legend(const Diagram& diagram) {
    std::string text = "thick outline: limiting chain; ~: estimated cost; solid arrow: data; dashed: order only; "
                       R"(<font color="#c2185b">thick: fence</font>)";
    if (std::ranges::any_of(diagram.nodes, [](const DiagramNode& node) { return !node.scope.empty(); })) {
        text += R"(; <font color="#5e35b1">caption: scope</font>)";
    }
    if (std::ranges::any_of(diagram.edges, [](const DiagramEdge& edge) { return edge.kind == EdgeKind::Write; })) {
        text += R"(<br/><font color="#d2691e">write</font>; <font color="#3f8f6b">read</font>; )"
                "white resource: transient; yellow resource: outlives the frame";
    }
    if (std::ranges::any_of(diagram.nodes, [](const DiagramNode& node) { return !node.diagnostics.empty(); })) {
        text += "<br/>bold code: a diagnostic about the plan, on red for an error and on bright yellow for a warning";
    }
    if (std::ranges::any_of(diagram.nodes, &DiagramNode::focused)) {
        text += "<br/>double outline: the focus; only its neighbors are drawn";
    }
    return text;
}

/// Breaks the subtitle at a semicolon near its middle, so that it does not make a small diagram wider.
std::string subtitle_label(const std::string& subtitle) {
    const std::size_t cut = subtitle.rfind("; ", subtitle.size() * 3 / 5);
    return cut == std::string::npos
               ? dot_label(subtitle)
               : dot_label(subtitle.substr(0, cut)) + "<br/>" + dot_label(subtitle.substr(cut + 2));
}

std::string preamble(const Diagram& diagram) {
    return fmt::format(R"(digraph frame {{
  graph [fontname="Helvetica", labelloc=t, newrank=true, nodesep=0.25, ranksep=0.35, pad=0.2];
  label=<<font point-size="18">{}</font><br/><font point-size="10">{}<br/>{}<br/> </font>>;
  node [fontname="Helvetica", fontsize=11, shape=box, style="rounded,filled", height=0.35, margin="0.12,0.04"];
  edge [fontname="Helvetica", fontsize=9, arrowsize=0.7];
)",
                       dot_label(diagram.title), subtitle_label(diagram.subtitle), legend(diagram));
}

std::string lane(QueueId queue, const Diagram& diagram) {
    std::string nodes;
    for (const NodeId id : diagram.nodes.ids()) {
        if (diagram.nodes[id].queue == queue) {
            nodes += "    " + node_line(id, diagram);
        }
    }
    if (nodes.empty()) {
        return {};
    }
    const Palette palette = palette_of(diagram.queues[queue]);
    return fmt::format(R"(  subgraph cluster_{0} {{
    graph [label=<{1} queue>, style="rounded,filled", fillcolor="{2}", color="{3}", fontcolor="{3}", penwidth=0.5, labeljust=l, fontsize=12];
{4}  }}
)",
                       queue.index(), dot_label(diagram.queues[queue].name), palette.lane, palette.line, nodes);
}

/// Puts the passes of each level in one rank with a caption. Invisible edges between the captions keep the ranks in
/// order.
std::string level_ranks(const Diagram& diagram) {
    std::map<std::uint32_t, std::string> members;
    for (const NodeId id : diagram.nodes.ids()) {
        if (const auto level = diagram.nodes[id].level) {
            members[*level] += fmt::format(" n{};", id.index());
        }
    }
    std::string text;
    std::optional<std::uint32_t> above;
    for (const auto& [level, nodes] : members) {
        text += fmt::format(R"(  {{ rank=same; l{0} [label="level {0}", shape=plain, style="", fontsize=9, )"
                            "fontcolor=\"#707070\"];{1} }}\n",
                            level, nodes);
        if (above) {
            text += fmt::format("  l{} -> l{} [style=invis, weight=100];\n", *above, level);
        }
        above = level;
    }
    return text;
}

} // namespace

std::string dot_text(const Diagram& diagram) {
    std::string text = preamble(diagram);
    for (const QueueId queue : diagram.queues.ids()) {
        text += lane(queue, diagram);
    }
    for (const NodeId id : diagram.nodes.ids()) {
        if (!diagram.nodes[id].queue.valid()) {
            text += "  " + node_line(id, diagram);
        }
    }
    text += level_ranks(diagram);
    for (const DiagramEdge& edge : diagram.edges) {
        text += edge_line(edge, diagram);
    }
    return text + "}\n";
}

} // namespace fgsim
