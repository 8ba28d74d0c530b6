#include "import/gfxreconstruct/command_tracker.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "import/gfxreconstruct/transfer_commands.hpp"
#include "support/limits.hpp"

namespace fgsim::gfxr {
namespace {

constexpr std::size_t max_nesting_depth = 16;
constexpr std::size_t max_commands_in_a_submit = 20'000'000;

bool starts_with_any(std::string_view name, std::initializer_list<std::string_view> prefixes) {
    return std::ranges::any_of(prefixes, [name](std::string_view prefix) { return name.starts_with(prefix); });
}

/// True for a command that neither accesses a resource nor begins or ends a pass.
bool is_ignored(std::string_view name) {
    return name != "CmdSetDescriptorBufferOffsets" &&
           starts_with_any(name, {"CmdSet", "CmdReset", "CmdPushConstants", "CmdWriteTimestamp", "CmdBeginQuery",
                                  "CmdEndQuery", "CmdClearAttachments", "CmdInsertDebug", "CmdDebugMarkerInsert",
                                  "CmdBindDescriptorBuffer"});
}

void pop_label(std::vector<std::string>& labels) {
    if (!labels.empty()) {
        labels.pop_back();
    }
}

} // namespace

void CommandTracker::apply(const Call& call) {
    const std::string_view name = call.name;
    if (name == "QueuePresent") {
        present(call.args["pPresentInfo"]);
    } else if (call.failed) {
        return;
    } else if (name.starts_with("Cmd")) {
        record(call);
    } else if (name == "BeginCommandBuffer") {
        recordings_[call.args["commandBuffer"].handle()].clear();
    } else if (name == "FreeCommandBuffers") {
        for (const CallValue buffer : call.args["pCommandBuffers"].items()) {
            recordings_.erase(buffer.handle());
        }
    } else if (name == "QueueSubmit") {
        submit(call.args);
    } else if (name == "QueueBeginDebugUtilsLabel") {
        queue_labels_[call.args["queue"].handle()].emplace_back(call.args["pLabelInfo"]["pLabelName"].text());
    } else if (name == "QueueEndDebugUtilsLabel") {
        pop_label(queue_labels_[call.args["queue"].handle()]);
    } else {
        uses_addresses_ |= name == "GetBufferDeviceAddress";
        resources_.apply(call);
        descriptors_.apply(call, resources_);
        render_passes_.apply(call);
    }
}

CapturedFrame CommandTracker::take_frame() {
    in_render_pass_ = false;
    return std::exchange(frame_, {});
}

void CommandTracker::record(const Call& call) {
    if (!is_ignored(call.name)) {
        lookup(recordings_, call.args["commandBuffer"]).push_back(call);
    }
}

void CommandTracker::submit(CallValue args) {
    current_queue_ = args["queue"].handle();
    frame_.queues.insert(current_queue_);
    ++frame_.submits;
    commands_in_submit_ = 0;
    for (const CallValue batch : args["pSubmits"].items()) {
        for (const CallValue buffer : batch["pCommandBuffers"].items()) {
            execute_buffer(buffer, 0);
        }
        for (const CallValue info : batch["pCommandBufferInfos"].items()) {
            execute_buffer(info["commandBuffer"], 0);
        }
    }
}

void CommandTracker::present(CallValue info) {
    std::size_t index = 0;
    for (const CallValue swapchain : info["pSwapchains"].items()) {
        frame_.presented.push_back(resources_.swapchain_image(swapchain, info["pImageIndices"].item(index++)));
    }
}

void CommandTracker::execute_buffer(CallValue buffer, std::size_t depth) {
    const std::vector<Call>& commands = lookup(recordings_, buffer);
    commands_in_submit_ += commands.size() + 1;
    if (depth > max_nesting_depth) {
        buffer.fail(fmt::format("nests command buffers more than {} deep", max_nesting_depth), Code::Limit);
    }
    if (commands_in_submit_ > max_commands_in_a_submit || frame_.passes.size() > limits::passes) {
        buffer.fail(fmt::format("exceeds {} commands in a submit or {} passes in a frame", max_commands_in_a_submit,
                                limits::passes),
                    Code::Limit);
    }
    BindingState bindings(resources_, descriptors_);
    for (const Call& call : commands) {
        if (!bindings.apply(call) && !apply_label(call) && !apply_render_pass_command(call)) {
            execute_command(call, bindings, depth);
        }
    }
}

void CommandTracker::execute_command(const Call& call, BindingState& bindings, std::size_t depth) {
    const std::string_view name = call.name;
    std::vector<CapturedPass>& passes = frame_.passes;
    if (name.starts_with("CmdDraw")) {
        if (!in_render_pass_) {
            call.args["commandBuffer"].fail("draws outside any render pass");
        }
        bindings.add_accesses(passes.back(), passes.size(), call, BindPoint::Graphics);
    } else if (const bool rays = name.starts_with("CmdTraceRays"); rays || name.starts_with("CmdDispatch")) {
        begin_pass({.type = PassType::Compute, .command = rays ? "TraceRays" : "Dispatch"});
        bindings.add_accesses(passes.back(), passes.size(), call, rays ? BindPoint::RayTracing : BindPoint::Compute);
    } else if (name == "CmdExecuteCommands") {
        for (const CallValue buffer : call.args["pCommandBuffers"].items()) {
            execute_buffer(buffer, depth + 1);
        }
    } else if (name == "CmdPipelineBarrier" || name == "CmdWaitEvents") {
        ++frame_.barrier_calls;
        apply_barriers(call.args["pDependencyInfo"] ? call.args["pDependencyInfo"] : call.args);
        for (const CallValue dependency : call.args["pDependencyInfos"].items()) {
            apply_barriers(dependency);
        }
    } else if (std::optional<CapturedPass> pass = transfer_pass(call, resources_)) {
        begin_pass(std::move(*pass));
    } else {
        frame_.untracked_commands.insert("vk" + call.name);
    }
}

bool CommandTracker::apply_label(const Call& call) {
    if (call.name == "CmdBeginDebugUtilsLabel") {
        command_labels_[current_queue_].emplace_back(call.args["pLabelInfo"]["pLabelName"].text());
    } else if (call.name == "CmdDebugMarkerBegin") {
        command_labels_[current_queue_].emplace_back(call.args["pMarkerInfo"]["pMarkerName"].text());
    } else if (call.name == "CmdEndDebugUtilsLabel" || call.name == "CmdDebugMarkerEnd") {
        pop_label(command_labels_[current_queue_]);
    } else {
        return false;
    }
    return true;
}

bool CommandTracker::apply_render_pass_command(const Call& call) {
    if (call.name == "CmdEndRenderPass" || call.name == "CmdEndRendering") {
        in_render_pass_ = false;
        next_subpasses_.clear();
        return true;
    }
    if (call.name == "CmdBeginRenderPass") {
        const std::vector<CapturedPass> subpasses = render_passes_.subpasses(call.args["pRenderPassBegin"], resources_);
        next_subpasses_.assign(subpasses.begin(), subpasses.end());
    } else if (call.name == "CmdBeginRendering") {
        next_subpasses_ = {dynamic_rendering_pass(call.args["pRenderingInfo"], resources_)};
    } else if (call.name != "CmdNextSubpass") {
        return false;
    }
    if (next_subpasses_.empty()) {
        call.args["commandBuffer"].fail("has no further subpass");
    }
    begin_pass(std::move(next_subpasses_.front()));
    next_subpasses_.pop_front();
    return true;
}

void CommandTracker::apply_barriers(CallValue dependency) {
    for (const std::string_view kind : {"pMemoryBarriers", "pBufferMemoryBarriers", "pImageMemoryBarriers"}) {
        frame_.barriers += dependency[kind].items().size();
    }
    for (const CallValue barrier : dependency["pImageMemoryBarriers"].items()) {
        // If both layouts are UNDEFINED, there is no transition and the contents are kept.
        if (barrier["oldLayout"].contains("UNDEFINED") && !barrier["newLayout"].contains("UNDEFINED")) {
            pending_discards_.push_back(resources_.image_region(barrier["image"], barrier["subresourceRange"]));
        }
    }
}

void CommandTracker::begin_pass(CapturedPass pass) {
    pass.labels = queue_labels_[current_queue_];
    pass.labels.insert(pass.labels.end(), command_labels_[current_queue_].begin(),
                       command_labels_[current_queue_].end());
    std::erase(pass.labels, "");
    pass.discards.insert(pass.discards.end(), pending_discards_.begin(), pending_discards_.end());
    pending_discards_.clear();
    in_render_pass_ = pass.type == PassType::Raster;
    frame_.passes.push_back(std::move(pass));
}

} // namespace fgsim::gfxr
