#include "report/overview/flow_graph.hpp"

#include <set>

#include "model/queues.hpp"
#include "model/resources.hpp"
#include "report/diagram/resource_versions.hpp"
#include "report/report_helpers.hpp"
#include "support/text.hpp"

namespace fgsim::overview {
namespace {

std::string headline(const Summary& summary) {
    return fmt::format(
        "{}{}; modeled frame time {}{}; heap {}; total memory {}", pluralize(summary.passes, "pass", "passes"),
        summary.culled == 0 ? "" : fmt::format(", and {} culled", summary.culled), describe(summary.frame),
        estimate_remark(", ", summary), describe_bytes(summary.heap_bytes), describe_bytes(summary.total_bytes));
}

void add_flows(const Outcome& outcome, const IdVector<PassId, StepId>& step_of, FlowGraph& graph) {
    for (const ResourceVersion& version : resource_versions(outcome.frame, outcome.analysis->flow)) {
        const Resource& resource = outcome.frame.resources[version.resource];
        Flow flow{.resource = version.resource};
        if (version.writer.valid()) {
            flow.from = step_of[version.writer];
        } else {
            flow.origin = resource.history ? Origin::LastFrame : Origin::Import;
        }
        // A given plan may leave out the writer, and a write of a region may be the first to a transient.
        if (version.writer.valid() ? !flow.from.valid() : is_transient(resource)) {
            continue;
        }
        for (const PassId reader : version.readers) {
            flow.to = step_of[reader];
            if (flow.to.valid() && flow.to != flow.from) {
                graph.flows.push_back(flow);
            }
        }
    }
}

void add_outputs(const Outcome& outcome, const IdVector<PassId, StepId>& step_of, FlowGraph& graph) {
    const DataFlow& flow = outcome.analysis->flow;
    for (const ResourceId id : outcome.frame.resources.ids()) {
        if (is_transient(outcome.frame.resources[id])) {
            continue;
        }
        std::set<StepId> writers;
        for (const CellId cell : flow.partition.cells(id)) {
            if (const PassId writer = final_contents(flow.current[cell]).writer;
                writer.valid() && step_of[writer].valid()) {
                writers.insert(step_of[writer]);
            }
        }
        for (const StepId writer : writers) {
            graph.outputs.push_back({writer, id, outcome.frame.resources[id].history});
        }
    }
}

} // namespace

std::map<QueueId, Duration> cost_by_queue(const FlowGraph& graph) {
    std::map<QueueId, Duration> costs;
    for (const Step& step : graph.steps) {
        costs[step.queue] += step.cost;
    }
    return costs;
}

FlowGraph flow_graph(const Outcome& outcome) {
    FlowGraph graph{.title = outcome.frame.name,
                    .subtitle =
                        headline(outcome.run->summary) +
                        (has_errors(outcome.diagnostics) ? "; it has errors, which this view does not show" : ""),
                    .queues = outcome.device.queues,
                    .main_queue = main_queue(outcome.device)};
    IdVector<PassId, StepId> step_of(outcome.frame.passes.size());
    for (const PassId id : step_of.ids()) {
        if (const std::optional<PassTiming>& timing = outcome.run->timing.passes[id]) {
            const Pass& pass = outcome.frame.passes[id];
            step_of[id] = graph.steps.add({id, pass.name, pass.scope, timing->queue, timing->cost, timing->estimated});
        }
    }
    for (const Resource& resource : outcome.frame.resources) {
        graph.resources.add(resource.name);
    }
    add_flows(outcome, step_of, graph);
    add_outputs(outcome, step_of, graph);
    return graph;
}

} // namespace fgsim::overview
