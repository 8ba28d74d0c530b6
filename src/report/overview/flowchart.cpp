#include "report/overview/flowchart.hpp"

#include <algorithm>
#include <ranges>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "report/diagram/label_escapes.hpp"
#include "report/diagram/mermaid.hpp"
#include "report/overview/labels.hpp"
#include "report/overview/style.hpp"
#include "support/display.hpp"

namespace fgsim::overview {
namespace {

std::string short_label(std::string_view text) {
    return mermaid_label(abbreviate(text, 60));
}

std::string names_label(const std::vector<std::string>& names, std::string_view separator = "<br/>") {
    constexpr std::size_t most_names = 6;
    const std::size_t shown = names.size() > most_names ? most_names - 1 : names.size();
    std::vector<std::string> labels;
    std::ranges::transform(std::span(names).first(shown), std::back_inserter(labels), short_label);
    if (shown < names.size()) {
        labels.push_back(fmt::format("and {} more", names.size() - shown));
    }
    return fmt::format("{}", fmt::join(labels, separator));
}

std::string class_style(std::string_view fill, const Stroke& stroke) {
    const std::string_view dash = stroke.dash == Dash::Solid    ? ""
                                  : stroke.dash == Dash::Dashed ? ",stroke-dasharray:6 3"
                                                                : ",stroke-dasharray:2 2";
    return fmt::format("{},stroke-width:{}px{}", box_style(fill, stroke.color), stroke.width, dash);
}

class Flowchart {
public:
    explicit Flowchart(const Overview& overview)
        : overview_(overview), total_(overview.grouping.groups[overview.grouping.root()].cost) {
        for (const Box& box : overview.graph.boxes) {
            greatest_cost_ = std::max(greatest_cost_, box.cost);
            estimated_ = estimated_ || box.estimated;
        }
    }

    std::string write() {
        text_ = fmt::format("flowchart LR\n  heading[\"<b>{}</b><br/>{}\"]\n  style heading fill:none,stroke:none\n",
                            short_label(overview_.flow.title), mermaid_label(abbreviate(overview_.flow.subtitle, 200)));
        for (const BoxId id : overview_.graph.boxes.ids()) {
            enter_scope(overview_.graph.boxes[id].scope);
            add_box(id);
        }
        enter_scope(overview_.grouping.root());
        for (const Arrow& arrow : overview_.graph.arrows) {
            text_ +=
                fmt::format("  b{} {}{}\"| b{}\n", arrow.from.index(), arrow.removed ? "-.->|\"removed<br/>" : "-->|\"",
                            names_label(arrow.names), arrow.to.index());
        }
        add_legend();
        return std::move(text_);
    }

private:
    /// Ends the subgraphs that are not around `scope`, and starts those that are.
    void enter_scope(GroupId scope) {
        std::vector<GroupId> path;
        for (; scope != overview_.grouping.root(); scope = overview_.grouping.groups[scope].parent) {
            if (overview_.grouping.groups[scope].kind == GroupKind::Scope) {
                path.push_back(scope);
            }
        }
        std::ranges::reverse(path);
        const auto shared = static_cast<std::size_t>(std::ranges::mismatch(open_, path).in1 - open_.begin());
        for (; open_.size() > shared; open_.pop_back()) {
            text_ += fmt::format("  end\n  style g{} {}\n", open_.back().index(), box_style("#f4f4f2", "#b4b4b0"));
        }
        for (const GroupId id : std::span(path).subspan(shared)) {
            const std::string& name = overview_.grouping.groups[id].name;
            text_ += fmt::format("  subgraph g{}[\"{}\"]\n", id.index(), short_label(last_of_path(name)));
        }
        open_ = std::move(path);
    }

    std::string box_label(BoxId id) const {
        const Box& box = overview_.graph.boxes[id];
        std::string label = "<b>" + short_label(box.title) + "</b>";
        for (const std::string& detail : overview_.faces[id].details) {
            label += "<br/>" + mermaid_label(detail);
        }
        // The bar is of up to ten squares.
        if (const auto length = (box.cost * 10 + greatest_cost_ / 2) / greatest_cost_; length != 0) {
            label += fmt::format(
                "<br/>{}", fmt::join(std::vector<std::string_view>(static_cast<std::size_t>(length), "#9632;"), ""));
        }
        if (!box.also_reads.empty()) {
            label += "<br/><i>also reads " + names_label(box.also_reads, ", ") + "</i>";
        }
        for (const auto& [caption, names] : {std::pair("now reads", &box.added_reads),
                                             {"no longer reads", &box.removed_reads},
                                             {"no longer outputs", &box.removed_outputs}}) {
            if (!names->empty()) {
                label += fmt::format("<br/><b>{}</b> {}", caption, names_label(*names, ", "));
            }
        }
        for (const bool written : {false, true}) {
            for (const TagId tag : written ? box.writes_tags : box.reads_tags) {
                label += fmt::format("<br/>{} {}", written ? "writes" : "reads",
                                     mermaid_label(fmt::format("({})", overview_.graph.tags[tag].letter)));
            }
        }
        return label;
    }

    void add_box(BoxId id) {
        const Box& box = overview_.graph.boxes[id];
        text_ += fmt::format("  b{}(\"{}\"):::queue{}\n", id.index(), box_label(id), box.queue.index());
        if (!box.marks.empty()) {
            text_ += fmt::format("  style b{} stroke:{},stroke-width:5px\n", id.index(),
                                 mark_color(box.marks.begin()->first));
        }
        const auto add_end = [&](const std::vector<std::string>& names, std::string_view node, bool is_history,
                                 bool is_input) {
            if (names.empty()) {
                return;
            }
            const std::string end =
                fmt::format(fmt::runtime(is_history ? "{}{}([\"{}\"]):::history" : "{}{}[\"{}\"]:::external"), node,
                            id.index(), names_label(names));
            text_ += is_input ? fmt::format("  {} --> b{}\n", end, id.index())
                              : fmt::format("  b{} --> {}\n", id.index(), end);
            (is_history ? has_history_ : has_external_) = true;
        };
        add_end(box.imports, "import", false, true);
        add_end(box.from_last_frame, "last", true, true);
        add_end(box.exports, "export", false, false);
        add_end(box.for_next_frame, "next", true, false);
    }

    void add_legend_pill(EndKind kind, std::string_view node, std::string_view name) {
        const Shape shape = pill(kind, {});
        text_ += fmt::format("  {0}:::{1}\n  classDef {1} {2}\n", node, name, class_style(shape.fill, shape.stroke));
    }

    void add_legend() {
        const FlowGraph& flow = overview_.flow;
        text_ += "  subgraph legend[\"Legend\"]\n  direction TB\n";
        for (const auto& [id, cost] : cost_by_queue(flow)) {
            text_ += fmt::format("  key{0}(\"{1} queue<br/>{2}\"):::queue{0}\n  classDef queue{0} {3}\n", id.index(),
                                 short_label(flow.queues[id].name), mermaid_label(cost_text(cost, estimated_, total_)),
                                 class_style(palette_of(flow.queues[id]).fill, queue_stroke(flow, id)));
        }
        if (has_external_) {
            add_legend_pill(EndKind::External, "keyExternal[\"imported or exported\"]", "external");
        }
        if (has_history_) {
            add_legend_pill(EndKind::History, "keyHistory([\"history, from the last frame or for the next\"])",
                            "history");
        }
        std::string notes = estimated_ ? "#9632; cost<br/>#126; estimated" : "#9632; cost";
        for (const Tag& tag : overview_.graph.tags) {
            notes += "<br/>" + short_label(fmt::format("({}) {}", tag.letter, tag.name)) +
                     (tag.imported ? ", imported" : "");
        }
        text_ += fmt::format("  notes[\"{0}\"]\n  style notes {1}\n  end\n  style legend {2}\n", notes,
                             box_style("none", "none"), box_style("#ffffff", "#b4b4b0"));
    }

    const Overview& overview_;
    Duration total_;
    Duration greatest_cost_{1};
    bool estimated_ = false;
    bool has_external_ = false;
    bool has_history_ = false;
    /// The scopes whose subgraphs have not ended, from the outermost.
    std::vector<GroupId> open_;
    std::string text_;
};

} // namespace

std::string flowchart_text(const Overview& overview) {
    return Flowchart(overview).write();
}

} // namespace fgsim::overview
