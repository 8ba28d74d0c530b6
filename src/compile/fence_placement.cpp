#include "compile/fence_placement.hpp"

#include <algorithm>

namespace fgsim::compiler {
namespace {

void join(std::span<Progress> into, std::span<const Progress> other) {
    std::ranges::transform(into, other, into.begin(),
                           [](Progress left, Progress right) { return std::max(left, right); });
}

/// For each step, latest first: a wait on a late step often covers the earlier ones, and never the other way round.
JaggedArray<StepId, Ordering> by_later_step(std::size_t steps, const std::vector<Ordering>& orderings, bool crossing) {
    auto lists = JaggedArray<StepId, Ordering>::gather(steps, [&](auto add) {
        for (const Ordering& ordering : orderings) {
            if ((ordering.frames != 0) == crossing) {
                add(ordering.later, ordering);
            }
        }
    });
    for (const StepId step : lists.ids()) {
        std::ranges::sort(lists[step], {}, [](const Ordering& each) {
            return std::tuple(~each.earlier.index(), each.frames, each.reason.why, each.reason.resource,
                              each.reason.earlier, each.reason.later);
        });
    }
    return lists;
}

} // namespace

Fences::Fences(const Steps& steps, std::size_t queues, const std::vector<Ordering>& orderings)
    : steps_(&steps), queues_(queues), this_frame_(steps.size(), queues), final_steps_(queues) {
    const auto wanted = by_later_step(steps.size(), orderings, false);
    for (const StepId step : steps.ids()) {
        if (const StepId before = std::exchange(final_steps_[steps[step].queue], step); before.valid()) {
            join(this_frame_[step], this_frame_[before]);
        }
        for (const Ordering& ordering : wanted[step]) {
            if (!orders(ordering)) {
                within_.push(ordering);
                join(this_frame_[step], this_frame_[ordering.earlier]);
                this_frame_(step, steps[ordering.earlier].queue) = through(ordering.earlier);
            }
        }
        within_.close();
    }
}

void Fences::trace_last_frame(const JaggedArray<StepId, Ordering>& wanted) {
    last_frame_ = Clocks<StepId>(steps_->size(), queues_);
    crossings_.clear();
    IdVector<QueueId, StepId> latest(queues_);
    for (const StepId step : steps_->ids()) {
        const QueueId queue = (*steps_)[step].queue;
        const StepId before = std::exchange(latest[queue], step);
        join(last_frame_[step], before.valid() ? last_frame_[before] : this_frame_[final_steps_[queue]]);
        for (const Ordering& wait : within_[step]) {
            // A signal follows all that its queue did in the frame before.
            const QueueId other = (*steps_)[wait.earlier].queue;
            join(last_frame_[step], last_frame_[wait.earlier]);
            last_frame_(step, other) = through(final_steps_[other]);
        }
        for (Ordering ordering : wanted[step]) {
            ordering.frames = 1;
            if (!orders(ordering)) {
                crossings_.push_back(ordering);
                join(last_frame_[step], this_frame_[ordering.earlier]);
                last_frame_(step, (*steps_)[ordering.earlier].queue) = through(ordering.earlier);
            }
        }
    }
}

void Fences::add_frame_crossings(const std::vector<Ordering>& orderings) {
    trace_last_frame(by_later_step(steps_->size(), orderings, true));
    if (std::ranges::any_of(orderings, [](const Ordering& ordering) { return ordering.frames > 1; })) {
        drop_spare_crossings(orderings);
    }
}

/// A history copy that the next frame leaves alone has a frame to spare, which a wait cannot express but may not need.
void Fences::drop_spare_crossings(const std::vector<Ordering>& needed) {
    constexpr std::size_t max_work = 20'000'000;
    const std::size_t max_tries = max_work / (steps_->size() + needed.size());
    for (std::size_t index = 0, tries = 0; index < crossings_.size() && tries < max_tries; ++tries) {
        const std::vector<Ordering> all = crossings_;
        std::vector<Ordering> fewer = all;
        fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(index));
        trace_last_frame(by_later_step(steps_->size(), fewer, true));
        if (!std::ranges::all_of(needed, [this](const Ordering& ordering) { return orders(ordering); })) {
            trace_last_frame(by_later_step(steps_->size(), all, true));
            ++index;
        }
    }
}

bool Fences::is_two_frames_apart(const Ordering& ordering) const {
    const QueueId source = (*steps_)[ordering.earlier].queue;
    const auto knows = [&](StepId step) { return last_frame_(step, source) >= through(ordering.earlier); };
    for (const QueueId queue : final_steps_.ids()) {
        const Progress progress = last_frame_(ordering.later, queue);
        if (progress != 0 && (queue == source || knows(StepId(progress - 1)))) {
            return true;
        }
    }
    return knows(final_steps_[(*steps_)[ordering.later].queue]);
}

bool Fences::orders(const Ordering& ordering) const {
    if (ordering.frames > 1) {
        return is_two_frames_apart(ordering);
    }
    const Clocks<StepId>& clocks = ordering.frames == 0 ? this_frame_ : last_frame_;
    return clocks(ordering.later, (*steps_)[ordering.earlier].queue) >= through(ordering.earlier);
}

std::vector<Ordering> Fences::waits() const {
    std::vector<Ordering> result = crossings_;
    for (const StepId step : within_.ids()) {
        result.insert(result.end(), within_[step].begin(), within_[step].end());
    }
    return result;
}

} // namespace fgsim::compiler
