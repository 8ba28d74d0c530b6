#pragma once

#include "compile/steps.hpp"

namespace fgsim::compiler {

/// The fewest waits that give a set of orderings, and what each step knows to be done because of them.
class Fences {
public:
    /// Takes the orderings within one frame.
    Fences(const Steps& steps, std::size_t queues, const std::vector<Ordering>& orderings);
    /// Takes those that reach into a later frame. They change nothing within one.
    void add_frame_crossings(const std::vector<Ordering>& orderings);

    /// How far each queue is, in this frame, when `step` starts. Its own queue counts only as far as a fence says.
    std::span<const Progress> done_before(StepId step) const { return this_frame_[step]; }
    bool orders(const Ordering& ordering) const;
    /// Each makes `later` wait for a signal after `earlier`, in this frame or the one before.
    std::vector<Ordering> waits() const;

private:
    bool is_two_frames_apart(const Ordering& ordering) const;
    void trace_last_frame(const JaggedArray<StepId, Ordering>& wanted);
    void drop_spare_crossings(const std::vector<Ordering>& needed);

    const Steps* steps_;
    std::size_t queues_;
    Clocks<StepId> this_frame_;
    Clocks<StepId> last_frame_;
    IdVector<QueueId, StepId> final_steps_;
    JaggedArray<StepId, Ordering> within_;
    std::vector<Ordering> crossings_;
};

} // namespace fgsim::compiler
