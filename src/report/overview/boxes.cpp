#include "report/overview/boxes.hpp"

#include <algorithm>
#include <set>

#include "report/diagram/transitive_reduction.hpp"
#include "report/overview/labels.hpp"
#include "report/overview/titles.hpp"

namespace fgsim::overview {
namespace {

using Resources = std::set<ResourceId>;
using BoxPair = std::pair<BoxId, BoxId>;

Box box_of(const FlowGraph& graph, const Grouping& grouping, GroupId id, GroupId scope) {
    const Group& group = grouping.groups[id];
    Box box{.group = id, .scope = scope, .title = group_title(graph, grouping, id), .cost = group.cost};
    for (const StepId each : group.steps) {
        const Step& step = graph.steps[each];
        box.estimated = box.estimated || step.estimated;
        box.cost_by_queue[step.queue] += step.cost;
        if (step.mark != Mark::None) {
            ++box.marks[step.mark];
        }
    }
    box.queue = std::ranges::max_element(box.cost_by_queue, {}, [](const auto& entry) { return entry.second; })->first;
    return box;
}

class BoxGraphBuilder {
public:
    explicit BoxGraphBuilder(const FlowGraph& graph) : graph_(graph), box_of_(graph.steps.size()) {}

    BoxGraph build(const Grouping& grouping, const Collapsed& collapsed) {
        add_boxes(grouping, collapsed);
        for (const Flow& flow : graph_.flows) {
            const BoxId to = box_of_[flow.to];
            if (flow.origin != Origin::Pass) {
                (flow.origin == Origin::Import ? ends_[to].imports : ends_[to].from_last_frame).insert(flow.resource);
            } else if (box_of_[flow.from] != to) {
                between_[{box_of_[flow.from], to}].insert(flow.resource);
                ends_[box_of_[flow.from]].written.insert(flow.resource);
            }
        }
        for (const Output& output : graph_.outputs) {
            Ends& ends = ends_[box_of_[output.from]];
            (output.for_next_frame ? ends.for_next_frame : ends.exports).insert(output.resource);
        }
        add_arrows();
        add_changes();
        add_tags();
        for (const BoxId id : result_.boxes.ids()) {
            Box& box = result_.boxes[id];
            box.also_reads = names_of(ends_[id].also_reads);
            box.imports = names_of(ends_[id].imports);
            box.from_last_frame = names_of(ends_[id].from_last_frame);
            box.exports = names_of(ends_[id].exports);
            box.for_next_frame = names_of(ends_[id].for_next_frame);
            box.added_reads = names_of(ends_[id].added_reads);
            box.removed_reads = names_of(ends_[id].removed_reads);
            box.removed_outputs = names_of(ends_[id].removed_outputs);
        }
        return std::move(result_);
    }

private:
    /// The resources that a box names apart from those on its arrows.
    struct Ends {
        Resources also_reads;
        Resources imports;
        Resources from_last_frame;
        Resources exports;
        Resources for_next_frame;
        Resources added_reads;
        Resources removed_reads;
        Resources removed_outputs;
        // These two are for the tags: what its arrows bring, and what other boxes read from it.
        Resources by_arrow;
        Resources written;
    };

    void add_boxes(const Grouping& grouping, const Collapsed& collapsed) {
        std::vector<std::pair<GroupId, GroupId>> pending{{grouping.root(), grouping.root()}};
        while (!pending.empty()) {
            const auto [id, scope] = pending.back();
            pending.pop_back();
            const Group& group = grouping.groups[id];
            if (group.kind == GroupKind::Pass || collapsed[id]) {
                const BoxId box = result_.boxes.add(box_of(graph_, grouping, id, scope));
                for (const StepId step : group.steps) {
                    box_of_[step] = box;
                }
                continue;
            }
            for (auto child = group.children.rbegin(); child != group.children.rend(); ++child) {
                pending.emplace_back(*child, group.kind == GroupKind::Scope ? id : scope);
            }
        }
        ends_.resize(result_.boxes.size());
    }

    std::vector<std::string> names_of(const Resources& resources) const {
        std::vector<std::string_view> names;
        for (const ResourceId id : resources) {
            names.emplace_back(graph_.resources[id]);
        }
        return bundle_names(names);
    }

    std::vector<BoxPair> needed_arrows(const std::map<BoxPair, Resources>& flows) const {
        std::vector<BoxPair> pairs;
        pairs.reserve(flows.size());
        for (const auto& [ends, resources] : flows) {
            pairs.push_back(ends);
        }
        return reduced_pairs(pairs, result_.boxes.size());
    }

    void add_arrows() {
        const std::vector<BoxPair> kept = needed_arrows(between_);
        for (const auto& [ends, resources] : between_) {
            if (std::ranges::binary_search(kept, ends)) {
                result_.arrows.push_back({ends.first, ends.second, names_of(resources)});
            } else {
                ends_[ends.second].also_reads.insert(resources.begin(), resources.end());
            }
        }
        // A resource whose parts come from several boxes is named once.
        for (const Arrow& arrow : result_.arrows) {
            for (const ResourceId resource : between_[{arrow.from, arrow.to}]) {
                ends_[arrow.to].also_reads.erase(resource);
                ends_[arrow.to].by_arrow.insert(resource);
            }
        }
    }

    /// A removed flow is an arrow where no other flows, removed or not, imply it.
    void add_changes() {
        const FlowChanges& changes = graph_.changes;
        for (const Flow& flow : changes.added_reads) {
            ends_[box_of_[flow.to]].added_reads.insert(flow.resource);
            ends_[box_of_[flow.to]].also_reads.erase(flow.resource);
        }
        for (const Flow& flow : changes.removed_reads) {
            const bool is_inside = flow.origin == Origin::Pass && box_of_[flow.from] == box_of_[flow.to];
            if (!is_inside || graph_.steps[flow.to].mark != Mark::Removed) {
                ends_[box_of_[flow.to]].removed_reads.insert(flow.resource);
            }
        }
        for (const Output& output : changes.removed_outputs) {
            ends_[box_of_[output.from]].removed_outputs.insert(output.resource);
        }
        if (changes.removed_flows.empty()) {
            return;
        }
        std::map<BoxPair, Resources> all = between_;
        for (const Flow& flow : changes.removed_flows) {
            if (box_of_[flow.from] != box_of_[flow.to]) {
                all[{box_of_[flow.from], box_of_[flow.to]}].insert(flow.resource);
            }
        }
        for (const BoxPair& ends : needed_arrows(all)) {
            if (!between_.contains(ends)) {
                result_.arrows.push_back({ends.first, ends.second, names_of(all[ends]), true});
                std::erase_if(ends_[ends.second].removed_reads, [&](ResourceId id) { return all[ends].contains(id); });
            }
        }
        std::ranges::sort(result_.arrows, {}, [](const Arrow& arrow) { return BoxPair(arrow.from, arrow.to); });
    }

    char unused_letter(std::string_view name) const {
        // The last word tells most: "SceneDepth" gets D.
        std::string choices;
        std::ranges::copy_if(name, std::back_inserter(choices), [](char each) { return each >= 'A' && each <= 'Z'; });
        std::ranges::reverse(choices);
        if (!name.empty() && name.front() >= 'a' && name.front() <= 'z') {
            choices += static_cast<char>(name.front() - 'a' + 'A');
        }
        choices += "ABCDEFGH";
        return *std::ranges::find_if(choices, [this](char letter) {
            return std::ranges::find(result_.tags, letter, &Tag::letter) == result_.tags.end();
        });
    }

    void add_tag(const Resources& resources, bool imported) {
        const std::string_view first = graph_.resources[*resources.begin()];
        const TagId tag = result_.tags.add({unused_letter(first), names_of(resources).front(), imported});
        const auto is_tagged = [&resources](ResourceId id) { return resources.contains(id); };
        for (const BoxId id : ends_.ids()) {
            if (std::erase_if(imported ? ends_[id].imports : ends_[id].also_reads, is_tagged) != 0 ||
                (!imported && reads_by_arrow(id, *resources.begin()))) {
                result_.boxes[id].reads_tags.push_back(tag);
            }
            if (!imported && writes(id, *resources.begin())) {
                result_.boxes[id].writes_tags.push_back(tag);
            }
        }
    }

    bool reads_by_arrow(BoxId box, ResourceId resource) const { return ends_[box].by_arrow.contains(resource); }
    bool writes(BoxId box, ResourceId resource) const { return ends_[box].written.contains(resource); }

    void add_tags() {
        constexpr std::size_t most_tags = 4;
        struct Readers {
            Resources resources;
            std::set<BoxId> boxes;
        };
        // Imports that differ only in a number, such as a capture's uniform buffers, share a tag.
        std::map<std::pair<bool, std::string>, Readers> by_name;
        for (const BoxId id : ends_.ids()) {
            const auto add_reader = [&](const Resources& resources, bool imported) {
                for (const ResourceId resource : resources) {
                    // A target that each box draws to in turn is a chain of arrows, and needs no tag.
                    if (!writes(id, resource)) {
                        const std::string& name = graph_.resources[resource];
                        Readers& readers = by_name[{imported, imported ? without_repeat(name) : name}];
                        readers.resources.insert(resource);
                        readers.boxes.insert(id);
                    }
                }
            };
            add_reader(ends_[id].imports, true);
            add_reader(ends_[id].also_reads, false);
            add_reader(ends_[id].by_arrow, false);
        }
        const auto reader_count = [](const auto& entry) { return entry.second.boxes.size(); };
        while (!by_name.empty() && result_.tags.size() < most_tags) {
            const auto widest = std::ranges::max_element(by_name, {}, reader_count);
            if (reader_count(*widest) < std::max<std::size_t>(4, result_.boxes.size() / 4)) {
                break;
            }
            add_tag(widest->second.resources, widest->first.first);
            by_name.erase(widest);
        }
    }

    const FlowGraph& graph_;
    IdVector<StepId, BoxId> box_of_;
    IdVector<BoxId, Ends> ends_;
    std::map<BoxPair, Resources> between_;
    BoxGraph result_;
};

} // namespace

BoxGraph make_boxes(const FlowGraph& graph, const Grouping& grouping, const Collapsed& collapsed) {
    return BoxGraphBuilder(graph).build(grouping, collapsed);
}

} // namespace fgsim::overview
