#include "reference/vulkan_operations.hpp"

namespace fgsim::reference {
namespace {

void check_side(Verification& verification, QueueKind kind, StageMask stages, AccessMask accesses = {}) {
    verification.require(supported_stages(kind).includes(stages), Code::IllegalQueue);
    verification.require(supported_accesses(stages).includes(accesses), Code::BadMask);
}

void check_barrier(Verification& verification, QueueKind kind, const MaskedBarrier& barrier, bool in_render_pass) {
    const BarrierMasks& masks = barrier.masks;
    if (!barrier.acquire.valid()) {
        check_side(verification, kind, masks.src_stages, masks.src_accesses);
    }
    if (!barrier.release.valid()) {
        check_side(verification, kind, masks.dst_stages, masks.dst_accesses);
    }
    if (in_render_pass) {
        verification.require(stage::framebuffer_space.includes(masks.src_stages | masks.dst_stages), Code::BadMask);
        verification.require(barrier.old_layout == barrier.new_layout && !barrier.release.valid() &&
                                 !barrier.acquire.valid(),
                             Code::BadMerge);
    }
}

void check_dependency(Verification& verification, const SubpassDependency& dependency) {
    const BarrierMasks& masks = dependency.masks;
    check_side(verification, QueueKind::Graphics, masks.src_stages, masks.src_accesses);
    check_side(verification, QueueKind::Graphics, masks.dst_stages, masks.dst_accesses);
    // The side that names a subpass may have only stages of the graphics pipeline.
    const StageMask others =
        supported_stages(QueueKind::Compute)
            .without(stage::draw_indirect | stage::top_of_pipe | stage::bottom_of_pipe | all_commands);
    verification.require(!(dependency.src_subpass && masks.src_stages.intersects(others)) &&
                             !(dependency.dst_subpass && masks.dst_stages.intersects(others)),
                         Code::BadMask);
}

template <class Kind>
void check_stage_of(Verification& verification, QueueKind kind, const Command& command) {
    if (const auto* found = command.as<Kind>()) {
        check_side(verification, kind, found->stages);
        verification.require(!found->stages.includes(stage::host), Code::BadMask);
    }
}

} // namespace

void check_masks(Verification& verification) {
    for (const QueueId queue : verification.plan.queues.ids()) {
        const QueueKind kind = verification.kind_of(queue);
        const std::vector<Command>& commands = verification.plan.queues[queue];
        const std::vector<RenderPassPosition> places = render_pass_positions(verification.frame, commands);
        for (std::size_t position = 0; position < commands.size(); ++position) {
            const Command& command = commands[position];
            if (const auto* call = command.as<PipelineBarrier>()) {
                for (const MaskedBarrier& barrier : call->barriers) {
                    check_barrier(verification, kind, barrier, places[position].inside);
                }
            } else if (const auto* begin = command.as<BeginRenderPass>()) {
                for (const SubpassDependency& dependency : begin->dependencies) {
                    check_dependency(verification, dependency);
                }
            }
            check_stage_of<Signal>(verification, kind, command);
            check_stage_of<Wait>(verification, kind, command);
            check_stage_of<SignalSemaphore>(verification, kind, command);
            check_stage_of<WaitSemaphore>(verification, kind, command);
            check_stage_of<SetEvent>(verification, kind, command);
            check_stage_of<AcquireImage>(verification, kind, command);
        }
    }
}

} // namespace fgsim::reference
