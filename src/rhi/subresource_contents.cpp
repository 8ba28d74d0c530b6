#include <utility>

#include "rhi/subresource.hpp"

namespace fgsim::rhi {

Version Subresource::expected_by(const Event& event) const {
    if (!event.previous) {
        return {event.use->source, event.moment.frame};
    }
    return event.moment.frame == 0 ? Version{} : Version{event.use->source, event.moment.frame - 1};
}

void Subresource::check_contents(Version expected) {
    if (contents_ == expected) {
        return;
    }
    const bool crossed = !contents_ && loss_ == Loss::CrossedQueues;
    Finding& finding = report(crossed ? Fault::NotTransferred : Fault::WrongContents, crossed ? lost_from_ : Moment());
    finding.cause = contents_set_by_;
    finding.neighbor = loss_ == Loss::Evicted ? evicted_by_ : ResourceId();
    finding.held = contents_;
    finding.expected = expected;
    finding.found = contents_ ? state_ : state_at_loss_;
    const Moment write{expected.frame, expected.writer.valid() ? program_->run_of(expected.writer) : CommandId()};
    finding.written =
        contents_set_by_.valid() &&
        (!expected.writer.valid() || (write.valid() && !timeline_->is_listed_before(contents_set_by_, write)));
}

void Subresource::lose_contents(Loss loss) {
    if (!contents_) {
        return;
    }
    lost_contents_ = *std::exchange(contents_, std::nullopt);
    contents_set_by_ = event_->moment;
    loss_ = loss;
    lost_from_ = last_touch_;
    state_at_loss_ = state_;
}

} // namespace fgsim::rhi
