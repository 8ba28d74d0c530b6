#include "import/raptor/order.hpp"

#include <algorithm>
#include <bitset>

#include <fmt/format.h>

#include "support/text.hpp"

namespace fgsim::raptor {
namespace {

/// Which passes must run before which, kept transitively closed so that each new edge is tested at once.
class PartialOrder {
public:
    explicit PartialOrder(std::size_t count) : before_(count), edges_(count) {}

    bool precedes(std::size_t first, std::size_t second) const { return before_[second][first]; }

    /// False if the two are in order already, either way round.
    bool add(std::size_t first, std::size_t second) {
        if (first == second || precedes(first, second) || precedes(second, first)) {
            return false;
        }
        edges_[first].push_back(second);
        const Passes earlier = Passes(before_[first]).set(first);
        for (std::size_t pass = 0; pass < before_.size(); ++pass) {
            if (pass == second || precedes(second, pass)) {
                before_[pass] |= earlier;
            }
        }
        return true;
    }

    /// A chain of edges from `first` to `last`, which it must precede. Both are included.
    std::vector<std::size_t> path(std::size_t first, std::size_t last) const {
        std::vector<std::size_t> chain{first};
        while (chain.back() != last) {
            chain.push_back(*std::ranges::find_if(
                edges_[chain.back()], [&](std::size_t next) { return next == last || precedes(next, last); }));
        }
        return chain;
    }

    /// Among passes that are ready, the first in the file goes first.
    std::vector<std::size_t> sorted() const {
        std::vector<std::size_t> order;
        for (Passes waiting = Passes().set(); order.size() < before_.size(); waiting.reset(order.back())) {
            std::size_t pass = 0;
            while (!waiting[pass] || (before_[pass] & waiting).any()) {
                ++pass;
            }
            order.push_back(pass);
        }
        return order;
    }

private:
    using Passes = std::bitset<max_passes>;

    std::vector<Passes> before_;
    std::vector<std::vector<std::size_t>> edges_;
};

struct User {
    std::size_t pass;
    Access access;
    bool lists_as_output;
    bool enabled;
};

class Sorter {
public:
    explicit Sorter(const Graph& graph)
        : graph_(graph), users_(graph.resources.size()), order_(graph.passes.size()),
          assumptions_(graph.passes.size()) {
        for (std::size_t pass = 0; pass < graph.passes.size(); ++pass) {
            for (const Link& link : graph.passes[pass].links) {
                users_[link.resource].push_back(
                    {pass, link.access(), link.output() != nullptr, graph.passes[pass].enabled});
            }
        }
    }

    /// Whatever produces a resource runs before all that use it. False if that is a loop.
    bool order_producers(ReadDiagnostics& diagnostics) {
        bool sound = true;
        for_each_pair(true, [&](ResourceId resource, const User& first, const User& second) {
            if (sound && first.access == Access::Write && second.access != Access::Write) {
                sound = !order_.precedes(second.pass, first.pass);
                if (!sound) {
                    report_loop(resource, first.pass, second.pass, diagnostics);
                }
                order_.add(first.pass, second.pass);
            }
        });
        return sound;
    }

    /// From the surest rule to the least sure. A rule yields to all that came before it.
    void order_the_rest() {
        for_each_pair(true, [&](ResourceId, const User& first, const User& second) {
            if (first.access == Access::Modify && first.lists_as_output && !second.lists_as_output) {
                order_.add(first.pass, second.pass);
            }
        });
        for_each_pair(true, [&](ResourceId resource, const User& first, const User& second) {
            if (first.access != Access::Read && first.access == second.access && first.pass < second.pass) {
                guess(first, second, "it runs after {}, as in the file: both change {}", resource);
            }
        });
        for_each_pair(true, [&](ResourceId resource, const User& first, const User& second) {
            if (first.access == Access::Modify && second.access == Access::Read) {
                guess(first, second, "it runs after {}, and so reads its changes to {}", resource);
            }
        });
        // Disabled passes go where they would make sense, and disturb nothing.
        for_each_pair(false, [&](ResourceId, const User& first, const User& second) {
            if (first.access == Access::Write && second.access != Access::Write) {
                order_.add(first.pass, second.pass);
            }
        });
    }

    std::vector<OrderedPass> result() {
        std::vector<OrderedPass> passes;
        for (const std::size_t pass : order_.sorted()) {
            passes.push_back({pass, std::move(assumptions_[pass])});
        }
        return passes;
    }

private:
    /// Each ordered pair of a resource's users that are both enabled, or else each of the other pairs.
    template <class Visit>
    void for_each_pair(bool enabled, Visit visit) const {
        for (const ResourceId resource : users_.ids()) {
            // Backwards, so that a chain of changes needs one edge for each link, and not one for each pair.
            for (auto first = users_[resource].rbegin(); first != users_[resource].rend(); ++first) {
                for (const User& second : users_[resource]) {
                    if (first->pass != second.pass && (first->enabled && second.enabled) == enabled) {
                        visit(resource, *first, second);
                    }
                }
            }
        }
    }

    void guess(const User& first, const User& second, std::string_view reason, ResourceId resource) {
        if (order_.add(first.pass, second.pass)) {
            assumptions_[second.pass].push_back(fmt::format(fmt::runtime(reason), quote(graph_.passes[first.pass].name),
                                                            quote(graph_.resources[resource])));
        }
    }

    void report_loop(ResourceId resource, std::size_t producer, std::size_t user, ReadDiagnostics& diagnostics) const {
        std::string loop = quote(graph_.passes[producer].name);
        for (const std::size_t pass : order_.path(user, producer)) {
            loop += " -> " + quote(graph_.passes[pass].name);
        }
        diagnostics.add(
            Code::Cycle, graph_.passes[user].place, "passes need each other's outputs: " + loop,
            fmt::format("if it reads last frame's {}, remove that input, and after the import add a 'previous' read",
                        quote(graph_.resources[resource])));
    }

    const Graph& graph_;
    IdVector<ResourceId, std::vector<User>> users_;
    PartialOrder order_;
    std::vector<std::vector<std::string>> assumptions_;
};

} // namespace

std::optional<std::vector<OrderedPass>> order_passes(const Graph& graph, ReadDiagnostics& diagnostics) {
    Sorter sorter(graph);
    if (!sorter.order_producers(diagnostics)) {
        return std::nullopt;
    }
    sorter.order_the_rest();
    return sorter.result();
}

} // namespace fgsim::raptor
