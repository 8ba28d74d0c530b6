#include <utility>

#include "rhi/subresource.hpp"

namespace fgsim::rhi {

bool Subresource::in_one_render_pass(const AccessRecord& earlier, const AccessRecord& later) const {
    return earlier.attachment && later.attachment && earlier.instance.frame == later.instance.frame &&
           (*indexed_)[earlier.instance.command].render_pass == (*indexed_)[later.instance.command].render_pass;
}

void Subresource::order(const AccessRecord& access) {
    order_pair(last_write_, access);
    if (!access.writes) {
        AccessRecord& read = last_reads_[indexed_->queue(access.instance.command).index()];
        if (access.attachment && !in_one_render_pass(read, access)) {
            read_before_render_pass_ = read;
        }
        AccessRecord& plain = last_plain_reads_[indexed_->queue(access.instance.command).index()];
        if (!access.overlap || !read.instance.valid()) {
            plain = access.overlap ? AccessRecord() : access;
        }
        read = access;
        return;
    }
    for (AccessRecord& read : std::span(last_reads_).first(indexed_->device.queues.size())) {
        // A read in the write's own render pass needs no barrier, so it cannot stand for the reads before it.
        order_pair(in_one_render_pass(read, access) ? read_before_render_pass_ : read, access);
        // Nor can a read that may overlap the write.
        if (read.overlap && access.overlap &&
            indexed_->queue(read.instance.command) == indexed_->queue(access.instance.command)) {
            order_pair(last_plain_reads_[indexed_->queue(read.instance.command).index()], access);
        }
        read = {};
    }
    last_write_ = access;
}

/// Reports a hazard (on one queue) or a race (between queues) unless something orders the two conflicting accesses.
void Subresource::order_pair(const AccessRecord& earlier, const AccessRecord& later) {
    if (!earlier.instance.valid() || earlier.instance == later.instance) {
        return;
    }
    const IndexedCommand& first = (*indexed_)[earlier.instance.command];
    const IndexedCommand& second = (*indexed_)[later.instance.command];
    const bool same_queue = first.queue == second.queue;
    if (same_queue && (earlier.kind == CellEventKind::Barrier || later.kind != CellEventKind::Pass ||
                       in_one_render_pass(earlier, later) || (earlier.overlap && later.overlap) ||
                       indexed_->queue_kind(later.instance.command) == QueueKind::Host)) {
        return;
    }
    if (happens_before_->fenced(earlier.instance, later.instance)) {
        seen_->fenced.emplace_back(earlier.instance, later.instance);
        return;
    }
    const bool transfer =
        earlier.instance == open_half_ && event_->kind == CellEventKind::Barrier && event_->barrier->acquire.valid();
    Finding& finding = report(
        same_queue ? PlanFault::Hazard : (transfer ? PlanFault::UnfencedTransfer : PlanFault::Race), earlier.instance);
    finding.writes = later.writes;
    finding.other_writes = earlier.writes;
    if (same_queue) {
        // Assume the barrier that would fix this hazard, because it would also order the readers that follow.
        last_write_.kind = CellEventKind::Barrier;
    }
}

} // namespace fgsim::rhi
