#include "report/overview/box_faces.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "report/overview/labels.hpp"
#include "support/display.hpp"

namespace fgsim::overview {
namespace {

constexpr std::size_t name_width = 17;

int widest(const std::vector<std::string>& lines, int font_size, bool bold = false) {
    int width = 0;
    for (const std::string& line : lines) {
        width = std::max(width, text_width(line, font_size, bold));
    }
    return width;
}

End end_of(EndKind kind, const std::vector<std::string>& names, std::size_t most_names) {
    End end{.kind = kind, .full_text = display_text(fmt::format("{}", fmt::join(names, ", ")))};
    const std::size_t shown = names.size() > most_names ? most_names - 1 : names.size();
    for (const std::string& name : std::span(names).first(shown)) {
        std::vector<std::string> lines =
            wrap_name(display_width(name) <= name_width ? name : last_part(name), name_width + 3, 2);
        // A comma shows where a name of two lines ends.
        lines.back() += &name == &names.back() ? "" : ",";
        constexpr std::size_t shared_line = 14;
        if (!end.lines.empty() && display_width(end.lines.back()) + display_width(lines.front()) < shared_line) {
            end.lines.back() += " " + lines.front();
            lines.erase(lines.begin());
        }
        end.lines.insert(end.lines.end(), lines.begin(), lines.end());
    }
    if (shown < names.size()) {
        end.lines.push_back(fmt::format("and {} more", names.size() - shown));
    }
    end.width = widest(end.lines, label_font) + (kind == EndKind::Arrow ? 12 : 22);
    end.height = line_height * static_cast<int>(end.lines.size()) + 7;
    return end;
}

void add_end(std::vector<End>& ends, EndKind kind, const std::vector<std::string>& names, std::size_t most_names) {
    if (!names.empty()) {
        ends.push_back(end_of(kind, names, most_names));
    }
}

/// The names of a change follow a line that says what it is.
void add_change(std::vector<End>& ends, EndKind kind, std::string_view caption, const std::vector<std::string>& names) {
    if (!names.empty()) {
        End& end = ends.emplace_back(end_of(kind, names, 4));
        end.lines.emplace(end.lines.begin(), caption);
        end.width = std::max(end.width, text_width(caption, label_font) + 22);
        end.height += line_height;
    }
}

/// "was 710 us", for a group of removed passes.
std::string old_cost_text(const FlowGraph& graph, const Group& group) {
    Duration cost{};
    bool estimated = false;
    for (const StepId id : group.steps) {
        cost += graph.steps[id].old_cost;
        estimated = estimated || graph.steps[id].old_estimated;
    }
    return "was " + cost_text(cost, estimated, Duration::max());
}

std::vector<std::string> details_of(const FlowGraph& graph, const Grouping& grouping, const Box& box) {
    const Group& group = grouping.groups[box.group];
    std::vector<std::string> details{group.mark == Mark::Removed
                                         ? old_cost_text(graph, group)
                                         : cost_text(box.cost, box.estimated, grouping.groups[grouping.root()].cost)};
    if (group.whole_cost) {
        details.push_back("whole scope: " + time_text(*group.whole_cost));
    }
    const bool names_each_pass = group.kind == GroupKind::Neighbors &&
                                 std::cmp_equal(std::ranges::count(box.title, '+') + 1, group.steps.size()) &&
                                 !box.title.ends_with("+ more");
    if (group.steps.size() > 1 && !names_each_pass && !box.title.ends_with(fmt::format(" x{}", group.steps.size()))) {
        details.push_back(fmt::format("{} passes", group.steps.size()));
    }
    for (const auto& [queue, cost] : box.cost_by_queue) {
        if (queue != graph.main_queue) {
            details.push_back(fmt::format("{}{} queue", group.queue.valid() ? "" : "partly ",
                                          abbreviate(graph.queues[queue].name, name_width)));
        }
    }
    for (const std::string& mark : mark_texts(graph, group, box)) {
        details.push_back(abbreviate(mark, 2 * name_width));
    }
    return details;
}

void measure(const Box& box, BoxFace& face) {
    constexpr int least_width = 84;
    const int tags = static_cast<int>(box.reads_tags.size() + box.writes_tags.size());
    face.width = std::max({least_width, widest(face.title, title_font, true), widest(face.details, label_font),
                           tags * tag_pitch}) +
                 2 * box_padding;
    int inputs = 0;
    for (const End& input : face.inputs) {
        face.input_width = std::max(face.input_width, input.width);
        inputs += input.height;
    }
    const int last_port = face.inputs.empty() ? 0 : inputs - face.inputs.back().height + port_offset + 8;
    face.height = std::max(last_port, line_height * static_cast<int>(face.title.size() + face.details.size()) + 22);
    int outputs = 0;
    for (const End& output : face.outputs) {
        face.width = std::max(face.width, output.width + 5);
        outputs += output.height + 4;
    }
    face.whole_height = std::max(inputs, face.height + outputs);
}

} // namespace

std::string time_text(Duration cost) {
    const auto microseconds = static_cast<double>(cost.count()) / 1000;
    return microseconds >= 999.5 ? fmt::format("{:.1f} ms", microseconds / 1000)
                                 : fmt::format("{:.{}f} us", microseconds, microseconds < 1 ? 1 : 0);
}

std::string cost_text(Duration cost, bool estimated, Duration total) {
    const double percent =
        100 * static_cast<double>(cost.count()) / static_cast<double>(std::max(total, Duration(1)).count());
    return fmt::format("{}{}{}", estimated ? "~" : "", time_text(cost),
                       percent < 0.95 ? "" : fmt::format(", {:.0f}%", percent));
}

std::vector<std::string> mark_texts(const FlowGraph& graph, const Group& group, const Box& box) {
    std::vector<std::string> texts;
    for (const auto& [mark, count] : box.marks) {
        const std::string_view word = mark_word(mark);
        std::string_view note = graph.steps[group.steps.first].note;
        for (const StepId step : group.steps) {
            note = graph.steps[step].note == note ? note : std::string_view();
        }
        texts.push_back(count < group.steps.size() ? fmt::format("{} {}", count, word)
                                                   : fmt::format("{}{}{}", word, note.empty() ? "" : ": ", note));
    }
    return texts;
}

IdVector<BoxId, BoxFace> box_faces(const FlowGraph& graph, const Grouping& grouping, const BoxGraph& boxes) {
    IdVector<BoxId, BoxFace> faces(boxes.boxes.size());
    for (std::size_t index = 0; index < boxes.arrows.size(); ++index) {
        const Arrow& arrow = boxes.arrows[index];
        faces[arrow.to].inputs.emplace_back(end_of(EndKind::Arrow, arrow.names, 4)).arrow = index;
    }
    for (const BoxId id : faces.ids()) {
        const Box& box = boxes.boxes[id];
        BoxFace& face = faces[id];
        face.title = wrap_name(box.title, name_width, 4);
        face.details = details_of(graph, grouping, box);
        add_end(face.inputs, EndKind::AlsoReads, box.also_reads, 4);
        add_end(face.inputs, EndKind::External, box.imports, 3);
        add_end(face.inputs, EndKind::History, box.from_last_frame, 3);
        add_end(face.outputs, EndKind::External, box.exports, 3);
        add_end(face.outputs, EndKind::History, box.for_next_frame, 3);
        add_change(face.inputs, EndKind::Added, "now reads", box.added_reads);
        add_change(face.inputs, EndKind::Removed, "no longer reads", box.removed_reads);
        add_change(face.outputs, EndKind::Removed, "no longer outputs", box.removed_outputs);
        measure(box, face);
    }
    return faces;
}

} // namespace fgsim::overview
