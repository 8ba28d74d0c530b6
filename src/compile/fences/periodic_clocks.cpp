// Answers whether a step follows a step of any earlier frame, which resources with `copies` need to know.
//
// Every frame runs the same steps, so one vector clock for each step serves all frames if its entries are relative to
// the step's own frame. With S steps, the end of step s, f frames ago, has the time s + 1 - f * S. A step's clock
// depends on later steps of earlier frames, so the clocks are found by fixed-point iteration.
//
// Example, with S = 2: the host writes a buffer with two copies, and graphics reads it.
//
//     step       queue      waits for              clock (graphics, host)
//     0 Update   host       Draw, two frames ago   (-2, -3)
//     1 Draw     graphics   Update                 (-2, 1)
//
// The entry -2 says that Draw of two frames ago has finished, and that last frame's Draw, at time 0, may still run.

#include "compile/fences/periodic_clocks.hpp"

#include <limits>
#include <utility>

namespace fgsim::compiler {

PeriodicClocks::PeriodicClocks(const Steps& steps, std::size_t queues, const std::vector<Ordering>& waits)
    : steps_(&steps), queues_(queues), predecessors_(steps.size()),
      clocks_(steps.size() * queues, std::numeric_limits<Time>::min() / 2) {
    waits_ = JaggedArray<StepId, Ordering>::gather(steps.size(), [&](auto add) {
        for (const Ordering& wait : waits) {
            add(wait.later, wait);
        }
    });
    IdVector<QueueId, StepId> latest(queues);
    for (int frame = 0; frame < 2; ++frame) {
        for (const StepId step : steps.ids()) {
            predecessors_[step] = std::exchange(latest[steps[step].queue], step);
        }
    }
    while (std::exchange(changed_, false)) {
        for (const StepId step : steps.ids()) {
            update(step);
        }
    }
}

void PeriodicClocks::raise(StepId step, QueueId queue, Time time) {
    if (Time& known = clocks_[index(step, queue)]; time > known) {
        known = time;
        changed_ = true;
    }
}

void PeriodicClocks::inherit(StepId step, StepId source, std::uint32_t frames) {
    for (std::size_t queue = 0; queue < queues_; ++queue) {
        raise(step, QueueId(queue), time_ago(clocks_[index(source, QueueId(queue))], frames));
    }
}

void PeriodicClocks::apply(const Ordering& wait) {
    inherit(wait.later, wait.earlier, wait.frames);
    raise(wait.later, (*steps_)[wait.earlier].queue, time_ago(timestamp_after(wait.earlier), wait.frames));
}

void PeriodicClocks::update(StepId step) {
    inherit(step, predecessors_[step], predecessors_[step] < step ? 0 : 1);
    for (const Ordering& wait : waits_[step]) {
        apply(wait);
    }
}

bool PeriodicClocks::guarantees(const Ordering& ordering) const {
    return clocks_[index(ordering.later, (*steps_)[ordering.earlier].queue)] >=
           time_ago(timestamp_after(ordering.earlier), ordering.frames);
}

std::vector<Ordering> PeriodicClocks::add_waits(const JaggedArray<StepId, Ordering>& required) {
    std::vector<Ordering> added;
    for (const StepId step : steps_->ids()) {
        update(step);
        for (const Ordering& ordering : required[step]) {
            if (!guarantees(ordering)) {
                added.push_back(ordering);
                apply(ordering);
            }
        }
    }
    return added;
}

} // namespace fgsim::compiler
