#include <utility>

#include "model/queues.hpp"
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
    const CommandInstance opened = std::exchange(open_half_, {});
    const Barrier& first = *indexed_->as<Barrier>(opened.command);
    const bool split = first.split == Split::Begin;
    if (!second_half) {
        // A barrier from `undefined` may follow a release in place of the acquire, because discarded contents need no
        // owner.
        if (split || barrier == nullptr || barrier->from != State::Undefined) {
            report(split ? PlanFault::SplitInterrupted : PlanFault::NotAcquired, opened).neighbor = event_->neighbor;
            interrupted_half_ = opened;
            state_before_guess_ = first.from;
            last_access_ = event_->instance;
        }
        return false;
    }
    const QueueId here = indexed_->queue(event_->instance.command);
    const QueueId there = indexed_->queue(opened.command);
    const bool paired =
        split ? barrier->split == Split::End && here == there : barrier->acquire == there && first.release == here;
    if (!paired || first.from != barrier->from || first.to != barrier->to ||
        (!split && box_of(*resource_, first.range) != box_of(*resource_, barrier->range))) {
        report(split ? PlanFault::SplitMismatch : PlanFault::TransferMismatch, opened);
    } else if (evicted_at_.valid()) {
        report_state(PlanFault::BarrierState, barrier->from);
    }
    return true;
}

void Subresource::check_lone_half(const Barrier& barrier) {
    // An acquire in the first frame may pair with a release in the frame before, which is not simulated. The second
    // frame shows whether that release exists.
    const bool released_last_frame =
        indexed_->repeats() && event_->instance.frame == 0 && !last_access_.valid() && frames_overlap(*resource_);
    if (barrier.split == Split::End) {
        report(PlanFault::SplitNotBegun);
    } else if (barrier.acquire.valid() && (!released_last_frame || state_ == State::Undefined)) {
        report(PlanFault::NotReleased, last_access_);
    } else if (barrier.acquire.valid() && state_ == barrier.to) {
        state_ = barrier.from;
    }
}

void Subresource::follow_owner() {
    if (resource_->sharing == Sharing::Exclusive && last_access_.valid() &&
        indexed_->queue_kind(last_access_.command) != QueueKind::Host &&
        !same_family(indexed_->device, indexed_->queue(last_access_.command),
                     indexed_->queue(event_->instance.command))) {
        lose_contents(ContentsLoss::CrossedQueues);
    }
}

} // namespace fgsim::rhi
