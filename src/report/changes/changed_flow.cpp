#include "report/changes/changed_flow.hpp"

#include <algorithm>
#include <map>
#include <set>

#include <fmt/ranges.h>

#include "report/changes/changed_steps.hpp"
#include "report/changes/changes.hpp"
#include "support/text.hpp"

namespace fgsim {
namespace {

using overview::Flow;
using overview::FlowGraph;
using overview::Mark;
using overview::Origin;
using overview::Output;
using overview::Step;
using overview::StepId;

/// The old side may have run on a queue that the new side lacks. That one is added.
QueueId queue_for(const std::string& name, FlowGraph& graph) {
    for (const QueueId id : graph.queues.ids()) {
        if (graph.queues[id].name == name) {
            return id;
        }
    }
    return name.empty() ? graph.main_queue
                        : graph.queues.add({name, name == "host" ? QueueKind::Host : QueueKind::Compute});
}

/// What a report says of the old side. The steps get the queue ids of `graph`.
FlowGraph saved_steps(const Snapshot& snapshot, FlowGraph& graph) {
    FlowGraph saved;
    for (const SavedPass& pass : *snapshot.passes) {
        if (!pass.culled) {
            saved.steps.add({{}, pass.name, pass.scope, queue_for(pass.queue, graph), pass.duration, pass.estimated});
        }
    }
    return saved;
}

FlowGraph with_queues_of(FlowGraph old, FlowGraph& graph) {
    for (Step& step : old.steps) {
        step.queue = queue_for(old.queues[step.queue].name, graph);
    }
    return old;
}

/// Changes the step ids of a side's flows and outputs to those of the merged steps.
void renumber_steps(FlowGraph& side, const Steps& merged) {
    std::map<std::string_view, StepId> by_name;
    for (const StepId id : merged.ids()) {
        by_name.emplace(merged[id].name, id);
    }
    const auto renumber = [&](StepId& id) { id = id.valid() ? by_name.at(side.steps[id].name) : id; };
    for (Flow& flow : side.flows) {
        renumber(flow.from);
        renumber(flow.to);
    }
    for (Output& output : side.outputs) {
        renumber(output.from);
    }
}

/// Changes the old side's resource ids to those of `graph`, which gets the names that it lacks.
void renumber_resources(FlowGraph& old, FlowGraph& graph) {
    std::map<std::string, ResourceId> by_name;
    for (const ResourceId id : graph.resources.ids()) {
        by_name.emplace(graph.resources[id], id);
    }
    IdVector<ResourceId, ResourceId> new_ids;
    for (const std::string& name : old.resources) {
        new_ids.add(by_name.contains(name) ? by_name.at(name) : graph.resources.add(name));
    }
    for (Flow& flow : old.flows) {
        flow.resource = new_ids[flow.resource];
    }
    for (Output& output : old.outputs) {
        output.resource = new_ids[output.resource];
    }
}

/// The flows of `side` whose reader does not read that resource on the other side. Last frame's copy of a history
/// counts as a resource of its own.
std::vector<Flow> reads_only_in(const FlowGraph& side, const FlowGraph& other) {
    const auto read_of = [](const Flow& flow) {
        return std::tuple(flow.to, flow.resource, flow.origin == Origin::LastFrame);
    };
    std::set<std::tuple<StepId, ResourceId, bool>> others;
    std::ranges::transform(other.flows, std::inserter(others, others.end()), read_of);
    std::vector<Flow> reads;
    std::ranges::copy_if(side.flows, std::back_inserter(reads),
                         [&](const Flow& flow) { return !others.contains(read_of(flow)); });
    return reads;
}

/// Both graphs have the same ids.
overview::FlowChanges flow_changes(const FlowGraph& old, const FlowGraph& graph) {
    overview::FlowChanges changes{.added_reads = reads_only_in(graph, old), .removed_reads = reads_only_in(old, graph)};
    std::erase_if(changes.added_reads, [&](const Flow& flow) { return graph.steps[flow.to].mark == Mark::Added; });
    std::set<std::tuple<StepId, StepId, ResourceId>> flows;
    for (const Flow& flow : graph.flows) {
        flows.emplace(flow.from, flow.to, flow.resource);
    }
    std::ranges::copy_if(old.flows, std::back_inserter(changes.removed_flows), [&](const Flow& flow) {
        return flow.origin == Origin::Pass && flow.from < flow.to &&
               !flows.contains({flow.from, flow.to, flow.resource});
    });
    std::set<ResourceId> outputs;
    std::ranges::transform(graph.outputs, std::inserter(outputs, outputs.end()), &Output::resource);
    std::ranges::copy_if(old.outputs, std::back_inserter(changes.removed_outputs), [&](const Output& output) {
        return graph.steps[output.from].mark == Mark::Removed || !outputs.contains(output.resource);
    });
    return changes;
}

/// "1 added, 3 removed; modeled frame time 11.2 ms, -477 us (-4.1%); heap 180 MiB, unchanged".
std::string change_headline(const Comparison& comparison, const Steps& steps) {
    std::vector<std::string> counts;
    for (const Mark mark : {Mark::Added, Mark::Removed, Mark::Moved}) {
        if (const auto count = static_cast<std::size_t>(std::ranges::count(steps, mark, &Step::mark)); count != 0) {
            counts.push_back(fmt::format("{} {}",
                                         counts.empty() ? pluralize(count, "pass", "passes") : fmt::to_string(count),
                                         overview::mark_word(mark)));
        }
    }
    std::string text = counts.empty() ? "no pass added, removed or moved" : fmt::format("{}", fmt::join(counts, ", "));
    for (const std::string_view key : {"frame_us", "heap_bytes", "total_bytes"}) {
        const auto found =
            std::ranges::find(comparison.metrics, key, [](const MetricChange& each) { return each.metric.key; });
        if (found != comparison.metrics.end()) {
            const auto [label, unit] = std::pair(found->metric.label, found->metric.unit);
            const std::string change = change_text(found->before, found->after, unit);
            text += fmt::format("; {}{} {}, {}", unit == MetricUnit::Time ? "modeled " : "", label,
                                metric_text(found->after, unit), change.empty() ? "unchanged" : change);
        }
    }
    return text;
}

} // namespace

FlowGraph changed_flow_graph(const Comparison& comparison, const Outcome* before, const Outcome& after) {
    FlowGraph graph = overview::flow_graph(after);
    FlowGraph old = before != nullptr ? with_queues_of(overview::flow_graph(*before), graph)
                                      : saved_steps(*comparison.sides.before, graph);
    Steps merged = merged_steps(old.steps, graph.steps, graph.queues);
    renumber_steps(old, merged);
    renumber_steps(graph, merged);
    graph.steps = std::move(merged);
    graph.subtitle = change_headline(comparison, graph.steps);
    if (before != nullptr) {
        renumber_resources(old, graph);
        graph.changes = flow_changes(old, graph);
    } else {
        graph.subtitle += "; the old report has no data flow";
    }
    return graph;
}

} // namespace fgsim
