#include "model/states.hpp"
#include "rhi/subresource.hpp"

// D3D12's changes of state that need no barrier, and its rule for copy queues.
namespace fgsim::rhi {
namespace {

constexpr StateSet acceleration_states{State::AccelRead, State::AccelWrite};
constexpr StateSet promotable_texture_states{State::SrvGraphics, State::SrvCompute, State::CopySrc, State::CopyDst};

} // namespace

/// Decay comes at the end of a submission, and a signal, a wait or the end of the frame each ends one.
void Subresource::decay() {
    if (!decays_ || open_half_.valid() || state_.intersects(acceleration_states | State::Undefined)) {
        return;
    }
    const Moment now = event_->moment;
    if (last_touch_.valid() && last_touch_.frame == now.frame &&
        (*program_)[last_touch_.command].submission == (*program_)[now.command].submission) {
        return;
    }
    state_ = State::Common;
    promoted_ = false;
    decays_ = !resource_->format;
}

/// D3D12 has one value for both.
bool Subresource::is_common(StateSet state) const {
    return state == State::Common || (state == State::Present && program_->device.rules.promotion_and_decay);
}

bool Subresource::is_promotable(StateSet wanted) const {
    return program_->device.rules.promotion_and_decay &&
           (resource_->format ? promotable_texture_states.includes(wanted) : !wanted.intersects(acceleration_states));
}

/// A barrier promotes as a use does, so an engine need not track decay.
bool Subresource::is_promoted_by(StateSet from) const {
    if (is_common(state_)) {
        return is_common(from) || is_promotable(from) || (stays_common() && promotable_texture_states.includes(from));
    }
    return promoted_ && is_promotable(from) && from.includes(state_);
}

bool Subresource::can_end_in(StateSet wanted) const {
    if (decays_ && !state_.intersects(acceleration_states | State::Undefined)) {
        return is_common(wanted) || is_promotable(wanted);
    }
    return state_ == wanted || (is_common(state_) && is_common(wanted));
}

bool Subresource::promote(StateSet wanted) {
    const bool adds_read = promoted_ && read_only_states.includes(state_ | wanted);
    if (!is_promotable(wanted) || (!is_common(state_) && !adds_read)) {
        return false;
    }
    state_ = adds_read ? state_ | wanted : wanted;
    promoted_ = true;
    decays_ = !resource_->format || read_only_states.includes(state_);
    promotions_ += stated_.includes(wanted) ? 0 : 1;
    return true;
}

void Subresource::check_copy_queue_entry() {
    if (!stays_common()) {
        return;
    }
    const bool already_there = std::exchange(decays_, true) && !promoted_;
    const bool claimed_in_common = event_->kind == Event::Kind::Barrier && event_->barrier->from == State::Undefined &&
                                   event_->barrier->to == State::Common;
    if (!is_common(state_) && !already_there && !claimed_in_common) {
        report(Fault::CopyQueueState, state_set_by_);
        state_before_guess_ = std::exchange(state_, State::Common);
    }
}

} // namespace fgsim::rhi
