#pragma once

#include "compile/fences/vector_clocks.hpp"

namespace fgsim::compiler {

/// Vector clocks for a frame that repeats without end, under waits that reach back any number of frames.
/// periodic_clocks.cpp describes the method.
class PeriodicClocks {
public:
    PeriodicClocks(const Steps& steps, std::size_t queues, const std::vector<Ordering>& waits);

    bool guarantees(const Ordering& ordering) const;
    /// Visits the steps in order, and adds a wait for each of their `required` orderings that is not yet guaranteed.
    /// Returns those waits.
    std::vector<Ordering> add_waits(const JaggedArray<StepId, Ordering>& required);

private:
    /// A timestamp that is less by the number of steps for each frame that it lies in the past.
    using Time = std::int64_t;

    Time time_ago(Time time, std::uint32_t frames) const { return time - frames * static_cast<Time>(steps_->size()); }
    std::size_t index(StepId step, QueueId queue) const { return step.index() * queues_ + queue.index(); }
    void raise(StepId step, QueueId queue, Time time);
    void inherit(StepId step, StepId source, std::uint32_t frames);
    void apply(const Ordering& wait);
    void update(StepId step);

    const Steps* steps_;
    std::size_t queues_;
    JaggedArray<StepId, Ordering> waits_;
    /// The step before each step on its queue. For a queue's first step, that is its last step in the previous frame.
    IdVector<StepId, StepId> predecessors_;
    std::vector<Time> clocks_;
    bool changed_ = true;
};

} // namespace fgsim::compiler
