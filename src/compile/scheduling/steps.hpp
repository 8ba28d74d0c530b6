#pragma once

#include <map>

#include "compile/scheduling/schedule.hpp"

namespace fgsim::compiler {

/// A step is the unit that fences order: a queue can wait only before a step and signal only after one. It is either a
/// task with the barriers around it, or a standalone group of barriers. Ids increase along the schedule.
using StepId = Id<struct StepTag>;
/// An index into `Schedule::order`.
using Position = Id<struct PositionTag>;

/// `Before`, `Inside` and `After` belong to the task's own step. The other kinds are standalone: they form a step of
/// their own, because the barrier runs on another queue than the task, must be ordered against several queues, or is at
/// the start or end of the frame.
enum class PointKind : std::uint8_t { FrameStart, StandaloneBefore, Before, Inside, After, StandaloneAfter, FrameEnd };

/// Where a barrier goes: on `queue`, relative to the task at `position`. Points sort in execution order.
struct BarrierPoint {
    Position position;
    PointKind kind = PointKind::Before;
    QueueId queue;

    bool is_standalone() const {
        return kind != PointKind::Before && kind != PointKind::Inside && kind != PointKind::After;
    }
    auto operator<=>(const BarrierPoint&) const = default;
};

struct Step {
    QueueId queue;
    /// Invalid for a step of standalone barriers.
    TaskId task;
};

/// The tasks of a schedule and the standalone barriers between them, numbered in one sequence across all queues.
class Steps {
public:
    /// `standalone` lists the points of the standalone barriers, in any order and with duplicates allowed.
    Steps(const Schedule& schedule, const std::vector<BarrierPoint>& standalone);

    const Step& operator[](StepId id) const { return steps_[id]; }
    StepId at(const BarrierPoint& point) const {
        return point.is_standalone() ? standalone_.at(point) : at(point.position);
    }
    StepId at(Position position) const { return of_position_[position]; }
    std::size_t size() const { return steps_.size(); }
    IdRange<StepId> ids() const { return steps_.ids(); }

private:
    IdVector<StepId, Step> steps_;
    IdVector<Position, StepId> of_position_;
    std::map<BarrierPoint, StepId> standalone_;
};

inline Steps::Steps(const Schedule& schedule, const std::vector<BarrierPoint>& standalone) {
    for (const BarrierPoint& point : standalone) {
        standalone_.emplace(point, StepId());
    }
    auto next = standalone_.begin();
    const auto add_standalone_before = [&](const BarrierPoint& limit) {
        for (; next != standalone_.end() && next->first < limit; ++next) {
            next->second = steps_.add({next->first.queue, {}});
        }
    };
    for (const TaskId task : schedule.order) {
        add_standalone_before({Position(of_position_.size()), PointKind::Before});
        of_position_.add(steps_.add({schedule.queues[task], task}));
    }
    add_standalone_before({Position(), PointKind::FrameEnd, QueueId()});
}

} // namespace fgsim::compiler
