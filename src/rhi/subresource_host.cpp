#include "rhi/subresource.hpp"

// Accesses from outside the GPU's queues: by the host, and by the presentation engine.
namespace fgsim::rhi {

/// The host needs no state to write, and none to read its own writes.
void Subresource::run_host_pass(const CellUse& use) {
    if (use.needs_contents && written_by_gpu_ && state_ != State::HostRead) {
        report_state(PlanFault::PassState, State::HostRead);
    }
    order({event_->instance, CellEventKind::Pass, use.writes});
    update_contents(use);
    written_by_gpu_ = written_by_gpu_ && !use.writes;
}

void Subresource::check_acquired() {
    const bool uses_image = event_->kind != CellEventKind::AcquireImage && event_->kind != CellEventKind::FrameEnd;
    if (uses_image && std::exchange(is_presented_, false)) {
        report(PlanFault::ImageNotAcquired);
    }
}

/// The acquire follows the image's last present, and so all earlier accesses. Like a barrier, it orders its own queue.
void Subresource::acquire_image() {
    is_presented_ = false;
    last_reads_ = {};
    last_write_ = {event_->instance, CellEventKind::Barrier, true};
}

void Subresource::present_image() {
    close_half(nullptr);
    order({event_->instance, CellEventKind::Barrier, true});
    if (!can_end_in(State::Present)) {
        report_state(PlanFault::PassState, State::Present);
        state_before_guess_ = std::exchange(state_, State::Present);
    }
    is_presented_ = true;
}

} // namespace fgsim::rhi
