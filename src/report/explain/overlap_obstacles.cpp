// Finds the dependencies that keep a pass from overlapping others, by breadth-first searches of the dependency graph.
//
// The first search follows only reads after writes, and so finds the passes whose results the pass needs. No change
// short of another algorithm lets it overlap those. Any other pass that must run before it is tied to that set by a
// dependency that carries no data, and such a dependency can often be removed. These are grouped by their pass in the
// set, and one more search for each group finds the passes that it holds back.
//
//     Shadows   reads DrawArgs
//     LateCull  modifies DrawArgs                 write after read of Shadows
//     Depth     reads DrawArgs, writes Z          read after write of LateCull
//     SSAO      reads Z                           read after write of Depth
//
// SSAO needs the results of Depth and LateCull. Only LateCull's write after read keeps it from overlapping Shadows.
// The passes that must run after it are found in the same way, with the edges reversed.
#include "report/explain/overlap_obstacles.hpp"

#include <algorithm>
#include <functional>

#include "graph/graph_algorithms.hpp"

namespace fgsim::explain {
namespace {

/// An obstacle matters if the passes that it holds cost at least the frame time divided by this.
constexpr std::int64_t least_share_divisor = 100;
/// Each group takes a search of the whole graph. Beyond this many, those next to the costliest passes are searched.
constexpr std::size_t max_groups_searched = 64;

CostedPasses costed_candidates(const ExplainIndex& index, std::vector<PassId> passes, const PassSet& candidates) {
    std::erase_if(passes, [&candidates](PassId pass) { return !candidates[pass]; });
    std::ranges::sort(passes, {}, [&index](PassId pass) { return std::pair(-index.timing(pass)->cost, pass); });
    Duration cost{};
    for (const PassId pass : passes) {
        cost += index.timing(pass)->cost;
    }
    return {std::move(passes), cost};
}

/// The searches on one side of a pass.
class ObstacleSearch {
public:
    ObstacleSearch(const ExplainIndex& index, PassId id, const PassSet& candidates, Side side)
        : index_(index), id_(id), candidates_(candidates), side_(side),
          graph_(side == Side::Before ? index.run.dependencies : index.successors), data_edges_(graph_.size()) {
        // A search ignores an edge that leads back to its root.
        const auto with_data = [id](const Dependency& edge) {
            return edge.kind == DependencyKind::ReadAfterWrite ? edge.pass : id;
        };
        for (const auto& [source, edge] : breadth_first_tree(graph_, {id}, with_data)) {
            data_edges_[edge.pass] = ordering(source, edge);
            linked_by_data_.push_back(edge.pass);
        }
    }

    void add_to(OverlapObstacles& obstacles) const {
        if (CostedPasses held = costed_candidates(index_, linked_by_data_, candidates_); matters(held)) {
            std::vector<Ordering> chain = data_chain(held.passes.front());
            obstacles.with_data.push_back({.side = side_, .held = std::move(held), .data_chain = std::move(chain)});
        }
        for (Group& group : groups()) {
            if (CostedPasses held = held_by(group); matters(held)) {
                obstacles.without_data.push_back(
                    {side_, std::move(held), std::move(group.orderings), data_chain(group.common)});
            }
        }
    }

private:
    /// The dependencies that lead from one pass that data links to the explained pass, to passes that it does not.
    struct Group {
        PassId common;
        std::vector<Ordering> orderings;
        std::vector<PassId> others;
        Duration others_cost{};
    };

    Ordering ordering(PassId source, const Dependency& edge) const {
        return side_ == Side::Before ? Ordering{edge.pass, source, edge.kind, edge.resource}
                                     : Ordering{source, edge.pass, edge.kind, edge.resource};
    }

    bool is_linked_by_data(PassId pass) const { return pass == id_ || data_edges_[pass].later.valid(); }

    bool matters(const CostedPasses& held) const {
        return !held.passes.empty() && held.cost >= index_.run.timing.frame / least_share_divisor;
    }

    std::vector<Ordering> data_chain(PassId pass) const {
        std::vector<Ordering> chain;
        for (; pass != id_; pass = side_ == Side::Before ? chain.back().later : chain.back().earlier) {
            chain.push_back(data_edges_[pass]);
        }
        std::ranges::reverse(chain);
        return chain;
    }

    std::vector<Group> groups() const {
        std::vector<Group> all;
        for (const PassId pass : graph_.ids()) {
            if (!is_linked_by_data(pass)) {
                continue;
            }
            Group group{.common = pass};
            for (const Dependency& edge : graph_[pass]) {
                if (!is_linked_by_data(edge.pass)) {
                    group.orderings.push_back(ordering(pass, edge));
                    group.others.push_back(edge.pass);
                    group.others_cost += index_.timing(edge.pass)->cost;
                }
            }
            if (!group.others.empty()) {
                all.push_back(std::move(group));
            }
        }
        std::ranges::stable_sort(all, std::greater(), &Group::others_cost);
        all.resize(std::min(all.size(), max_groups_searched));
        return all;
    }

    CostedPasses held_by(const Group& group) const {
        std::vector<PassId> passes = group.others;
        const auto unlinked = [&](const Dependency& edge) {
            return is_linked_by_data(edge.pass) ? group.others.front() : edge.pass;
        };
        for (const auto& reached : breadth_first_tree(graph_, group.others, unlinked)) {
            passes.push_back(reached.edge.pass);
        }
        return costed_candidates(index_, std::move(passes), candidates_);
    }

    const ExplainIndex& index_;
    PassId id_;
    const PassSet& candidates_;
    Side side_;
    const Dependencies& graph_;
    /// The passes that reads after writes link to the explained pass, and the edge by which each was reached.
    std::vector<PassId> linked_by_data_;
    IdVector<PassId, Ordering> data_edges_;
};

} // namespace

OverlapObstacles find_overlap_obstacles(const ExplainIndex& index, PassId id, const PassSet& candidates) {
    OverlapObstacles obstacles;
    for (const Side side : {Side::Before, Side::After}) {
        ObstacleSearch(index, id, candidates, side).add_to(obstacles);
    }
    std::ranges::stable_sort(obstacles.without_data, std::greater(),
                             [](const Obstacle& each) { return each.held.cost; });

    PassSet independent = candidates;
    independent[id] = false;
    for (const Dependencies* graph : {&index.run.dependencies, &index.successors}) {
        for (const auto& reached : breadth_first_tree(*graph, {id}, &Dependency::pass)) {
            independent[reached.edge.pass] = false;
        }
    }
    std::vector<PassId> all;
    all.reserve(independent.size());
    for (const PassId pass : independent.ids()) {
        all.push_back(pass);
    }
    obstacles.independent = costed_candidates(index, std::move(all), independent);
    return obstacles;
}

} // namespace fgsim::explain
