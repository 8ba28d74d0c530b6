#include <utility>

#include "rhi/subresource.hpp"

namespace fgsim::rhi {

using Kind = Event::Kind;

void Subresource::order(const Touch& touch) {
    order_pair(last_write_, touch);
    if (!touch.writes) {
        last_reads_[program_->queue(touch.moment.command).index()] = touch;
        return;
    }
    for (Touch& read : std::span(last_reads_).first(program_->device.queues.size())) {
        order_pair(std::exchange(read, {}), touch);
    }
    last_write_ = touch;
}

void Subresource::order_pair(const Touch& earlier, const Touch& later) {
    if (!earlier.moment.valid() || earlier.moment == later.moment) {
        return;
    }
    const Recorded& first = (*program_)[earlier.moment.command];
    const Recorded& second = (*program_)[later.moment.command];
    const bool same_queue = first.queue == second.queue;
    const bool same_render_pass = earlier.attachment && later.attachment &&
                                  earlier.moment.frame == later.moment.frame && first.render_pass == second.render_pass;
    if (same_queue && (earlier.kind == Kind::Barrier || later.kind != Kind::Pass || same_render_pass)) {
        return;
    }
    if (timeline_->fenced(earlier.moment, later.moment)) {
        seen_->fenced.emplace_back(earlier.moment, later.moment);
        return;
    }
    const bool transfer =
        earlier.moment == open_half_ && event_->kind == Kind::Barrier && event_->barrier->acquire.valid();
    Finding& finding =
        report(same_queue ? Fault::Hazard : (transfer ? Fault::UnfencedTransfer : Fault::Race), earlier.moment);
    finding.writes = later.writes;
    finding.other_writes = earlier.writes;
    if (same_queue) {
        // The barrier that mends this one also orders the readers that follow.
        last_write_.kind = Kind::Barrier;
    }
}

} // namespace fgsim::rhi
