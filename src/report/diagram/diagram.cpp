#include "report/diagram/diagram.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "model/describe.hpp"
#include "model/keywords.hpp"
#include "report/diagram/focus.hpp"
#include "report/diagram/reduction.hpp"
#include "report/diagram/versions.hpp"
#include "report/facts.hpp"
#include "report/fences.hpp"
#include "report/text/summary.hpp"
#include "support/display.hpp"

namespace fgsim {
namespace {

constexpr std::size_t label_columns = 48;

std::string label(std::string_view text) {
    return abbreviate(text, label_columns);
}

std::string shape_of(const Resource& resource) {
    if (!resource.format) {
        return describe_bytes(resource_bytes(resource)) + " buffer";
    }
    return fmt::format("{} {}", describe(resource.size), resource.format->name());
}

/// The other warnings are about the frame, whatever its plan.
bool is_about_plan(Code code) {
    return severity(code) == Severity::Error || code == Code::RedundantBarrier || code == Code::RedundantWait;
}

EdgeKind edge_for(const Dependency& dependency) {
    return dependency.kind == DependencyKind::ReadAfterWrite ? EdgeKind::Data : EdgeKind::Order;
}

class Builder {
public:
    explicit Builder(const Outcome& outcome)
        : outcome_(outcome), frame_(outcome.frame), run_(*outcome.run), node_of_(frame_.passes.size()),
          running_(frame_.passes.size()), resource_findings_(frame_.resources.size()) {}

    Diagram build(const DiagramOptions& options) {
        diagram_.title = label(frame_.name);
        diagram_.subtitle = headline(run_.summary);
        for (const Queue& queue : outcome_.device.queues) {
            diagram_.queues.add({.name = label(queue.name), .kind = queue.kind});
        }
        add_passes();
        mark_findings();
        add_fences();
        for (const Version& version : versions_of(frame_, outcome_.analysis->flow)) {
            options.resources ? add_version(version) : add_culled_reads(version);
        }
        if (options.focus.empty()) {
            add_dependencies();
            return std::move(diagram_);
        }
        add_every_dependency();
        for (const PassId pass : options.focus) {
            diagram_.nodes[node_of_[pass]].focused = true;
        }
        return around_focus(std::move(diagram_), options.depth);
    }

private:
    void add_passes() {
        const PassSet critical = critical_set(run_.timing);
        for (const PassId id : frame_.passes.ids()) {
            const Pass& pass = frame_.passes[id];
            if (const auto& timing = run_.timing.passes[id]) {
                running_[id] = true;
                node_of_[id] =
                    diagram_.nodes.add({.kind = critical[id] ? NodeKind::CriticalPass : NodeKind::Pass,
                                        .title = label(pass.name),
                                        .details = {fmt::format("{}, {}{}", keyword(pass.type),
                                                                timing->estimated ? "~" : "", describe(timing->cost))},
                                        .queue = timing->queue,
                                        .level = run_.levels[id]});
            } else if (pass.enabled) {
                node_of_[id] = diagram_.nodes.add({.kind = NodeKind::CulledPass,
                                                   .title = label(pass.name),
                                                   .details = {outcome_.plan_file ? "not run" : "culled"}});
            }
            if (node_of_[id].valid() && !pass.scope.empty()) {
                diagram_.nodes[node_of_[id]].scope = label(pass.scope);
            }
        }
    }

    /// A plan with errors may name a pass that is not drawn.
    NodeId node_or_none(PassId pass) const { return node_of_.has(pass) ? node_of_[pass] : NodeId(); }

    void mark_findings() {
        for (const Diagnostic& each : outcome_.diagnostics) {
            if (!outcome_.plan_file || !is_about_plan(each.code)) {
                continue;
            }
            for (const PassId pass : each.passes) {
                if (const NodeId node = node_or_none(pass); node.valid()) {
                    diagram_.nodes[node].diagnostics.insert(each.code);
                }
            }
            for (const ResourceId resource : each.resources) {
                resource_findings_[resource].insert(each.code);
            }
        }
    }

    QueueId lane_of(PassId pass) const { return running_[pass] ? diagram_.nodes[node_of_[pass]].queue : QueueId(); }

    /// Made when a fence first needs it.
    NodeId queue_end(QueueId queue, const std::string& title) {
        NodeId& node = queue_ends_[{queue, title}];
        if (!node.valid()) {
            node = diagram_.nodes.add({.kind = NodeKind::QueueEnd, .title = title, .queue = queue});
        }
        return node;
    }

    void add_fences() {
        for (const Fence& fence : fences_of(run_.plan)) {
            if (!diagram_.queues.has(fence.wait.queue)) {
                continue;
            }
            const NodeId to =
                node_or_none(fence.before).valid() ? node_of_[fence.before] : queue_end(fence.waiting_queue, "end");
            const std::string value = fmt::format("{} {}", diagram_.queues[fence.wait.queue].name, fence.wait.value);
            if (fence.wait.previous) {
                // An arrow would run back across the whole picture.
                diagram_.nodes[to].details.push_back(
                    "waits for last frame's " + (fence.after.valid() ? label(frame_.passes[fence.after].name) : value));
                continue;
            }
            const NodeId from =
                node_or_none(fence.after).valid() ? node_of_[fence.after] : queue_end(fence.wait.queue, "start");
            joined_.emplace(from, to);
            diagram_.edges.push_back({from, to, EdgeKind::Fence, value});
        }
    }

    /// Unless the picture already leads from one to the other.
    void join(PassId from, PassId to, EdgeKind kind) {
        if (node_of_[from].valid() && node_of_[to].valid() && joined_.emplace(node_of_[from], node_of_[to]).second) {
            diagram_.edges.push_back({node_of_[from], node_of_[to], kind});
        }
    }

    /// Between queues the fences stand for them, except from a pass that would then seem to lead nowhere.
    void add_dependencies() {
        const Dependencies needed = without_implied(run_.dependencies, running_);
        for (const bool within_queue : {true, false}) {
            const auto leads_on = nodes_that_lead_on();
            for (const PassId pass : needed.ids()) {
                for (const Dependency& each : needed[pass]) {
                    if (running_[each.pass] &&
                        (within_queue ? lane_of(each.pass) == lane_of(pass) : !leads_on[node_of_[each.pass]])) {
                        join(each.pass, pass, edge_for(each));
                    }
                }
            }
        }
    }

    /// A longer chain that implies one may lie outside the focus.
    void add_every_dependency() {
        for (const PassId pass : run_.dependencies.ids()) {
            for (const Dependency& each : run_.dependencies[pass]) {
                join(each.pass, pass, edge_for(each));
            }
        }
    }

    IdVector<NodeId, bool> nodes_that_lead_on() const {
        IdVector<NodeId, bool> leads_on(diagram_.nodes.size());
        for (const Edge& edge : diagram_.edges) {
            if (edge.kind != EdgeKind::Culled) {
                leads_on[edge.from] = true;
            }
        }
        return leads_on;
    }

    void add_culled_reads(const Version& version) {
        for (const PassId reader : version.readers) {
            if (version.writer.valid() && !running_[reader]) {
                join(version.writer, reader, EdgeKind::Culled);
            }
        }
    }

    /// The running pass in whose lane it is drawn: its writer, or if it has none its first reader.
    PassId owner_of(const Version& version) const {
        if (version.writer.valid()) {
            return running_[version.writer] ? version.writer : PassId();
        }
        const auto reader = std::ranges::find_if(version.readers, [&](PassId pass) { return running_[pass]; });
        return reader == version.readers.end() ? PassId() : *reader;
    }

    NodeKind kind_of(const Version& version) const {
        if (!owner_of(version).valid()) {
            return NodeKind::CulledResource;
        }
        return is_transient(frame_.resources[version.resource]) ? NodeKind::Transient : NodeKind::Persistent;
    }

    void add_version(const Version& version) {
        const Resource& resource = frame_.resources[version.resource];
        const PassId owner = owner_of(version);
        const NodeId node =
            diagram_.nodes.add({.kind = kind_of(version),
                                .title = label(resource.name) + (version.previous ? " (last frame)" : ""),
                                .details = {shape_of(resource)},
                                .queue = owner.valid() ? lane_of(owner) : QueueId(),
                                .diagnostics = resource_findings_[version.resource]});
        const PassId writer = version.writer;
        if (writer.valid()) {
            diagram_.edges.push_back({node_of_[writer], node, running_[writer] ? EdgeKind::Write : EdgeKind::Culled});
        }
        for (const PassId reader : version.readers) {
            diagram_.edges.push_back({node, node_of_[reader], running_[reader] ? EdgeKind::Read : EdgeKind::Culled});
            if (writer.valid()) {
                joined_.emplace(node_of_[writer], node_of_[reader]);
            }
        }
    }

    const Outcome& outcome_;
    const Frame& frame_;
    const MeasuredPlan& run_;
    IdVector<PassId, NodeId> node_of_;
    PassSet running_;
    IdVector<ResourceId, std::set<Code>> resource_findings_;
    std::map<std::pair<QueueId, std::string>, NodeId> queue_ends_;
    std::set<std::pair<NodeId, NodeId>> joined_;
    Diagram diagram_;
};

} // namespace

Diagram make_diagram(const Outcome& outcome, const DiagramOptions& options) {
    return Builder(outcome).build(options);
}

} // namespace fgsim
