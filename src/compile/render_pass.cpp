#include "compile/render_pass.hpp"

#include "model/states.hpp"

namespace fgsim::compiler {
namespace {

constexpr StateSet depth_states{State::DepthRead, State::DepthWrite};

} // namespace

std::optional<MergeRefusal> RenderPassDraft::objection(PassId pass) const {
    using enum MergeRefusal::Cause;
    const auto& facts = job_->analysis.passes;
    if (job_->frame.passes[pass].type != PassType::Raster) {
        return MergeRefusal{NotRaster, pass};
    }
    if (!passes_.empty() && job_->requested_queue(pass) != job_->requested_queue(passes_.back())) {
        return MergeRefusal{OtherQueue, pass, passes_.back()};
    }
    std::optional<MergeRefusal> found;
    for (const ResolvedUse& use : job_->analysis.uses[pass]) {
        job_->analysis.flow.partition.for_each(use.resource, use.box, [&](CellId cell) {
            const auto known = cells_.find({cell, use.previous});
            if (known == cells_.end()) {
                return;
            }
            const StateSet states = known->second.states | use.state;
            if (known->second.changed || use.writes || use.discards ? !attachment_states.includes(states)
                                                                    : !are_compatible(states)) {
                found = MergeRefusal{NotAttachment, pass, known->second.pass, use.resource};
            }
        });
    }
    if (!found && sized_.valid() && facts[pass].area && facts[pass].area != facts[sized_].area) {
        return MergeRefusal{OtherArea, pass, sized_};
    }
    return found;
}

std::optional<MergeRefusal> RenderPassDraft::lack_of_room(std::span<const PassId> passes) const {
    std::set<View> all = attachments_;
    for (const PassId pass : passes) {
        for (const ResolvedUse& use : job_->analysis.uses[pass]) {
            if (depth_states.includes(use.state) && depth_ && depth_->first != view_of(use)) {
                return MergeRefusal{MergeRefusal::Cause::OtherDepthTarget, pass, depth_->second};
            }
            if (attachment_states.includes(use.state) && all.insert(view_of(use)).second &&
                all.size() > job_->device.tiles.max_attachments) {
                return MergeRefusal{MergeRefusal::Cause::TooManyAttachments, pass, passes_.back()};
            }
        }
    }
    return std::nullopt;
}

void RenderPassDraft::add(PassId pass) {
    passes_.push_back(pass);
    sized_ = job_->analysis.passes[pass].area ? pass : sized_;
    for (const ResolvedUse& use : job_->analysis.uses[pass]) {
        job_->analysis.flow.partition.for_each(use.resource, use.box, [&](CellId cell) {
            CellState& state = cells_[{cell, use.previous}];
            state = {pass, state.states | use.state, state.changed || use.writes || use.discards};
        });
        if (attachment_states.includes(use.state)) {
            attachments_.insert(view_of(use));
        }
        if (depth_states.includes(use.state)) {
            depth_ = {view_of(use), pass};
        }
    }
}

} // namespace fgsim::compiler
