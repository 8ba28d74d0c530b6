#include <algorithm>
#include <limits>
#include <tuple>

#include "compile/scheduling/schedule.hpp"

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

Levels latest_levels(const Tasks& tasks, Level top) {
    Levels levels(tasks.size());
    for (std::size_t index = tasks.size(); index-- > 0;) {
        levels[TaskId(index)] = highest_allowed(tasks, levels, TaskId(index), top);
    }
    return levels;
}

/// Each task level with the deepest one declared before it: authors tend to list a pass near those that it serves.
Levels levels_near_declared(const Tasks& tasks, const Levels& earliest, const Levels& latest) {
    Levels levels(tasks.size());
    Level reached = 0;
    for (const TaskId task : tasks.ids()) {
        reached = std::max(reached, earliest[task]);
        levels[task] = std::min(latest[task], std::max(reached, lowest_allowed(tasks, levels, task)));
    }
    return levels;
}

/// Moves one task at a time to the level where the sum of size times lifetime is least.
class Settler {
public:
    Settler(const Job& job, const Tasks& tasks, Level top) : job_(job), tasks_(tasks), top_(top) {}

    void settle(Levels& levels) {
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

    /// A weighted median of the levels at which the other users start and stop needing this task's resources.
    Level best_level(const Levels& levels, TaskId task) {
        // One user among so many hardly moves a lifetime, and looking at them all would be quadratic.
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
            ends_.emplace_back(first, job_.bytes(resource));
            ends_.emplace_back(last, job_.bytes(resource));
            total += job_.bytes(resource);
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

    const Job& job_;
    const Tasks& tasks_;
    Level top_;
    std::vector<std::pair<Level, Bytes>> ends_;
};

/// -1 for a task that another queue waits for, 1 for one that waits for another queue.
int fence_rank(const Tasks& tasks, const Queues& queues, TaskId task) {
    const auto elsewhere = [&](TaskId other) { return queues[other] != queues[task]; };
    return static_cast<int>(std::ranges::any_of(tasks.predecessors[task], elsewhere)) -
           static_cast<int>(std::ranges::any_of(tasks.successors[task], elsewhere));
}

/// Within a level: first what lets other queues start, last what waits for them, and between, what frees memory first.
std::vector<TaskId> order_within_levels(const Job& job, const Tasks& tasks, const Queues& queues, const Levels& levels,
                                        Level top) {
    IdVector<TaskId, std::pair<int, std::int64_t>> keys(tasks.size());
    for (const ResourceId resource : tasks.users.ids()) {
        if (const std::span<const TaskId> users = tasks.users[resource]; !users.empty()) {
            const auto [first, last] = std::ranges::minmax(users, {}, [&](TaskId task) { return levels[task]; });
            keys[first].second += static_cast<std::int64_t>(job.bytes(resource));
            keys[last].second -= static_cast<std::int64_t>(job.bytes(resource));
        }
    }
    std::vector<std::pair<LevelId, TaskId>> pairs;
    for (const TaskId task : tasks.ids()) {
        // Only the sign counts, so that the file's order stands where memory does not care.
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
    Levels levels(tasks.size());
    for (const TaskId task : tasks.ids()) {
        levels[task] = lowest_allowed(tasks, levels, task);
    }
    return levels;
}

Schedule schedule_by_levels(const Job& job, const Tasks& tasks) {
    Schedule best = schedule_as_declared(job, tasks);
    Levels earliest = best.levels;
    const Level top = earliest.empty() ? 0 : std::ranges::max(earliest);
    Levels latest = latest_levels(tasks, top);
    Levels near_declared = levels_near_declared(tasks, earliest, latest);

    // A chain with slack cannot move one task at a time, so where it starts matters.
    Settler settler(job, tasks, top);

    Bytes best_peak = std::numeric_limits<Bytes>::max();
    for (Levels* levels : {&near_declared, &latest, &earliest}) {
        settler.settle(*levels);
        std::vector<TaskId> order = order_within_levels(job, tasks, best.queues, *levels, top);
        if (const Bytes peak = peak_bytes(job, tasks, order); peak < best_peak) {
            best_peak = peak;
            best.order = std::move(order);
            best.levels = std::move(*levels);
        }
        if (job.options.effort == Effort::Fast) {
            break;
        }
    }
    return best;
}

} // namespace fgsim::compiler
