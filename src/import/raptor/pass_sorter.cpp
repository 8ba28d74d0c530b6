// Finds an execution order for a Raptor graph. In an fgsim frame, the order of the passes defines the data flow, but a
// Raptor file lists them in any order, and several passes may modify one resource in place.
//
// The sorter adds edges to a directed acyclic graph by four rules, and then sorts the graph topologically. An edge that
// would close a cycle is an error under rule 1, and is skipped under the other rules.
//
// 1. A resource's producer runs before its other users.
// 2. A pass that modifies a resource and lists it as an output runs before the passes that only list it as an input.
// 3. Passes that both produce, or both modify, the same resource keep their file order.
// 4. Passes that modify a resource run before those that read it.
//
// Rules 3 and 4 are guesses, so each edge that they add is written into the frame as an assumption.
//
// Example: the file lists post (reads "color"), glass (has "color" as an attachment input, so modifies it) and shade
// (produces "color"). Rule 1 puts shade before the other two, and rule 2 adds nothing. Rule 4 puts glass before post.
// The order is shade, glass, post.
#include "import/raptor/pass_sorter.hpp"

#include <algorithm>
#include <bitset>

#include <fmt/format.h>

#include "support/text.hpp"

namespace fgsim::raptor {
namespace {

/// A directed acyclic graph of which passes must run before which. It keeps its transitive closure as one bit set for
/// each pass, so testing whether a new edge would close a cycle is a single lookup.
class PartialOrder {
public:
    explicit PartialOrder(std::size_t count) : predecessors_(count), edges_(count) {}

    bool precedes(std::size_t first, std::size_t second) const { return predecessors_[second][first]; }

    /// Adds the edge from `first` to `second`. Returns false, and adds nothing, if the two are already ordered in
    /// either direction.
    bool add(std::size_t first, std::size_t second) {
        if (first == second || precedes(first, second) || precedes(second, first)) {
            return false;
        }
        edges_[first].push_back(second);
        const PassBits earlier = PassBits(predecessors_[first]).set(first);
        for (std::size_t pass = 0; pass < predecessors_.size(); ++pass) {
            if (pass == second || precedes(second, pass)) {
                predecessors_[pass] |= earlier;
            }
        }
        return true;
    }

    /// Returns a path from `first` to `last`, including both. `first` must precede `last`.
    std::vector<std::size_t> path(std::size_t first, std::size_t last) const {
        std::vector<std::size_t> chain{first};
        while (chain.back() != last) {
            chain.push_back(*std::ranges::find_if(
                edges_[chain.back()], [&](std::size_t next) { return next == last || precedes(next, last); }));
        }
        return chain;
    }

    /// Returns a topological order. Among the passes that are ready, the earliest in the file goes first.
    std::vector<std::size_t> topological_order() const {
        std::vector<std::size_t> order;
        for (PassBits waiting = PassBits().set(); order.size() < predecessors_.size(); waiting.reset(order.back())) {
            std::size_t pass = 0;
            while (!waiting[pass] || (predecessors_[pass] & waiting).any()) {
                ++pass;
            }
            order.push_back(pass);
        }
        return order;
    }

private:
    using PassBits = std::bitset<max_passes>;

    std::vector<PassBits> predecessors_;
    std::vector<std::vector<std::size_t>> edges_;
};

/// A pass that uses a given resource.
struct ResourceUser {
    std::size_t pass;
    Access access;
    bool lists_as_output;
    bool enabled;
};

/// Applies the ordering rules to every pair of passes that share a resource.
class RaptorPassSorter {
public:
    explicit RaptorPassSorter(const RaptorGraph& graph)
        : graph_(graph), users_(graph.resources.size()), order_(graph.passes.size()),
          assumptions_(graph.passes.size()) {
        for (std::size_t pass = 0; pass < graph.passes.size(); ++pass) {
            for (const SlotGroup& group : graph.passes[pass].slot_groups) {
                users_[group.resource].push_back(
                    {pass, group.access(), group.output() != nullptr, graph.passes[pass].enabled});
            }
        }
    }

    /// Rule 1: a resource's producer runs before its other users. Returns false if that makes a cycle.
    bool order_producers(ReadDiagnostics& diagnostics) {
        bool acyclic = true;
        for_each_pair(true, [&](ResourceId resource, const ResourceUser& first, const ResourceUser& second) {
            if (acyclic && first.access == Access::Write && second.access != Access::Write) {
                acyclic = !order_.precedes(second.pass, first.pass);
                if (!acyclic) {
                    report_cycle(resource, first.pass, second.pass, diagnostics);
                }
                order_.add(first.pass, second.pass);
            }
        });
        return acyclic;
    }

    /// Rules 2 to 4, from the most certain to the least. An edge that contradicts earlier edges is skipped.
    void apply_other_rules() {
        for_each_pair(true, [&](ResourceId, const ResourceUser& first, const ResourceUser& second) {
            if (first.access == Access::Modify && first.lists_as_output && !second.lists_as_output) {
                order_.add(first.pass, second.pass);
            }
        });
        for_each_pair(true, [&](ResourceId resource, const ResourceUser& first, const ResourceUser& second) {
            if (first.access != Access::Read && first.access == second.access && first.pass < second.pass) {
                add_assumed_edge(first, second, "it runs after {}, as in the file: both change {}", resource);
            }
        });
        for_each_pair(true, [&](ResourceId resource, const ResourceUser& first, const ResourceUser& second) {
            if (first.access == Access::Modify && second.access == Access::Read) {
                add_assumed_edge(first, second, "it runs after {}, and so reads its changes to {}", resource);
            }
        });
        // Apply rule 1 to disabled passes last, so that it cannot override a rule between enabled passes.
        for_each_pair(false, [&](ResourceId, const ResourceUser& first, const ResourceUser& second) {
            if (first.access == Access::Write && second.access != Access::Write) {
                order_.add(first.pass, second.pass);
            }
        });
    }

    std::vector<OrderedPass> result() {
        std::vector<OrderedPass> passes;
        for (const std::size_t pass : order_.topological_order()) {
            passes.push_back({pass, std::move(assumptions_[pass])});
        }
        return passes;
    }

private:
    /// Visits ordered pairs of passes that use the same resource. If `enabled` is true, it visits the pairs in which
    /// both passes are enabled. Otherwise it visits all the other pairs.
    template <class Visit>
    void for_each_pair(bool enabled, Visit visit) const {
        for (const ResourceId resource : users_.ids()) {
            // Going backward, a chain of modifications gets an edge only between neighbors, and not for every pair.
            for (auto first = users_[resource].rbegin(); first != users_[resource].rend(); ++first) {
                for (const ResourceUser& second : users_[resource]) {
                    if (first->pass != second.pass && (first->enabled && second.enabled) == enabled) {
                        visit(resource, *first, second);
                    }
                }
            }
        }
    }

    void add_assumed_edge(const ResourceUser& first, const ResourceUser& second, std::string_view reason,
                          ResourceId resource) {
        if (order_.add(first.pass, second.pass)) {
            assumptions_[second.pass].push_back(fmt::format(fmt::runtime(reason), quote(graph_.passes[first.pass].name),
                                                            quote(graph_.resources[resource])));
        }
    }

    void report_cycle(ResourceId resource, std::size_t producer, std::size_t user, ReadDiagnostics& diagnostics) const {
        std::string cycle = quote(graph_.passes[producer].name);
        for (const std::size_t pass : order_.path(user, producer)) {
            cycle += " -> " + quote(graph_.passes[pass].name);
        }
        diagnostics.add(
            Code::Cycle, graph_.passes[user].node, "passes need each other's outputs: " + cycle,
            fmt::format("if it reads last frame's {}, remove that input, and after the import add a 'previous' read",
                        quote(graph_.resources[resource])));
    }

    const RaptorGraph& graph_;
    IdVector<ResourceId, std::vector<ResourceUser>> users_;
    PartialOrder order_;
    std::vector<std::vector<std::string>> assumptions_;
};

} // namespace

std::optional<std::vector<OrderedPass>> order_passes(const RaptorGraph& graph, ReadDiagnostics& diagnostics) {
    RaptorPassSorter sorter(graph);
    if (!sorter.order_producers(diagnostics)) {
        return std::nullopt;
    }
    sorter.apply_other_rules();
    return sorter.result();
}

} // namespace fgsim::raptor
