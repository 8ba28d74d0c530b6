#include "report/diagram/mermaid.hpp"

#include <map>

#include <fmt/format.h>

#include "report/diagram/label_escapes.hpp"
#include "report/diagram/palette.hpp"

namespace fgsim {
namespace {

std::string node_line(NodeId id, const DiagramNode& node) {
    std::string label = node.scope.empty() ? "" : fmt::format("<small>{}</small><br/>", mermaid_label(node.scope));
    label += node.focused ? fmt::format("<b>{}</b>", mermaid_label(node.title)) : mermaid_label(node.title);
    for (const std::string& detail : node.details) {
        label += fmt::format("<br/><small>{}</small>", mermaid_label(detail));
    }
    for (const Code code : node.diagnostics) {
        label += fmt::format("<br/><b>{}</b>", name(code));
    }
    return is_resource(node) ? fmt::format("n{}[\"{}\"]\n", id.index(), label)
                             : fmt::format("n{}(\"{}\")\n", id.index(), label);
}

std::string mermaid_node_style(const DiagramNode& node, const Diagram& diagram) {
    const std::string outline = node.kind == NodeKind::LimitingPass ? ",stroke-width:3px" : "";
    if (const auto worst = worst_severity(node)) {
        return box_style(palette_of(*worst).fill, palette_of(*worst).line) + outline;
    }
    switch (node.kind) {
    case NodeKind::Pass:
    case NodeKind::LimitingPass: {
        const Palette palette = palette_of(diagram.queues[node.queue]);
        return box_style(palette.fill, palette.line) + outline;
    }
    case NodeKind::CulledPass:
    case NodeKind::CulledResource: return "fill:#f0f0f0,stroke:#a0a0a0,color:#808080,stroke-dasharray:4";
    case NodeKind::QueueEnd:
    case NodeKind::Transient: return box_style("#ffffff", "#808080");
    case NodeKind::Persistent: return box_style("#fff6bf", "#94800f");
    }
    return {};
}

struct Arrow {
    std::string_view shape;
    std::string_view stroke;
};

Arrow arrow_of(const DiagramEdge& edge) {
    switch (edge.kind) {
    case EdgeKind::Data: return {"-->", "#707070"};
    case EdgeKind::Order: return {"-.->", "#707070"};
    case EdgeKind::Fence: return edge.with_data ? Arrow{"==>", "#c2185b"} : Arrow{"-.->", "#c2185b,stroke-width:3.5px"};
    case EdgeKind::Read: return {"-->", "#3f8f6b"};
    case EdgeKind::Write: return {"-->", "#d2691e"};
    case EdgeKind::Culled: return {"-.->", "#b0b0b0"};
    }
    return {};
}

std::string nodes_in(QueueId queue, const Diagram& diagram, std::string_view indent) {
    std::string text;
    for (const NodeId id : diagram.nodes.ids()) {
        if (diagram.nodes[id].queue == queue) {
            text += std::string(indent) + node_line(id, diagram.nodes[id]);
        }
    }
    return text;
}

std::string queue_subgraph(QueueId queue, const Diagram& diagram) {
    const std::string nodes = nodes_in(queue, diagram, "    ");
    if (nodes.empty()) {
        return {};
    }
    const Palette palette = palette_of(diagram.queues[queue]);
    return fmt::format("  subgraph q{0}[\"{1}\"]\n    direction TB\n{2}  end\n  style q{0} {3}\n", queue.index(),
                       mermaid_label(diagram.queues[queue].name + " queue"), nodes,
                       box_style(palette.lane, palette.line));
}

std::string edge_lines(const Diagram& diagram) {
    std::string text;
    std::map<std::string_view, std::vector<std::size_t>> by_stroke;
    for (std::size_t index = 0; index < diagram.edges.size(); ++index) {
        const DiagramEdge& edge = diagram.edges[index];
        const Arrow arrow = arrow_of(edge);
        text += fmt::format("  n{} {}{} n{}\n", edge.from.index(), arrow.shape,
                            edge.label.empty() ? "" : "|\"" + mermaid_label(edge.label) + "\"|", edge.to.index());
        by_stroke[arrow.stroke].push_back(index);
    }
    for (const auto& [stroke, edges] : by_stroke) {
        text += fmt::format("  linkStyle {} stroke:{}\n", fmt::join(edges, ","), stroke);
    }
    return text;
}

std::string class_lines(const Diagram& diagram) {
    std::map<std::string, std::vector<std::size_t>> by_style;
    for (const NodeId id : diagram.nodes.ids()) {
        by_style[mermaid_node_style(diagram.nodes[id], diagram)].push_back(id.index());
    }
    std::string text;
    for (std::size_t number = 0; const auto& [style, nodes] : by_style) {
        text += fmt::format("  classDef c{0} {1}\n  class n{2} c{0}\n", number++, style, fmt::join(nodes, ",n"));
    }
    return text;
}

} // namespace

/// The style sets the text color too, because a dark theme would make the text light.
std::string box_style(std::string_view fill, std::string_view line) {
    return fmt::format("fill:{},stroke:{},color:#000000", fill, line);
}

std::string mermaid_text(const Diagram& diagram) {
    std::string text = fmt::format("flowchart TB\n  heading[\"<b>{}</b><br/><small>{}</small>\"]\n"
                                   "  style heading fill:none,stroke:none\n",
                                   mermaid_label(diagram.title), mermaid_label(diagram.subtitle));
    for (const QueueId queue : diagram.queues.ids()) {
        text += queue_subgraph(queue, diagram);
    }
    return text + nodes_in(QueueId(), diagram, "  ") + edge_lines(diagram) + class_lines(diagram);
}

} // namespace fgsim
