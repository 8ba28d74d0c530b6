#include "tracker/render_passes/render_pass_run.hpp"

#include "tracker/execution_edits.hpp"
#include "tracker/objects/vulkan_flags.hpp"
#include "tracker/render_passes/attachment_layouts.hpp"

namespace fgsim::tracker {

RenderPassRun::RenderPassRun(DeviceObjects& objects, RenderTargets targets, QueueId queue, const LabelStack& labels,
                             std::vector<Command>& before)
    : objects_(objects), targets_(std::move(targets)), queue_(queue), labels_(labels) {
    if (!targets_.is_complete) {
        count_unknown_access(objects.execution, "an attachment with an unknown image view",
                             CommandPlace::BeforeNextPass);
    }
    if (targets_.is_render_pass_object) {
        RenderPassStart start = start_render_pass(objects, targets_);
        if (!start.before.barriers.empty()) {
            before.push_back(Command::of(std::move(start.before)));
        }
        commands_.push_back(Command::of(std::move(start.begin)));
    }
    open_part(targets_.is_render_pass_object ? "vkCmdBeginRenderPass" : "vkCmdBeginRendering");
}

/// Returns the part that takes the next command. `command` names it if it is new.
RenderPassPart& RenderPassRun::open_part(std::string_view command) {
    if (!std::exchange(is_open_, true)) {
        const bool merged = !parts_.empty();
        parts_.push_back({PassBuilder(objects_, {.kind = PassKind::Draw,
                                                 .type = PassType::Raster,
                                                 .queue = queue_,
                                                 .merged = merged,
                                                 .labels = labels_.open(),
                                                 .command = command}),
                          subpass_, std::vector<DrawEffect>(targets_.targets.size())});
        commands_.push_back(Command::of(RunPass{parts_.back().builder.id(), merged}));
    }
    return parts_.back();
}

/// Programs open a pass's label inside the render pass as often as outside, so it has those that all its draws share.
RenderPassPart& RenderPassRun::part_for_draw() {
    RenderPassPart& part = open_part("vkCmdDraw");
    TrackedPass& pass = part.builder.pass();
    if (pass.draws++ == 0) {
        pass.labels = labels_.open();
    } else {
        pass.labels.erase(std::ranges::mismatch(pass.labels, labels_.open()).in1, pass.labels.end());
    }
    return part;
}

/// Whether one of the accesses reads as an input attachment what an earlier command of the open part wrote. A sampled
/// read does not count, because the shader may pick texels that no draw has written.
bool RenderPassRun::reads_what_was_drawn(const PassAccesses& accesses) const {
    const auto was_drawn = [this](const PassAccess& access) {
        for (std::size_t index = 0; index < targets_.targets.size(); ++index) {
            if (parts_.back().effects[index].writes && overlap(targets_.targets[index].target, access.target)) {
                return true;
            }
        }
        return false;
    };
    return !objects_.extensions.ordered_input_reads && std::ranges::any_of(accesses, [&](const PassAccess& access) {
        return access.state == State::InputAttachment && !access.is_assumed() && was_drawn(access);
    });
}

/// Moves the reads of input attachments from `accesses` to the effects on the targets that they read.
void RenderPassRun::take_input_reads(RenderPassPart& part, PassAccesses& accesses) const {
    std::erase_if(accesses, [&](const PassAccess& access) {
        if (access.state != State::InputAttachment) {
            return false;
        }
        for (std::size_t index = 0; index < targets_.targets.size() && !access.is_assumed(); ++index) {
            part.effects[index].reads_as_input |= overlap(targets_.targets[index].target, access.target);
        }
        return true;
    });
}

void RenderPassRun::draw(const BoundAccesses& bound, PassAccesses& accesses) {
    is_open_ = is_open_ && !parts_.back().builder.conflicts_with(accesses, bound.shader_hash) &&
               !reads_what_was_drawn(accesses);
    RenderPassPart& part = part_for_draw();
    take_input_reads(part, accesses);
    part.builder.add(accesses, bound.shader_hash);
    part.builder.add_bindings(bound);
    for (std::size_t index = 0; index < targets_.targets.size() && bound.rasterizes; ++index) {
        const RenderTarget& target = targets_.targets[index];
        const AttachmentRole& role = target.roles[subpass_];
        DrawEffect& effect = part.effects[index];
        const bool depth = target.aspect == Aspect::Depth;
        const bool is_color = target.aspect == Aspect::Color;
        const bool tests = !is_color && (depth ? bound.tests_depth : bound.tests_stencil);
        effect.reads |= role.shading_rate || (role.rendered && tests);
        if (role.rendered && (is_color || (depth ? bound.writes_depth : bound.writes_stencil))) {
            effect.writes = true;
            effect.cleared.reset();
        }
    }
}

void RenderPassRun::clear(const trace::cmd::ClearAttachment& command) {
    RenderPassPart& part = open_part("vkCmdClearAttachments");
    for (std::size_t index = 0; index < targets_.targets.size(); ++index) {
        const RenderTarget& target = targets_.targets[index];
        const AttachmentRole& role = target.roles[subpass_];
        if (!role.rendered || !command.aspects.includes(bit_of(target.aspect)) ||
            (target.aspect == Aspect::Color && role.color_index != command.color_index)) {
            continue;
        }
        const Resource& image = objects_.resources.description(target.target.resource);
        for (const Region& rectangle : command.rectangles) {
            DrawEffect& effect = part.effects[index];
            const auto cleared = narrowed(image, target.target,
                                          {rectangle.x, rectangle.y, 0, {rectangle.size.width, rectangle.size.height}});
            effect.cleared = !effect.is_any() && cleared && image.size.depth == 1 ? cleared->region : std::nullopt;
            effect.writes = true;
        }
    }
}

void RenderPassRun::barrier(PipelineBarrier call) {
    is_open_ = false;
    commands_.push_back(Command::of(std::move(call)));
}

void RenderPassRun::next_subpass() {
    if (subpass_ + 1 == targets_.subpasses) {
        count_not_followed(objects_.execution, "vkCmdNextSubpass after the last subpass");
        return;
    }
    open_part("vkCmdNextSubpass");
    commands_.push_back(Command::of(NextSubpass{}));
    ++subpass_;
    is_open_ = false;
    open_part("vkCmdNextSubpass");
}

void RenderPassRun::finish(std::vector<Command>& commands) {
    while (subpass_ + 1 < targets_.subpasses) {
        next_subpass();
    }
    // A barrier is within the render pass only if a pass follows it.
    open_part(targets_.is_render_pass_object ? "vkCmdEndRenderPass" : "vkCmdEndRendering");
    add_attachment_accesses(targets_, parts_);
    for (RenderPassPart& part : parts_) {
        part.builder.finish();
    }
    std::ranges::move(commands_, std::back_inserter(commands));
}

} // namespace fgsim::tracker
