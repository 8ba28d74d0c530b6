// The default scheduler, `--order levels`. It runs the tasks level by level. Tasks in one level are independent, so
// their barriers can share a batch. There are as many levels as the longest dependency chain has tasks.
//
// A task that is not on a longest chain has slack: it may go in any level from its earliest (ASAP) to its latest
// (ALAP). `LevelBalancer` uses that slack to shorten lifetimes, by coordinate descent on the sum of size times lifetime
// over all transients. It starts from up to three assignments, and the result with the lowest peak of live bytes wins.
//
// Example: A -> B -> C -> End is a chain, and Noise writes a texture that only End reads.
//
//     level      0          1   2          3
//     earliest   A, Noise   B   C          End
//     balanced   A          B   C, Noise   End
//
// Noise may go in level 0, 1 or 2. Level 2 gives its texture the shortest lifetime.

#include <algorithm>
#include <limits>
#include <tuple>

#include "compile/scheduling/schedule.hpp"
#include "graph/graph_algorithms.hpp"

namespace fgsim::compiler {
namespace {

using Level = std::uint32_t;
using LevelId = Id<struct LevelTag>;

Level lowest_allowed(const Tasks& tasks, const Levels& levels, TaskId task) {
    Level level = 0;
    for (const TaskId earlier : tasks.predecessors[task]) {
        level = std::max(level, levels[earlier] + 1);
    }
    return level;
}

Level highest_allowed(const Tasks& tasks, const Levels& levels, TaskId task, Level top) {
    for (const TaskId later : tasks.successors[task]) {
        top = std::min(top, levels[later] - 1);
    }
    return top;
}

/// Puts each task in the highest level, up to `top`, that its successors allow (ALAP scheduling).
Levels latest_levels(const Tasks& tasks, Level top) {
    Levels levels = longest_path_edges(tasks.successors);
    for (Level& level : levels) {
        level = top - level;
    }
    return levels;
}

/// Puts each task, as far as its slack allows, in the highest level that the tasks declared before it require. Authors
/// tend to declare a pass near the passes that use its results.
Levels levels_near_declared(const Tasks& tasks, const Levels& earliest, const Levels& latest) {
    Levels levels(tasks.size());
    Level reached = 0;
    for (const TaskId task : tasks.ids()) {
        reached = std::max(reached, earliest[task]);
        levels[task] = std::min(latest[task], std::max(reached, lowest_allowed(tasks, levels, task)));
    }
    return levels;
}

/// Moves one task at a time to the level that minimizes the sum of size times lifetime over its transients.
class LevelBalancer {
public:
    LevelBalancer(const CompileContext& context, const Tasks& tasks, Level top)
        : context_(context), tasks_(tasks), top_(top) {}

    void balance(Levels& levels) {
        constexpr int max_rounds = 2;
        bool moved = true;
        for (int round = 0; round < max_rounds && moved; ++round) {
            moved = false;
            for (const TaskId task : tasks_.ids()) {
                moved |= move(levels, task);
            }
            for (std::size_t index = tasks_.size(); index-- > 0;) {
                moved |= move(levels, TaskId(index));
            }
        }
    }

private:
    bool move(Levels& levels, TaskId task) {
        const Level low = lowest_allowed(tasks_, levels, task);
        const Level high = highest_allowed(tasks_, levels, task, top_);
        if (low == high) {
            return false;
        }
        const Level level = std::clamp(best_level(levels, task), low, high);
        return std::exchange(levels[task], level) != level;
    }

    /// The best level is a weighted median of the first and last levels at which other tasks use this task's
    /// transients, with the sizes as weights.
    Level best_level(const Levels& levels, TaskId task) {
        // One of very many users hardly affects a lifetime, and scanning all of them for each would take quadratic
        // time.
        constexpr std::size_t max_users = 64;
        ends_.clear();
        Bytes total = 0;
        for (const ResourceId resource : tasks_.transients[task]) {
            const std::span<const TaskId> users = tasks_.users[resource];
            if (users.size() == 1 || (users.size() > max_users && task != users.front())) {
                continue;
            }
            Level first = top_;
            Level last = 0;
            for (const TaskId other : users) {
                first = other == task ? first : std::min(first, levels[other]);
                last = other == task ? last : std::max(last, levels[other]);
            }
            ends_.emplace_back(first, context_.bytes(resource));
            ends_.emplace_back(last, context_.bytes(resource));
            total += context_.bytes(resource);
        }
        std::ranges::sort(ends_);
        Bytes below = 0;
        for (std::size_t index = 0; index < ends_.size(); ++index) {
            below += ends_[index].second;
            if (below >= total) {
                return std::clamp(levels[task], ends_[index].first, ends_[below == total ? index + 1 : index].first);
            }
        }
        return levels[task];
    }

    const CompileContext& context_;
    const Tasks& tasks_;
    Level top_;
    std::vector<std::pair<Level, Bytes>> ends_;
};

/// Returns -1 for a task that another queue waits for, 1 for a task that waits for another queue, and 0 for both or
/// neither.
int fence_rank(const Tasks& tasks, const TaskQueues& queues, TaskId task) {
    const auto on_other_queue = [&](TaskId other) { return queues[other] != queues[task]; };
    return static_cast<int>(std::ranges::any_of(tasks.predecessors[task], on_other_queue)) -
           static_cast<int>(std::ranges::any_of(tasks.successors[task], on_other_queue));
}

/// Sorts the tasks by level. Within a level, tasks that other queues wait for come first, and tasks that wait come
/// last. Among equals, those that allocate more memory than they free come later.
std::vector<TaskId> order_within_levels(const CompileContext& context, const Tasks& tasks, const TaskQueues& queues,
                                        const Levels& levels, Level top) {
    IdVector<TaskId, std::pair<int, std::int64_t>> keys(tasks.size());
    for (const ResourceId resource : tasks.users.ids()) {
        if (const std::span<const TaskId> users = tasks.users[resource]; !users.empty()) {
            const auto [first, last] = std::ranges::minmax(users, {}, [&](TaskId task) { return levels[task]; });
            keys[first].second += static_cast<std::int64_t>(context.bytes(resource));
            keys[last].second -= static_cast<std::int64_t>(context.bytes(resource));
        }
    }
    std::vector<std::pair<LevelId, TaskId>> pairs;
    for (const TaskId task : tasks.ids()) {
        // Only the sign of the change in memory counts, so that the declared order breaks most ties.
        keys[task] = {fence_rank(tasks, queues, task), keys[task].second > 0 ? 1 : 0};
        pairs.emplace_back(LevelId(levels[task]), task);
    }
    JaggedArray<LevelId, TaskId> by_level(top + 1, pairs);
    std::vector<TaskId> order;
    for (const LevelId level : by_level.ids()) {
        std::ranges::sort(by_level[level], {}, [&](TaskId task) { return std::pair(keys[task], task); });
        order.insert(order.end(), by_level[level].begin(), by_level[level].end());
    }
    return order;
}

} // namespace

Levels earliest_levels(const Tasks& tasks) {
    return longest_path_edges(tasks.predecessors);
}

Schedule schedule_by_levels(const CompileContext& context, const Tasks& tasks) {
    Schedule best = schedule_as_declared(context, tasks);
    Levels earliest = best.levels;
    const Level top = earliest.empty() ? 0 : std::ranges::max(earliest);
    Levels latest = latest_levels(tasks, top);
    Levels near_declared = levels_near_declared(tasks, earliest, latest);

    // Moving one task at a time cannot shift a whole chain that has slack, so the starting assignment matters.
    LevelBalancer balancer(context, tasks, top);
    Bytes best_peak = std::numeric_limits<Bytes>::max();
    for (Levels* levels : {&near_declared, &latest, &earliest}) {
        balancer.balance(*levels);
        std::vector<TaskId> order = order_within_levels(context, tasks, best.queues, *levels, top);
        if (const Bytes peak = peak_bytes(context, tasks, order); peak < best_peak) {
            best_peak = peak;
            best.order = std::move(order);
            best.levels = std::move(*levels);
        }
        if (context.options.effort == Effort::Fast) {
            break;
        }
    }
    return best;
}

} // namespace fgsim::compiler
