#pragma once

#include <map>

#include "compile/scheduling/schedule.hpp"
#include "model/command_reason.hpp"

namespace fgsim::compiler {

/// A stretch of one queue with no fence inside: a task with the barriers around it, or barriers that stand alone
/// because the queues that need them cannot do them. Ids rise along the schedule.
using StepId = Id<struct StepTag>;
/// An index into `Schedule::order`.
using Position = Id<struct PositionTag>;

/// Where a barrier goes, before the steps have their ids.
struct Spot {
    enum class Kind : std::uint8_t { FrameStart, AloneBefore, Before, Inside, After, AloneAfter, FrameEnd };
    Position position;
    Kind kind = Kind::Before;
    QueueId queue;

    bool is_alone() const { return kind != Kind::Before && kind != Kind::Inside && kind != Kind::After; }
    auto operator<=>(const Spot&) const = default;
};

struct Step {
    QueueId queue;
    /// Invalid for barriers that stand alone.
    TaskId task;
};

class Steps {
public:
    /// `alone` holds the spots, in any order and with repeats, at which barriers stand alone.
    Steps(const Schedule& schedule, const std::vector<Spot>& alone);

    const Step& operator[](StepId id) const { return steps_[id]; }
    StepId at(const Spot& spot) const { return spot.is_alone() ? alone_.at(spot) : at(spot.position); }
    StepId at(Position position) const { return of_position_[position]; }
    std::size_t size() const { return steps_.size(); }
    IdRange<StepId> ids() const { return steps_.ids(); }

private:
    IdVector<StepId, Step> steps_;
    IdVector<Position, StepId> of_position_;
    std::map<Spot, StepId> alone_;
};

/// A number of steps from the start of the schedule: those with a lower id are done. One for each queue makes a clock.
using Progress = std::uint32_t;
inline Progress through(StepId step) {
    return step.index() + 1;
}

/// A clock for each key.
template <class Key>
class Clocks {
public:
    Clocks() = default;
    Clocks(std::size_t keys, std::size_t queues, Progress start = 0) : queues_(queues), values_(keys * queues, start) {}

    std::span<Progress> operator[](Key key) { return {values_.data() + key.index() * queues_, queues_}; }
    std::span<const Progress> operator[](Key key) const { return {values_.data() + key.index() * queues_, queues_}; }
    Progress& operator()(Key key, QueueId queue) { return values_[key.index() * queues_ + queue.index()]; }
    Progress operator()(Key key, QueueId queue) const { return values_[key.index() * queues_ + queue.index()]; }

private:
    std::size_t queues_ = 0;
    std::vector<Progress> values_;
};

/// `later` must not start until `earlier`, so many frames before, is done.
struct Ordering {
    StepId earlier;
    StepId later;
    std::uint32_t frames = 0;
    CommandReason reason;
};

} // namespace fgsim::compiler
