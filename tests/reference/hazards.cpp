#include "reference/rules.hpp"

namespace fgsim::reference {
namespace {

bool directly_ordered(const Graph& graph, const AccessEvent& early, const AccessEvent& late) {
    const Node& first = graph[early.node];
    const Node& second = graph[late.node];
    if (second.fenced.test(early.node)) {
        return true;
    }
    const bool one_render_pass = early.attachment && late.attachment && first.render_pass == second.render_pass;
    return first.queue == second.queue && (early.barrier || late.barrier || late.discard || one_render_pass);
}

void check_one_subresource(Verification& verification, const Graph& graph, const std::vector<AccessEvent>& events) {
    std::vector<NodeSet> follows(events.size());
    for (std::size_t late = 0; late < events.size(); ++late) {
        for (std::size_t early = 0; early < late; ++early) {
            if (directly_ordered(graph, events[early], events[late])) {
                follows[late].set(early) |= follows[early];
            }
        }
        for (std::size_t early = 0; early < late; ++early) {
            const bool one_queue = graph[events[early].node].queue == graph[events[late].node].queue;
            const bool exempt = one_queue && events[early].overlap && events[late].overlap;
            if ((events[early].writes || events[late].writes) && !follows[late].test(early) && !exempt) {
                verification.broken.insert(one_queue ? Code::Hazard : Code::Race);
            }
        }
    }
}

/// Any path between uses of overlapping resources is enough. The barrier between them is the claim, and if that is
/// missing, the state machine reports a lost state.
void check_shared_memory(Verification& verification, const Graph& graph, const EventsBySubresource& events) {
    std::map<ResourceId, std::set<std::size_t>> users;
    for (const auto& [copy, uses] : events) {
        for (const AccessEvent& use : uses) {
            users[copy.subresource.resource].insert(use.node);
        }
    }
    for (const auto& [left, left_nodes] : users) {
        for (const auto& [right, right_nodes] : users) {
            if (!share_memory(verification, left, right)) {
                continue;
            }
            for (const std::size_t one : left_nodes) {
                for (const std::size_t other : right_nodes) {
                    verification.require(graph[one].before.test(other) || graph[other].before.test(one),
                                         Code::AliasOverlap);
                }
            }
        }
    }
}

void check_after(Verification& verification, const Graph& graph, const Node& node, PassId earlier) {
    for (std::size_t index = 0; index < graph.size(); ++index) {
        const auto* run = graph[index].as<RunPass>();
        if (run != nullptr && run->pass == earlier && graph[index].frame == node.frame) {
            verification.require(node.before.test(index), Code::Order);
        }
    }
}

} // namespace

void check_ordering(Verification& verification, const Graph& graph, const EventsBySubresource& events) {
    for (const auto& [copy, uses] : events) {
        check_one_subresource(verification, graph, uses);
    }
    check_shared_memory(verification, graph, events);
    check_pass_order(verification, graph);
}

void check_pass_order(Verification& verification, const Graph& graph) {
    for (const Node& node : graph) {
        if (const auto* run = node.as<RunPass>()) {
            for (const After& after : verification.frame.passes[run->pass].after) {
                if (verification.culled != CulledOrder::Ignored || verification.flow.live.contains(after.pass)) {
                    check_after(verification, graph, node, after.pass);
                }
            }
            const auto& passes = verification.frame.passes;
            for (const PassId above : IdRange<PassId>{PassId(0), run->pass}) {
                if (passes[above].enabled && passes[run->pass].enabled &&
                    (passes[above].pinned || passes[run->pass].pinned)) {
                    check_after(verification, graph, node, above);
                }
            }
        }
    }
}

} // namespace fgsim::reference
