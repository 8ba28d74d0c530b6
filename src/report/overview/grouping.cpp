// Arranges the passes in a tree, whose inner nodes the overview can draw as single boxes.
//
// Every group is a range of the file's order, and data only flows down the file, so boxes never form a cycle. A scope
// that other passes interrupt is therefore a group for each of its ranges. Within a scope, instances of one pass form a
// run. What is left is joined by agglomerative clustering: the two neighbors that are cheapest together become a group,
// again and again, and pairs that exchange no data or are on different queues count as dearer than they are.
//
//     Depth  HZB0 HZB1 HZB2  ClearArgs Cull  BasePass        [[Depth, [HZB x3, [ClearArgs, Cull]]], BasePass]

#include "report/overview/grouping.hpp"

#include <algorithm>
#include <map>
#include <queue>

#include <fmt/format.h>

#include "report/overview/labels.hpp"
#include "report/scopes.hpp"
#include "support/jagged_array.hpp"

namespace fgsim::overview {
namespace {

/// What the members of a run share. It is empty for a group that joins no run.
std::string run_stem(const Group& group) {
    if (group.kind == GroupKind::Pass) {
        return without_number(group.name);
    }
    const std::string_view name = group.name;
    return group.kind == GroupKind::Scope && is_instance_scope(name)
               ? std::string(name.substr(0, name.find('=', name.rfind('/') + 1)))
               : "";
}

class TreeBuilder {
public:
    explicit TreeBuilder(const FlowGraph& graph)
        : graph_(graph), sources_(JaggedArray<StepId, StepId>::gather(graph.steps.size(), [&graph](auto add) {
              for (const Flow& flow : graph.flows) {
                  if (flow.origin == Origin::Pass) {
                      add(flow.to, flow.from);
                  }
              }
          })) {}

    Grouping build() {
        for (const Step& step : graph_.steps) {
            total_cost_ += step.cost;
        }
        open_.emplace_back();
        for (const StepId id : graph_.steps.ids()) {
            const Step& step = graph_.steps[id];
            const std::vector<std::string_view> paths = enclosing_scopes(step.scope);
            std::size_t shared = 0;
            while (shared < paths.size() && shared + 1 < open_.size() && open_[shared + 1].path == paths[shared]) {
                ++shared;
            }
            close_down_to(shared + 1);
            for (const std::string_view path : std::span(paths).subspan(shared)) {
                open_.push_back({path, {}});
            }
            open_.back().children.push_back(groups().add({.steps = {id, StepId(id.index() + 1)},
                                                          .name = step.name,
                                                          .cost = step.cost,
                                                          .queue = step.queue,
                                                          .marked = step.mark != Mark::None,
                                                          .mark = step.mark}));
        }
        close_down_to(1);
        add_parent(GroupKind::Scope, "", join_neighbors(join_runs(open_.back().children)));
        find_interrupted_scopes();
        return std::move(grouping_);
    }

private:
    struct OpenScope {
        std::string_view path;
        std::vector<GroupId> children;
    };

    IdVector<GroupId, Group>& groups() { return grouping_.groups; }

    GroupId add_parent(GroupKind kind, std::string_view name, const std::vector<GroupId>& children) {
        Group group{.kind = kind, .children = children, .name = std::string(name)};
        for (const GroupId id : children) {
            Group& child = groups()[id];
            const bool is_first = id == children.front();
            child.parent = GroupId(groups().size());
            group.steps = {is_first ? child.steps.first : group.steps.first, child.steps.limit};
            group.queue = is_first || child.queue == group.queue ? child.queue : QueueId();
            group.cost += child.cost;
            group.marked = group.marked || child.marked;
            group.mark = is_first || child.mark == group.mark ? child.mark : Mark::None;
        }
        return groups().add(std::move(group));
    }

    void close_down_to(std::size_t depth) {
        while (open_.size() > depth) {
            const OpenScope scope = std::move(open_.back());
            open_.pop_back();
            // The scope of a repeated pass says no more than its name.
            const bool is_needless = scope.children.size() == 1 && is_instance_scope(scope.path);
            open_.back().children.push_back(
                is_needless ? scope.children.front()
                            : add_parent(GroupKind::Scope, scope.path, join_neighbors(join_runs(scope.children))));
        }
    }

    /// Whether one of two costs is a tenth of the frame and far above the other, so that a run would hide it.
    bool stands_out(Duration one, Duration other) const {
        const auto [less, more] = std::minmax(one, other);
        return more > total_cost_ / 10 && more > 8 * less;
    }

    void find_interrupted_scopes() {
        std::map<std::string_view, std::pair<std::size_t, Duration>> parts;
        for (const Group& group : groups()) {
            if (group.kind == GroupKind::Scope) {
                ++parts[group.name].first;
                parts[group.name].second += group.cost;
            }
        }
        for (Group& group : groups()) {
            if (group.kind == GroupKind::Scope && parts[group.name].first > 1) {
                group.whole_cost = parts[group.name].second;
            }
        }
    }

    std::vector<GroupId> join_runs(const std::vector<GroupId>& siblings) {
        std::vector<GroupId> joined;
        for (auto first = siblings.begin(); first != siblings.end();) {
            const std::string stem = run_stem(groups()[*first]);
            const auto limit = std::find_if(first, siblings.end(), [&](GroupId id) {
                const Group& group = groups()[id];
                return stem.empty() || group.kind != groups()[*first].kind || group.queue != groups()[*first].queue ||
                       run_stem(group) != stem || stands_out(group.cost, groups()[*first].cost);
            });
            const bool is_run = limit - first > 1;
            joined.push_back(is_run ? add_parent(GroupKind::Run, stem, {first, limit}) : *first);
            first = is_run ? limit : first + 1;
        }
        return joined;
    }

    /// Whether data flows from the one to the other. Only the start of a long group is searched.
    bool feeds(const Group& left, const Group& right) const {
        constexpr std::uint32_t most_steps = 32;
        const StepId limit = std::min(right.steps.limit, StepId(right.steps.first.index() + most_steps));
        for (const StepId step : IdRange<StepId>{right.steps.first, limit}) {
            if (std::ranges::any_of(sources_[step], [&left](StepId source) {
                    return source >= left.steps.first && source < left.steps.limit;
                })) {
                return true;
            }
        }
        return false;
    }

    /// Whether the names of the first and the last pass start with the same word.
    bool are_named_alike(const Group& left, const Group& right) const {
        const std::string_view word = first_word(last_of_path(graph_.steps[left.steps.first].name));
        return word.size() > 2 &&
               word == first_word(last_of_path(graph_.steps[StepId(right.steps.limit.index() - 1)].name));
    }

    bool are_related(const Group& left, const Group& right) const {
        return feeds(left, right) || are_named_alike(left, right);
    }

    double distance(GroupId left_id, GroupId right_id) {
        const Group& left = groups()[left_id];
        const Group& right = groups()[right_id];
        const int scopes = (left.kind == GroupKind::Scope ? 3 : 1) * (right.kind == GroupKind::Scope ? 3 : 1);
        const int factor = scopes * (are_related(left, right) ? 1 : 12) * (are_named_alike(left, right) ? 1 : 6) *
                           (left.queue.valid() && left.queue == right.queue ? 1 : 40);
        // Each pass adds a nanosecond, so that passes with no cost form a balanced tree too.
        return (static_cast<double>((left.cost + right.cost).count()) +
                static_cast<double>(left.steps.size() + right.steps.size())) *
               factor;
    }

    /// Returns at most two groups, which hold all of the siblings.
    std::vector<GroupId> join_neighbors(const std::vector<GroupId>& siblings) {
        std::map<StepId, GroupId> left_over;
        using Pair = std::tuple<double, GroupId, GroupId>;
        std::priority_queue<Pair, std::vector<Pair>, std::greater<>> pairs;
        const auto offer_pair_ending_at = [&](auto right) {
            if (right != left_over.begin() && right != left_over.end()) {
                const GroupId left = std::prev(right)->second;
                pairs.emplace(distance(left, right->second), left, right->second);
            }
        };
        for (const GroupId id : siblings) {
            offer_pair_ending_at(left_over.emplace_hint(left_over.end(), groups()[id].steps.first, id));
        }
        while (left_over.size() > 2) {
            const auto [length, left, right] = pairs.top();
            pairs.pop();
            if (groups()[left].parent.valid() || groups()[right].parent.valid()) {
                continue;
            }
            const bool related = are_related(groups()[left], groups()[right]);
            const GroupId both = add_parent(GroupKind::Neighbors, "", {left, right});
            groups()[both].related = related;
            const auto next = left_over.erase(left_over.find(groups()[right].steps.first));
            std::prev(next)->second = both;
            offer_pair_ending_at(std::prev(next));
            offer_pair_ending_at(next);
        }
        std::vector<GroupId> joined;
        joined.reserve(left_over.size());
        for (const auto& [first, id] : left_over) {
            joined.push_back(id);
        }
        return joined;
    }

    const FlowGraph& graph_;
    JaggedArray<StepId, StepId> sources_;
    Duration total_cost_{};
    Grouping grouping_;
    std::vector<OpenScope> open_;
};

} // namespace

Grouping group_passes(const FlowGraph& graph) {
    return TreeBuilder(graph).build();
}

} // namespace fgsim::overview
