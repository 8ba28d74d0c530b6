// The scheduler for `--order memory`. It searches for the topological order with the lowest peak of live bytes.
//
// `PeakMemoryReducer` finds the peak, and has `SubsequenceSearch` reorder up to 64 consecutive tasks around it so that
// all of them stay below that peak. It repeats until no such order is found. The inner search is depth-first, with
// memoization: the live bytes depend only on the set of tasks that have run, so no set is expanded twice. On a small
// frame the subsequence is the whole schedule, and the result is optimal.
//
// Example: MakeA and MakeB each write 8 MiB, which UseA and UseB read.
//
//     declared   MakeA   MakeB   UseA    UseB
//     live MiB   8       16      16      8
//     found      MakeA   UseA    MakeB   UseB
//     live MiB   8       8       8       8
//
// After MakeA, the search rejects MakeB, which would reach the peak of 16 MiB, and takes UseA, which frees 8 MiB.

#include <algorithm>
#include <bit>
#include <map>
#include <numeric>
#include <unordered_set>

#include "compile/scheduling/schedule.hpp"
#include "compile/search/search_limit.hpp"

namespace fgsim::compiler {
namespace {

/// A subset of up to 64 consecutive tasks of the schedule, with one bit for each.
using TaskMask = std::uint64_t;
constexpr std::size_t max_subsequence = 64;

/// Searches the topological orders of some consecutive tasks for one whose live bytes stay below a limit.
class SubsequenceSearch {
public:
    /// `subsequence` begins at position `start` of the schedule, and `live_at_start` bytes are live during its first
    /// task.
    SubsequenceSearch(const CompileContext& context, const Tasks& tasks, std::span<const TaskId> subsequence,
                      std::size_t start, const IdVector<TaskId, std::uint32_t>& positions, Bytes live_at_start)
        : subsequence_(subsequence.begin(), subsequence.end()), predecessors_(subsequence.size()),
          uses_(subsequence.size()), live_before_(live_at_start) {
        const auto bit = [&](TaskId task) {
            return positions[task] - start < subsequence.size() ? TaskMask{1} << (positions[task] - start) : 0;
        };
        std::map<ResourceId, Transient> known;
        for (std::size_t index = 0; index < subsequence.size(); ++index) {
            for (const TaskId earlier : tasks.predecessors[subsequence[index]]) {
                predecessors_[index] |= bit(earlier);
            }
            for (const ResourceId id : tasks.transients[subsequence[index]]) {
                const auto [entry, added] = known.try_emplace(id, Transient{context.bytes(id)});
                for (const TaskId user : added ? tasks.users[id] : std::span<const TaskId>()) {
                    entry->second.users |= bit(user);
                    entry->second.starts_here &= positions[user] >= start;
                    entry->second.ends_here &= positions[user] < start + subsequence.size();
                    ++setup_steps_;
                }
                uses_[index].push_back(entry->second);
            }
        }
        live_before_ -= memory_change(0, 0).first;
    }

    /// Searches for at most `steps` steps. If it returns true, `order()` is the new order.
    bool stays_below(Bytes limit, std::uint64_t steps, SearchLimit& search_limit) {
        limit_ = limit;
        steps_left_ = steps = std::min(steps, search_limit.left());

        const bool found = extend(0, live_before_);
        search_limit.spend(steps - steps_left_ + setup_steps_);
        return found;
    }
    const std::vector<TaskId>& order() const { return path_; }

private:
    /// A transient's users in the subsequence, and whether its lifetime starts and ends there.
    struct Transient {
        Bytes bytes = 0;
        TaskMask users = 0;
        bool starts_here = true;
        bool ends_here = true;
    };
    struct Candidate {
        std::uint32_t index = 0;
        Bytes live_after = 0;
    };

    /// The bytes that a task allocates and the bytes that it frees, if it runs after the tasks in `done`.
    std::pair<Bytes, Bytes> memory_change(std::size_t index, TaskMask done) const {
        std::pair<Bytes, Bytes> result;
        for (const Transient& use : uses_[index]) {
            result.first += use.starts_here && (use.users & done) == 0 ? use.bytes : 0;
            result.second += use.ends_here && (use.users & ~done) == TaskMask{1} << index ? use.bytes : 0;
        }
        return result;
    }

    bool extend(TaskMask done, Bytes live) {
        if (path_.size() == subsequence_.size()) {
            return true;
        }
        if (steps_left_ == 0 || !visited_.insert(done).second) {
            return false;
        }
        steps_left_ -= std::min<std::uint64_t>(steps_left_, 60 + 2 * subsequence_.size());
        std::vector<Candidate> candidates;
        for (std::uint32_t index = 0; index < subsequence_.size(); ++index) {
            if ((done >> index & 1U) != 0 || (predecessors_[index] & ~done) != 0) {
                continue;
            }
            const auto [allocated, freed] = memory_change(index, done);
            if (live + allocated >= limit_) {
                continue;
            }
            // A task that frees at least as much as it allocates cannot harm a later choice, so it is the only
            // candidate.
            candidates.resize(allocated <= freed ? 0 : candidates.size());
            candidates.push_back({index, live + allocated - freed});
            if (allocated <= freed) {
                break;
            }
        }
        // Candidates are tried in the existing order, so that the result differs from it as little as possible.
        return std::ranges::any_of(candidates, [&](const Candidate& next) {
            path_.push_back(subsequence_[next.index]);
            const bool found = extend(done | TaskMask{1} << next.index, next.live_after);
            path_.resize(path_.size() - (found ? 0 : 1));
            return found;
        });
    }

    std::vector<TaskId> subsequence_;
    std::vector<TaskMask> predecessors_;
    std::vector<std::vector<Transient>> uses_;
    Bytes live_before_;
    std::uint64_t setup_steps_ = 2000;
    Bytes limit_ = 0;
    std::uint64_t steps_left_ = 0;

    std::unordered_set<TaskMask> visited_;
    std::vector<TaskId> path_;
};

/// Reorders the tasks around the peak of live bytes for as long as that lowers the peak.
class PeakMemoryReducer {
public:
    PeakMemoryReducer(const CompileContext& context, const Tasks& tasks, std::vector<TaskId>& order)
        : context_(context), tasks_(tasks), order_(order), positions_(order.size()),
          search_limit_(context.options, "ordering for memory", {2'000'000, 200'000'000, 4'000'000'000}) {}

    void run() {
        for (bool lowered = !order_.empty(); lowered && search_limit_.left() != 0;) {
            for (std::uint32_t position = 0; position < order_.size(); ++position) {
                positions_[order_[position]] = position;
            }
            live_ = live_bytes(context_, tasks_, order_);
            search_limit_.spend(20 * order_.size());
            const auto peak = std::ranges::max_element(live_);
            lowered = reduce_peak(peak - live_.begin(), *peak);
        }
    }

private:
    /// Tries subsequences of growing length around `position`, until one can be reordered to stay below `peak`.
    bool reduce_peak(std::size_t position, Bytes peak) {
        for (const std::size_t width : {std::size_t{12}, std::size_t{28}, max_subsequence}) {
            for (const std::size_t before : {width / 2, width - width / 8, width / 8}) {
                const std::size_t end = std::min(order_.size(), std::max(position + width - before, width));
                const std::size_t start = end - std::min(end, width);
                SubsequenceSearch search(context_, tasks_, std::span(order_).subspan(start, end - start), start,
                                         positions_, live_[start]);
                if (search.stays_below(peak, search_limit_.left() / 8, search_limit_)) {
                    std::ranges::copy(search.order(), order_.begin() + static_cast<std::ptrdiff_t>(start));
                    return true;
                }
                if (end - start == order_.size()) {
                    return false;
                }
            }
        }
        return false;
    }

    const CompileContext& context_;
    const Tasks& tasks_;
    std::vector<TaskId>& order_;
    IdVector<TaskId, std::uint32_t> positions_;
    std::vector<Bytes> live_;
    SearchLimit search_limit_;
};

} // namespace

Schedule schedule_for_memory(const CompileContext& context, const Tasks& tasks) {
    Schedule schedule = schedule_as_declared(context, tasks);
    PeakMemoryReducer(context, tasks, schedule.order).run();
    if (tasks.size() > max_subsequence) {
        // A subsequence cannot move a task across a long frame, but the level scheduler can, so its order is a second
        // start.
        std::vector<TaskId> other = schedule_by_levels(context, tasks).order;
        PeakMemoryReducer(context, tasks, other).run();
        if (peak_bytes(context, tasks, other) < peak_bytes(context, tasks, schedule.order)) {
            schedule.order = std::move(other);
        }
    }
    // No task is meant to overlap with a later one, so any two may share memory, with a fence if necessary.
    schedule.overlaps_until.resize(tasks.size());
    std::iota(schedule.overlaps_until.begin(), schedule.overlaps_until.end(), 0);
    return schedule;
}

} // namespace fgsim::compiler
