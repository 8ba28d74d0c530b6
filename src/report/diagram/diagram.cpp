#include "report/diagram/diagram.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "model/describe.hpp"
#include "model/keywords.hpp"
#include "report/command_phrases.hpp"
#include "report/diagram/focus.hpp"
#include "report/diagram/pass_arrows.hpp"
#include "report/diagram/resource_versions.hpp"
#include "report/fences.hpp"
#include "report/report_helpers.hpp"
#include "report/text/summary.hpp"
#include "support/display.hpp"

namespace fgsim {
namespace {

constexpr std::size_t label_columns = 48;

std::string label(std::string_view text) {
    return abbreviate(text, label_columns);
}

/// Whether a diagnostic is about the plan. All other warnings are about the frame, and hold for any plan.
bool is_about_plan(Code code) {
    return severity(code) == Severity::Error || code == Code::RedundantBarrier || code == Code::RedundantWait ||
           code == Code::WideBarrier;
}

/// Builds the diagram of an outcome. At most one dependency edge joins two passes, so the order of the steps sets the
/// priority: fences come first, then paths through resource nodes, then the remaining dependencies.
class DiagramBuilder {
public:
    explicit DiagramBuilder(const Outcome& outcome)
        : outcome_(outcome), frame_(outcome.frame), run_(*outcome.run), node_of_(frame_.passes.size()),
          running_(frame_.passes.size()), resource_diagnostics_(frame_.resources.size()),
          arrows_(pass_arrows(outcome)) {}

    Diagram build(const DiagramOptions& options) {
        diagram_.title = label(frame_.name);
        diagram_.subtitle = metrics_line(run_.summary);
        for (const Queue& queue : outcome_.device.queues) {
            diagram_.queues.add({.name = label(queue.name), .kind = queue.kind});
        }
        add_passes();
        mark_diagnostics();
        add_fences();
        for (const ResourceVersion& version : resource_versions(frame_, outcome_.analysis->flow)) {
            options.resources ? add_version(version) : add_culled_reads(version);
        }
        if (options.focus.empty()) {
            add_dependencies();
            return std::move(diagram_);
        }
        // The chain that implies an arrow may be outside the focus.
        for (const PassArrow& arrow : arrows_) {
            connect(arrow);
        }
        for (const PassId pass : options.focus) {
            diagram_.nodes[node_of_[pass]].focused = true;
        }
        return focused_subgraph(std::move(diagram_), options.depth);
    }

private:
    void add_passes() {
        const PassSet limiting = limiting_set(run_);
        for (const PassId id : frame_.passes.ids()) {
            const Pass& pass = frame_.passes[id];
            if (const auto& timing = run_.timing.passes[id]) {
                running_[id] = true;
                node_of_[id] =
                    diagram_.nodes.add({.kind = limiting[id] ? NodeKind::LimitingPass : NodeKind::Pass,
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

    void mark_diagnostics() {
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
                resource_diagnostics_[resource].insert(each.code);
            }
        }
    }

    QueueId lane_of(PassId pass) const { return running_[pass] ? diagram_.nodes[node_of_[pass]].queue : QueueId(); }

    /// Returns the node for the start or the end of a queue, and creates it on first use.
    NodeId queue_end(QueueId queue, const std::string& title) {
        NodeId& node = queue_ends_[{queue, title}];
        if (!node.valid()) {
            node = diagram_.nodes.add({.kind = NodeKind::QueueEnd, .title = title, .queue = queue});
        }
        return node;
    }

    bool has_data_arrow(PassId from, PassId to) const {
        const auto ends = [](const PassArrow& arrow) { return std::pair(arrow.to, arrow.from); };
        const auto found = std::ranges::equal_range(arrows_, std::pair(to, from), {}, ends);
        return !found.empty() && found.front().carries_data;
    }

    void add_fences() {
        for (const Fence& fence : fences_of(outcome_)) {
            const NodeId to = node_or_none(fence.pass_after_wait).valid() ? node_of_[fence.pass_after_wait]
                                                                          : queue_end(fence.waiting_queue, "end");
            const std::string value = label(fence.name);
            if (fence.image.valid() || !fence.signaling_queue.valid()) {
                diagram_.nodes[to].details.push_back((fence.image.valid() ? "acquires " : "waits for ") + value);
                continue;
            }
            if (fence.frames_ago != 0) {
                // A wait on an earlier frame is written as text, because its arrow would run back across the whole
                // picture.
                const PassId pass = fence.pass_before_signal;
                diagram_.nodes[to].details.push_back(
                    "waits for " +
                    of_earlier_frame(pass.valid() ? label(frame_.passes[pass].name) : value, fence.frames_ago));
                continue;
            }
            const NodeId from = node_or_none(fence.pass_before_signal).valid()
                                    ? node_of_[fence.pass_before_signal]
                                    : queue_end(fence.signaling_queue, "start");
            connected_.emplace(from, to);
            diagram_.edges.push_back(
                {from, to, EdgeKind::Fence, value, has_data_arrow(fence.pass_before_signal, fence.pass_after_wait)});
        }
    }

    /// Adds an edge between two passes, unless an edge or a resource node already connects them.
    void connect(PassId from, PassId to, EdgeKind kind) {
        if (node_of_[from].valid() && node_of_[to].valid() && connected_.emplace(node_of_[from], node_of_[to]).second) {
            diagram_.edges.push_back({node_of_[from], node_of_[to], kind});
        }
    }

    void connect(const PassArrow& arrow) {
        connect(arrow.from, arrow.to, arrow.carries_data ? EdgeKind::Data : EdgeKind::Order);
    }

    /// Adds the arrows that no others imply. Fences already show the order between queues, so an arrow with no data
    /// crosses queues only from a pass that would otherwise have no outgoing edge.
    void add_dependencies() {
        for (const PassArrow& arrow : arrows_) {
            if (!arrow.implied && (arrow.carries_data || lane_of(arrow.from) == lane_of(arrow.to))) {
                connect(arrow);
            }
        }
        const auto has_outgoing_edge = nodes_with_outgoing_edges();
        for (const PassArrow& arrow : arrows_) {
            if (!arrow.implied && !has_outgoing_edge[node_of_[arrow.from]]) {
                connect(arrow);
            }
        }
    }

    IdVector<NodeId, bool> nodes_with_outgoing_edges() const {
        IdVector<NodeId, bool> has_outgoing_edge(diagram_.nodes.size());
        for (const DiagramEdge& edge : diagram_.edges) {
            if (edge.kind != EdgeKind::Culled) {
                has_outgoing_edge[edge.from] = true;
            }
        }
        return has_outgoing_edge;
    }

    void add_culled_reads(const ResourceVersion& version) {
        for (const PassId reader : version.readers) {
            if (version.writer.valid() && !running_[reader]) {
                connect(version.writer, reader, EdgeKind::Culled);
            }
        }
    }

    /// The pass in whose lane a version is drawn: its writer or, if it has none, its first running reader. The result
    /// is invalid if the writer is culled or no reader runs.
    PassId lane_pass_of(const ResourceVersion& version) const {
        if (version.writer.valid()) {
            return running_[version.writer] ? version.writer : PassId();
        }
        const auto reader = std::ranges::find_if(version.readers, [&](PassId pass) { return running_[pass]; });
        return reader == version.readers.end() ? PassId() : *reader;
    }

    NodeKind kind_of(const ResourceVersion& version) const {
        if (!lane_pass_of(version).valid()) {
            return NodeKind::CulledResource;
        }
        return is_transient(frame_.resources[version.resource]) ? NodeKind::Transient : NodeKind::Persistent;
    }

    void add_version(const ResourceVersion& version) {
        const Resource& resource = frame_.resources[version.resource];
        const PassId lane_pass = lane_pass_of(version);
        const NodeId node =
            diagram_.nodes.add({.kind = kind_of(version),
                                .title = label(resource.name) + (version.previous ? " (last frame)" : ""),
                                .details = {shape_text(resource)},
                                .queue = lane_pass.valid() ? lane_of(lane_pass) : QueueId(),
                                .diagnostics = resource_diagnostics_[version.resource]});
        if (const std::string parts = parts_text(resource, version.parts); !parts.empty()) {
            diagram_.nodes[node].details.push_back(label(parts));
        }
        const PassId writer = version.writer;
        if (writer.valid()) {
            diagram_.edges.push_back({node_of_[writer], node, running_[writer] ? EdgeKind::Write : EdgeKind::Culled});
        }
        for (const PassId reader : version.readers) {
            diagram_.edges.push_back({node, node_of_[reader], running_[reader] ? EdgeKind::Read : EdgeKind::Culled});
            if (writer.valid()) {
                connected_.emplace(node_of_[writer], node_of_[reader]);
            }
        }
    }

    const Outcome& outcome_;
    const Frame& frame_;
    const MeasuredPlan& run_;
    IdVector<PassId, NodeId> node_of_;
    PassSet running_;
    IdVector<ResourceId, std::set<Code>> resource_diagnostics_;
    std::vector<PassArrow> arrows_;
    std::map<std::pair<QueueId, std::string>, NodeId> queue_ends_;
    std::set<std::pair<NodeId, NodeId>> connected_;
    Diagram diagram_;
};

} // namespace

Diagram make_diagram(const Outcome& outcome, const DiagramOptions& options) {
    return DiagramBuilder(outcome).build(options);
}

} // namespace fgsim
