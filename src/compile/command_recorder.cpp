#include "compile/command_recorder.hpp"

#include <algorithm>
#include <tuple>

namespace fgsim::compiler {
namespace {

using Barriers = std::vector<const CellBarrier*>;

/// One queue's list. The latest batch stays open, with the commands after it held back, so that more can join it.
class Recorder {
public:
    Recorder(const Job& job, const Steps& steps, const Memory& memory) : job_(job), steps_(steps), memory_(memory) {}

    void add(Command command, const CommandReason& reason = {}) { held_.emplace_back(std::move(command), reason); }

    void wait(const Wait& wait, const CommandReason& reason) {
        // No barrier moves above a wait, as it may be what the wait is for.
        close_batch();
        add({wait}, reason);
    }

    /// These stand before `step`, unless every one of them can join the open batch or be split.
    void barriers_before(StepId step, const Barriers& barriers) {
        const bool may_move = steps_[step].task.valid() && step < deadline_;
        staying_.clear();
        std::ranges::copy_if(barriers, std::back_inserter(staying_),
                             [this](const CellBarrier* barrier) { return !can_join(*barrier); });
        if (may_move && (staying_.empty() || split(staying_))) {
            std::ranges::copy_if(barriers, std::back_inserter(batch_),
                                 [this](const CellBarrier* barrier) { return can_join(*barrier); });
        } else {
            open_batch(step.index());
            batch_.insert(batch_.end(), barriers.begin(), barriers.end());
        }
        if (job_.device.costs.split_barrier && steps_[step].task.valid()) {
            gaps_.push_back({step, held_.size()});
        }
    }

    /// It is held until the next batch, the next signal or the pass that needs it.
    void barrier_after(const CellBarrier& barrier) {
        pending_.push_back(&barrier);
        if (barrier.before.valid()) {
            deadline_ = std::min(deadline_, steps_.at(barrier.before));
        }
    }

    void barriers_inside(const Barriers& barriers) {
        if (!barriers.empty()) {
            write(barriers, held_);
        }
    }

    void signal(StepId step, std::uint64_t value) {
        if (!pending_.empty()) {
            open_batch(through(step));
        }
        add({Signal{value}});
        last_signal_ = through(step) + 1;
    }

    void reserve(std::size_t commands) {
        commands_.reserve(commands);
        reasons_.reserve(commands);
    }

    void finish(std::vector<Command>& commands, std::vector<CommandReason>& reasons) {
        open_batch(0);
        close_batch();
        commands = std::move(commands_);
        reasons = std::move(reasons_);
    }

private:
    using Entries = std::vector<std::pair<Command, CommandReason>>;

    /// The place before a task among the held commands, and the split barriers that begin there.
    struct Gap {
        StepId step;
        std::size_t index = 0;
        Entries beginnings;
    };

    Progress earliest(const CellBarrier& barrier) const {
        const ResourceId id = barrier.reason.resource;
        const Progress free = barrier.after.valid() ? through(steps_.at(barrier.after)) : memory_.tenancies[id].vacated;
        // The next frame may wait for this barrier alone, and would then wait for a later signal than it needs.
        return is_transient(job_.frame.resources[id]) ? free : std::max(free, last_signal_);
    }

    bool can_join(const CellBarrier& barrier) const { return !batch_.empty() && earliest(barrier) <= batch_follows_; }

    /// Begins each as early as it may, and ends it here. False, with nothing done, if one cannot or it would not pay.
    bool split(const Barriers& barriers) {
        const DeviceCosts& costs = job_.device.costs;
        if (!costs.split_barrier ||
            (2 * *costs.split_barrier - costs.barrier) * std::ssize(barriers) >= costs.barrier_batch) {
            return false;
        }
        std::map<Gap*, Barriers> by_gap;
        for (const CellBarrier* barrier : barriers) {
            const auto gap =
                std::ranges::lower_bound(gaps_, std::max(earliest(*barrier), last_signal_ - std::min(last_signal_, 1U)),
                                         {}, [](const Gap& each) { return each.step.index(); });
            if (gap == gaps_.end() || barrier->hop != 0) {
                return false;
            }
            by_gap[&*gap].push_back(barrier);
        }
        for (const auto& [gap, group] : by_gap) {
            const std::size_t first = held_.size();
            write(group, held_);
            for (auto& end : std::span(held_).subspan(first)) {
                std::get<Barrier>(gap->beginnings.emplace_back(end).first.action).split = Split::Begin;
                std::get<Barrier>(end.first.action).split = Split::End;
            }
        }
        return true;
    }

    void open_batch(Progress follows) {
        if (!held_.empty()) {
            close_batch();
        }
        batch_.insert(batch_.end(), pending_.begin(), pending_.end());
        pending_.clear();
        batch_follows_ = follows;
        deadline_ = {};
    }

    void commit(std::span<Entries::value_type> entries) {
        for (auto& [command, reason] : entries) {
            commands_.push_back(std::move(command));
            reasons_.push_back(reason);
        }
    }

    void close_batch() {
        const std::size_t count = held_.size();
        write(batch_, held_);
        batch_.clear();
        commit(std::span(held_).subspan(count));
        std::size_t next = 0;
        for (Gap& gap : gaps_) {
            commit(std::span(held_).subspan(next, gap.index - next));
            commit(gap.beginnings);
            next = gap.index;
        }
        commit(std::span(held_).subspan(next, count - next));
        held_.clear();
        gaps_.clear();
    }

    void write(const Barriers& barriers, Entries& out) {
        const auto key = [](const CellBarrier* each) {
            // The two halves of a transfer must name the same range, so only cells that travel together may join.
            const auto journey =
                each->hop != 0 ? std::pair(each->after, each->before) : std::pair<Position, Position>();
            return std::tuple(each->hop, each->reason.resource, each->previous, each->from, each->to, each->release,
                              each->acquire, journey, each->is_discard);
        };
        sorted_ = barriers;
        std::ranges::sort(sorted_, {}, [&](const CellBarrier* each) { return std::pair(key(each), each->cell); });
        for (auto next = sorted_.begin(); next != sorted_.end();) {
            const CellBarrier& first = **next;
            const ResourceId id = first.reason.resource;
            boxes_.clear();
            for (; next != sorted_.end() && key(*next) == key(&first); ++next) {
                boxes_.push_back(job_.analysis.flow.partition.box(id, (*next)->cell));
            }
            coalesce(boxes_);
            for (const SubresourceBox& box : boxes_) {
                const Subresources range = range_of(job_.frame.resources[id], box);
                out.emplace_back(first.is_discard ? Command{Discard{id, range, first.previous}}
                                                  : Command{Barrier{.resource = id,
                                                                    .from = first.from,
                                                                    .to = first.to,
                                                                    .range = range,
                                                                    .previous = first.previous,
                                                                    .release = first.release,
                                                                    .acquire = first.acquire}},
                                 first.reason);
            }
        }
    }

    const Job& job_;
    const Steps& steps_;
    const Memory& memory_;
    std::vector<Command> commands_;
    std::vector<CommandReason> reasons_;
    Barriers batch_;
    Progress batch_follows_ = 0;
    Progress last_signal_ = 0;
    Entries held_;
    Barriers pending_;
    StepId deadline_;
    std::vector<Gap> gaps_;
    Barriers staying_;
    Barriers sorted_;
    std::vector<SubresourceBox> boxes_;
};

template <class Value, class Key>
JaggedArray<StepId, const Value*> by_step(const Steps& steps, const std::vector<Value>& values, Key key) {
    return JaggedArray<StepId, const Value*>::gather(steps.size(), [&](auto add) {
        for (const Value& value : values) {
            add(key(value), &value);
        }
    });
}

/// The value that each step signals, or 0.
IdVector<StepId, std::uint64_t> number_signals(const Job& job, const Steps& steps, const std::vector<Ordering>& waits) {
    IdVector<StepId, std::uint64_t> values(steps.size());
    for (const Ordering& wait : waits) {
        values[wait.earlier] = 1;
    }
    IdVector<QueueId, std::uint64_t> counts(job.device.queues.size());
    for (const StepId step : steps.ids()) {
        if (values[step] != 0) {
            values[step] = ++counts[steps[step].queue];
        }
    }
    return values;
}

void record_task(Recorder& recorder, std::span<const PassId> passes, std::span<const CellBarrier* const> barriers) {
    // By the pass that they stand before; with none, they follow the last.
    std::map<PassId, Barriers> inside;
    for (const CellBarrier* barrier : barriers) {
        if (barrier->spot.kind == Spot::Kind::Inside) {
            inside[barrier->reason.later].push_back(barrier);
        } else if (barrier->spot.kind == Spot::Kind::After) {
            recorder.barrier_after(*barrier);
        }
    }
    for (const PassId pass : passes) {
        if (const auto found = inside.find(pass); found != inside.end()) {
            recorder.barriers_inside(found->second);
        }
        recorder.add({RunPass{pass, pass != passes.front()}});
    }
    if (const auto last = inside.find(PassId()); last != inside.end()) {
        recorder.barriers_inside(last->second);
    }
}

} // namespace

CommandLists record_commands(const Job& job, const Tasks& tasks, const Steps& steps,
                             const std::vector<CellBarrier>& barriers, const std::vector<Ordering>& waits,
                             const Memory& memory) {
    const auto barriers_at =
        by_step(steps, barriers, [&](const CellBarrier& barrier) { return steps.at(barrier.spot); });
    const auto waits_at = by_step(steps, waits, [](const Ordering& wait) { return wait.later; });
    const auto signals = number_signals(job, steps, waits);

    IdVector<QueueId, Recorder> recorders(job.device.queues.size(), Recorder(job, steps, memory));
    recorders[main_queue(job.device)].reserve(barriers.size() + tasks.passes.total() + 2 * waits.size());
    Barriers leading;
    for (const StepId step : steps.ids()) {
        Recorder& recorder = recorders[steps[step].queue];
        for (const Ordering* wait : waits_at[step]) {
            recorder.wait({steps[wait->earlier].queue, signals[wait->earlier], wait->frames != 0}, wait->reason);
        }
        leading.clear();
        std::ranges::copy_if(barriers_at[step], std::back_inserter(leading), [](const CellBarrier* barrier) {
            return barrier->spot.is_alone() || barrier->spot.kind == Spot::Kind::Before;
        });
        recorder.barriers_before(step, leading);
        if (steps[step].task.valid()) {
            record_task(recorder, tasks.passes[steps[step].task], barriers_at[step]);
        }
        if (signals[step] != 0) {
            recorder.signal(step, signals[step]);
        }
    }

    CommandLists lists;
    lists.commands.resize(recorders.size());
    lists.reasons.resize(recorders.size());
    for (const QueueId queue : recorders.ids()) {
        recorders[queue].finish(lists.commands[queue], lists.reasons[queue]);
    }
    return lists;
}

} // namespace fgsim::compiler
