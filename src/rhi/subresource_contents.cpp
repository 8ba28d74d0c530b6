#include <utility>

#include "rhi/subresource.hpp"

namespace fgsim::rhi {

ContentsVersion Subresource::expected_by(const CellEvent& event) const {
    if (!event.previous) {
        return {event.use->source, event.instance.frame};
    }
    return event.instance.frame == 0 ? ContentsVersion{} : ContentsVersion{event.use->source, event.instance.frame - 1};
}

void Subresource::check_contents(ContentsVersion expected) {
    if (contents_ == expected) {
        return;
    }
    const bool crossed = !contents_ && loss_ == Loss::CrossedQueues;
    Finding& finding = report(crossed ? PlanFault::NotTransferred : PlanFault::WrongContents,
                              crossed ? lost_from_ : CommandInstance());
    finding.cause = contents_set_by_;
    finding.neighbor = loss_ == Loss::Evicted ? evicted_by_ : ResourceId();
    finding.held = contents_;
    finding.expected = expected;
    finding.found = contents_ ? state_ : state_at_loss_;
    const CommandInstance write{expected.frame,
                                expected.writer.valid() ? indexed_->run_of(expected.writer) : CommandId()};
    finding.written =
        contents_set_by_.valid() &&
        (!expected.writer.valid() || (write.valid() && !happens_before_->sorts_before(contents_set_by_, write)));
}

void Subresource::lose_contents(Loss loss) {
    if (!contents_) {
        return;
    }
    lost_contents_ = *std::exchange(contents_, std::nullopt);
    contents_set_by_ = event_->instance;
    loss_ = loss;
    lost_from_ = last_access_;
    state_at_loss_ = state_;
}

} // namespace fgsim::rhi
