#include "tracker/commands/batch_replay.hpp"

#include <fmt/format.h>

#include "sync/vulkan_masks.hpp"
#include "tracker/commands/barriers.hpp"
#include "tracker/execution_edits.hpp"
#include "tracker/objects/known_masks.hpp"
#include "tracker/uses/address_accesses.hpp"
#include "tracker/uses/shader_accesses.hpp"
#include "tracker/uses/transfer_accesses.hpp"

namespace fgsim::tracker {
namespace {

// Secondary command buffers that run each other could otherwise take any time and memory.
constexpr std::size_t deepest_nesting = 16;
constexpr std::size_t most_secondary_commands = 4'000'000;

} // namespace

std::vector<TimedRun> BatchReplay::run(std::span<const trace::CommandBufferHandle> command_buffers) {
    for (const trace::CommandBufferHandle handle : command_buffers) {
        run_command_buffer(handle);
        condition_ = {};
        if (is_rendering()) {
            end_render_pass();
        }
    }
    end_render_pass();
    return std::move(finished_);
}

void BatchReplay::run_command_buffer(trace::CommandBufferHandle handle) {
    const auto found = objects_.command_buffers.find(handle);
    if (found == objects_.command_buffers.end()) {
        skip_synchronization("a command buffer that was not recorded");
        return;
    }
    const bool is_secondary = !running_.empty();
    secondary_commands_ += is_secondary ? found->second.size() + 1 : 0;
    const auto is_itself = [handle](const Running& each) { return each.timing.command_buffer == handle; };
    if (is_secondary && (running_.size() > deepest_nesting || secondary_commands_ > most_secondary_commands ||
                         std::ranges::any_of(running_, is_itself))) {
        skip_synchronization("a secondary command buffer beyond the limits");
        return;
    }
    running_.push_back({BindingState(objects_.shaders), {handle, is_secondary}});
    for (const trace::cmd::Command& command : found->second) {
        std::visit([this](const auto& each) { this->follow(each); }, command);
    }
    if (!running_.back().timing.marks.empty()) {
        running_.back().timing.suspends = is_suspended_;
        finished_.push_back(std::move(running_.back().timing));
    }
    running_.pop_back();
}

void BatchReplay::skip(std::string_view what) {
    // What only sets or binds state accesses nothing itself.
    if (what.starts_with("vkCmdSet") || what.starts_with("vkCmdBind") || what.starts_with("vkCmdPush")) {
        count_not_followed(objects_.execution, what);
    } else {
        count_unknown_access(objects_.execution, what,
                             is_rendering() ? CommandPlace::InLastPass : CommandPlace::BeforeNextPass);
    }
    objects_.history.note_unseen_writes();
}

/// What is skipped may have held any barrier, so a full barrier stands for it, and no image's layout is known.
void BatchReplay::skip_synchronization(std::string_view what) {
    skip(what);
    events_.forget_all();
    for (const ResourceId id : objects_.resources.live()) {
        objects_.history.forget_layouts(id);
    }
    BarrierMasks masks = full_barrier_masks();
    masks.dst_stages |= vulkan::stage::host;
    append({.barriers = {{.masks = masks}}});
}

/// The commands of an instance are appended when it ends, so within one this puts the call before the instance.
void BatchReplay::append(PipelineBarrier call) {
    if (is_suspended_) {
        end_render_pass();
    }
    if (!call.barriers.empty()) {
        submission_.commands.push_back(Command::of(std::move(call)));
    }
}

void BatchReplay::follow(const trace::cmd::Barriers& command) {
    TranslatedBarriers translated = translate_barriers(objects_, submission_.queue, command.barriers);
    append(std::move(translated.restored));
    if (!is_rendering()) {
        TransferStages stages =
            objects_.extensions.transfers_use_all_stages ? transfer_stages_of(translated.call) : TransferStages();
        append(std::move(stages.before));
        append(std::move(translated.call));
        append(std::move(stages.after));
    } else if (!translated.call.barriers.empty()) {
        render_pass_->barrier(std::move(translated.call));
    }
}

void BatchReplay::follow(const trace::cmd::SetEvent& command) {
    if (is_rendering()) {
        events_.forget(command.event);
        skip("vkCmdSetEvent within a render pass");
        return;
    }
    end_render_pass();
    events_.set(command, submission_);
}

/// A wait that becomes a pipeline barrier goes before its render pass, where it can have any masks.
void BatchReplay::follow(const trace::cmd::WaitEvents& command) {
    TranslatedBarriers translated = translate_barriers(objects_, submission_.queue, command.barriers);
    translated.call.event = events_.wait(command.events, submission_.queue);
    submission_.may_wait_for_host |= std::ranges::any_of(command.barriers, [](const trace::cmd::Barrier& each) {
        return each.masks.src_stages.includes(vulkan::stage::host);
    });
    if (!translated.restored.barriers.empty()) {
        translated.call.event.clear();
    }
    append(std::move(translated.restored));
    if (is_rendering() && !translated.call.event.empty()) {
        render_pass_->barrier(std::move(translated.call));
    } else {
        append(std::move(translated.call));
    }
}

void BatchReplay::end_render_pass() {
    if (render_pass_) {
        render_pass_->finish(submission_.commands);
    }
    render_pass_.reset();
    will_suspend_ = is_suspended_ = false;
}

void BatchReplay::follow(const trace::cmd::BeginRenderPass& command) {
    end_render_pass();
    if (auto targets = targets_of(objects_, command)) {
        render_pass_.emplace(objects_, std::move(*targets), submission_.queue, labels_, submission_.commands);
    } else {
        skip_synchronization("vkCmdBeginRenderPass with an unknown render pass or framebuffer");
    }
}

void BatchReplay::follow(const trace::cmd::BeginRendering& command) {
    if (!command.resuming || !is_suspended_) {
        end_render_pass();
        render_pass_.emplace(objects_, targets_of(objects_, command), submission_.queue, labels_, submission_.commands);
    }
    is_suspended_ = false;
    will_suspend_ = command.suspending;
}

void BatchReplay::follow(const trace::cmd::NextSubpass& /*command*/) {
    if (is_rendering()) {
        render_pass_->next_subpass();
    }
}

void BatchReplay::follow(const trace::cmd::EndRenderPass& /*command*/) {
    if (will_suspend_) {
        is_suspended_ = true;
    } else {
        end_render_pass();
    }
}

void BatchReplay::follow(const trace::cmd::ClearAttachment& command) {
    if (is_rendering()) {
        render_pass_->clear(command);
    } else {
        skip("vkCmdClearAttachments outside a known render pass");
    }
}

void BatchReplay::follow(const trace::cmd::Draw& command) {
    if (!is_rendering()) {
        skip("vkCmdDraw outside a known render pass");
        return;
    }
    const BoundAccesses& bound = running_.back().bindings.accesses_of(command);
    if (!bound.empty) {
        draw_accesses_.clear();
        add_shader_accesses(objects_, bound.accesses, PassType::Raster, draw_accesses_);
        add_indirect_accesses(objects_.resources, command.indirect, draw_accesses_);
        apply_condition(objects_.resources, condition_, draw_accesses_);
        render_pass_->draw(bound, draw_accesses_);
    }
}

std::optional<PassBuilder> BatchReplay::begin_pass(TrackedPass pass) {
    if (is_rendering()) {
        skip(fmt::format("{} within a render pass", pass.command));
        return std::nullopt;
    }
    end_render_pass();
    pass.queue = submission_.queue;
    pass.labels = labels_.open();
    PassBuilder builder(objects_, std::move(pass));
    submission_.commands.push_back(Command::of(RunPass{builder.id()}));
    return builder;
}

void BatchReplay::run_shaders(TrackedPass pass, const BoundAccesses& bound, PassAccesses accesses) {
    if (auto builder = bound.empty ? std::nullopt : begin_pass(std::move(pass))) {
        add_shader_accesses(objects_, bound.accesses, builder->pass().type, accesses);
        if (builder->pass().kind == PassKind::Dispatch) {
            apply_condition(objects_.resources, condition_, accesses);
        }
        builder->add(accesses, bound.shader_hash);
        builder->add_bindings(bound);
        builder->finish();
    }
}

void BatchReplay::follow(const trace::cmd::Dispatch& command) {
    const bool is_indirect = command.indirect.arguments.buffer != trace::BufferHandle{};
    PassAccesses accesses;
    add_indirect_accesses(objects_.resources, command.indirect, accesses);
    run_shaders({.kind = PassKind::Dispatch,
                 .type = PassType::Compute,
                 .command = is_indirect ? "vkCmdDispatchIndirect" : "vkCmdDispatch"},
                running_.back().bindings.accesses_of(command), std::move(accesses));
}

void BatchReplay::follow(const trace::cmd::TraceRays& command) {
    run_shaders({.kind = PassKind::TraceRays, .type = PassType::RayTracing, .command = "vkCmdTraceRaysKHR"},
                running_.back().bindings.accesses_of(command), accesses_of(objects_.resources, command));
}

void BatchReplay::follow(const trace::cmd::BuildAccel& command) {
    const std::string_view name =
        command.is_copy ? "vkCmdCopyAccelerationStructureKHR" : "vkCmdBuildAccelerationStructuresKHR";
    if (auto builder = begin_pass({.kind = PassKind::AccelBuild, .type = PassType::AccelBuild, .command = name})) {
        builder->add(accesses_of(objects_.resources, command));
        if (command.is_top_level && !command.is_copy) {
            builder->add_accel_reads(vulkan::stage::acceleration_structure_build);
        }
        builder->finish();
    }
}

void BatchReplay::follow(const trace::cmd::Transfer& command) {
    const std::string_view name = command_name(command);
    if (auto builder = begin_pass(
            {.kind = PassKind::Transfer, .type = PassType::Copy, .transfer = command.kind, .command = name})) {
        const TransferAccesses transfer = accesses_of(objects_.resources, command);
        builder->add(transfer.accesses);
        builder->finish();
        if (!transfer.is_complete) {
            count_unknown_access(objects_.execution, fmt::format("{} with an unknown resource or range", name),
                                 CommandPlace::InLastPass);
        }
    }
}

void BatchReplay::follow(const trace::cmd::ExecuteCommands& command) {
    for (const trace::CommandBufferHandle handle : command.command_buffers) {
        run_command_buffer(handle);
    }
}

void BatchReplay::follow(const trace::cmd::Timestamp& /*command*/) {
    running_.back().timing.marks.emplace_back(objects_.execution.passes.size());
}

void BatchReplay::follow(const trace::cmd::NotFollowed& command) {
    running_.back().bindings.apply(command);
    skip(command.name);
}

} // namespace fgsim::tracker
