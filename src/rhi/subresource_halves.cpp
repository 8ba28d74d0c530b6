#include <utility>

#include "rhi/subresource.hpp"

namespace fgsim::rhi {

bool Subresource::close_half(const Barrier* barrier) {
    const bool second_half = barrier != nullptr && (barrier->split == Split::End || barrier->acquire.valid());
    if (second_half && !open_half_.valid()) {
        return std::exchange(interrupted_half_, {}).valid();
    }
    if (!open_half_.valid()) {
        return false;
    }
    const Moment opened = std::exchange(open_half_, {});
    const Barrier& first = *program_->as<Barrier>(opened.command);
    const bool split = first.split == Split::Begin;
    if (!second_half) {
        // Contents that are given up need no owner.
        if (split || barrier == nullptr || barrier->from != State::Undefined) {
            report(split ? Fault::SplitInterrupted : Fault::NotAcquired, opened).neighbor = event_->neighbor;
            interrupted_half_ = opened;
            state_before_guess_ = first.from;
            last_touch_ = event_->moment;
        }
        return false;
    }
    const QueueId here = program_->queue(event_->moment.command);
    const QueueId there = program_->queue(opened.command);
    const bool paired =
        split ? barrier->split == Split::End && here == there : barrier->acquire == there && first.release == here;
    if (!paired || first.from != barrier->from || first.to != barrier->to ||
        (!split && box_of(*resource_, first.range) != box_of(*resource_, barrier->range))) {
        report(split ? Fault::SplitMismatch : Fault::TransferMismatch, opened);
    } else if (evicted_at_.valid()) {
        report_state(Fault::BarrierState, barrier->from);
    }
    return true;
}

void Subresource::check_lone_half(const Barrier& barrier) {
    // The first frame has no frame before it to release anything. The second shows whether one does.
    const bool handed_in = event_->moment.frame == 0 && !last_touch_.valid() && frames_overlap();
    if (barrier.split == Split::End) {
        report(Fault::SplitNotBegun);
    } else if (barrier.acquire.valid() && (!handed_in || state_ == State::Undefined)) {
        report(Fault::NotReleased, last_touch_);
    } else if (barrier.acquire.valid() && state_ == barrier.to) {
        state_ = barrier.from;
    }
}

void Subresource::follow_owner() {
    if (resource_->sharing == Sharing::Exclusive && last_touch_.valid() &&
        program_->queue(last_touch_.command) != program_->queue(event_->moment.command)) {
        lose_contents(Loss::CrossedQueues);
    }
}

} // namespace fgsim::rhi
