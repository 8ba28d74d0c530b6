#include <algorithm>
#include <bit>
#include <map>
#include <numeric>
#include <unordered_set>

#include "compile/scheduling/schedule.hpp"
#include "compile/search_limit.hpp"

namespace fgsim::compiler {
namespace {

/// Some of up to 64 neighbouring tasks.
using Set = std::uint64_t;
constexpr std::size_t widest = 64;

/// Searches the orders of a stretch of the schedule for one that stays below a number of bytes. What is live depends
/// only on which tasks have run, so no set is visited twice; that makes the search exact on small frames.
class Stretch {
public:
    Stretch(const Job& job, const Tasks& tasks, std::span<const TaskId> stretch, std::size_t start,
            const IdVector<TaskId, std::uint32_t>& places, Bytes live_at_start)
        : stretch_(stretch.begin(), stretch.end()), needs_(stretch.size()), uses_(stretch.size()),
          live_before_(live_at_start) {
        const auto bit = [&](TaskId task) {
            return places[task] - start < stretch.size() ? Set{1} << (places[task] - start) : 0;
        };
        std::map<ResourceId, Transient> known;
        for (std::size_t index = 0; index < stretch.size(); ++index) {
            for (const TaskId earlier : tasks.predecessors[stretch[index]]) {
                needs_[index] |= bit(earlier);
            }
            for (const ResourceId id : tasks.transients[stretch[index]]) {
                const auto [entry, added] = known.try_emplace(id, Transient{job.bytes(id)});
                for (const TaskId user : added ? tasks.users[id] : std::span<const TaskId>()) {
                    entry->second.users |= bit(user);
                    entry->second.starts_here &= places[user] >= start;
                    entry->second.ends_here &= places[user] < start + stretch.size();
                    ++setup_steps_;
                }
                uses_[index].push_back(entry->second);
            }
        }
        live_before_ -= effect(0, 0).first;
    }

    /// On success `order()` is the new order.
    bool stays_below(Bytes limit, std::uint64_t steps, Budget& budget) {
        limit_ = limit;
        steps_ = steps = std::min(steps, budget.left());

        const bool found = extend(0, live_before_);
        budget.spend(steps - steps_ + setup_steps_);
        return found;
    }
    const std::vector<TaskId>& order() const { return path_; }

private:
    struct Transient {
        Bytes bytes = 0;
        Set users = 0;
        bool starts_here = true;
        bool ends_here = true;
    };
    struct Move {
        std::uint32_t index = 0;
        Bytes live_after = 0;
    };

    /// What a task takes, and gives back.
    std::pair<Bytes, Bytes> effect(std::size_t index, Set done) const {
        std::pair<Bytes, Bytes> result;
        for (const Transient& use : uses_[index]) {
            result.first += use.starts_here && (use.users & done) == 0 ? use.bytes : 0;
            result.second += use.ends_here && (use.users & ~done) == Set{1} << index ? use.bytes : 0;
        }
        return result;
    }

    bool extend(Set done, Bytes live) {
        if (path_.size() == stretch_.size()) {
            return true;
        }
        if (steps_ == 0 || !visited_.insert(done).second) {
            return false;
        }
        steps_ -= std::min<std::uint64_t>(steps_, 60 + 2 * stretch_.size());
        std::vector<Move> moves;
        for (std::uint32_t index = 0; index < stretch_.size(); ++index) {
            if ((done >> index & 1U) != 0 || (needs_[index] & ~done) != 0) {
                continue;
            }
            const auto [taken, freed] = effect(index, done);
            if (live + taken >= limit_) {
                continue;
            }
            // To run a task that frees as much as it takes can harm no later choice.
            moves.resize(taken <= freed ? 0 : moves.size());
            moves.push_back({index, live + taken - freed});
            if (taken <= freed) {
                break;
            }
        }
        // In the order that they had, so that a success changes little.
        return std::ranges::any_of(moves, [&](const Move& move) {
            path_.push_back(stretch_[move.index]);
            const bool found = extend(done | Set{1} << move.index, move.live_after);
            path_.resize(path_.size() - (found ? 0 : 1));
            return found;
        });
    }

    std::vector<TaskId> stretch_;
    std::vector<Set> needs_;
    std::vector<std::vector<Transient>> uses_;
    Bytes live_before_;
    std::uint64_t setup_steps_ = 2000;
    Bytes limit_ = 0;
    std::uint64_t steps_ = 0;

    std::unordered_set<Set> visited_;
    std::vector<TaskId> path_;
};

/// Reorders the tasks around the peak for as long as that lowers it.
class PeakShaver {
public:
    PeakShaver(const Job& job, const Tasks& tasks, std::vector<TaskId>& order)
        : job_(job), tasks_(tasks), order_(order), places_(order.size()),
          budget_(job.options, "ordering for memory", {2'000'000, 200'000'000, 4'000'000'000}) {}

    void run() {
        for (bool lowered = !order_.empty(); lowered && budget_.left() != 0;) {
            for (std::uint32_t place = 0; place < order_.size(); ++place) {
                places_[order_[place]] = place;
            }
            live_ = live_bytes(job_, tasks_, order_);
            budget_.spend(20 * order_.size());
            const auto peak = std::ranges::max_element(live_);
            lowered = shave(peak - live_.begin(), *peak);
        }
    }

private:
    bool shave(std::size_t place, Bytes peak) {
        for (const std::size_t width : {std::size_t{12}, std::size_t{28}, widest}) {
            for (const std::size_t before : {width / 2, width - width / 8, width / 8}) {
                const std::size_t end = std::min(order_.size(), std::max(place + width - before, width));
                const std::size_t start = end - std::min(end, width);
                Stretch stretch(job_, tasks_, std::span(order_).subspan(start, end - start), start, places_,
                                live_[start]);
                if (stretch.stays_below(peak, budget_.left() / 8, budget_)) {
                    std::ranges::copy(stretch.order(), order_.begin() + static_cast<std::ptrdiff_t>(start));
                    return true;
                }
                if (end - start == order_.size()) {
                    return false;
                }
            }
        }
        return false;
    }

    const Job& job_;
    const Tasks& tasks_;
    std::vector<TaskId>& order_;
    IdVector<TaskId, std::uint32_t> places_;
    std::vector<Bytes> live_;
    Budget budget_;
};

} // namespace

Schedule schedule_for_memory(const Job& job, const Tasks& tasks) {
    Schedule schedule = schedule_as_declared(job, tasks);
    PeakShaver(job, tasks, schedule.order).run();
    if (tasks.size() > widest) {
        // No stretch can carry a task across a long frame, but its level can.
        std::vector<TaskId> other = schedule_by_levels(job, tasks).order;
        PeakShaver(job, tasks, other).run();
        if (peak_bytes(job, tasks, other) < peak_bytes(job, tasks, schedule.order)) {
            schedule.order = std::move(other);
        }
    }
    schedule.overlaps_until.resize(tasks.size());
    std::iota(schedule.overlaps_until.begin(), schedule.overlaps_until.end(), 0);
    return schedule;
}

} // namespace fgsim::compiler
