#include "import/gfxreconstruct/command_tracker.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "import/gfxreconstruct/transfers.hpp"
#include "support/limits.hpp"

namespace fgsim::gfxr {
namespace {

constexpr std::size_t max_secondary = 16;
constexpr std::size_t max_commands_in_a_submit = 20'000'000;

bool starts_with_any(std::string_view name, std::initializer_list<std::string_view> starts) {
    return std::ranges::any_of(starts, [name](std::string_view start) { return name.starts_with(start); });
}

/// It neither names a resource nor divides the work.
bool is_inert(std::string_view name) {
    return name != "CmdSetDescriptorBufferOffsets" &&
           starts_with_any(name, {"CmdSet", "CmdReset", "CmdPushConstants", "CmdWriteTimestamp", "CmdBeginQuery",
                                  "CmdEndQuery", "CmdClearAttachments", "CmdInsertDebug", "CmdDebugMarkerInsert",
                                  "CmdBindDescriptorBuffer"});
}

void pop(std::vector<std::string>& labels) {
    if (!labels.empty()) {
        labels.pop_back();
    }
}

} // namespace

void Replay::apply(const Call& call) {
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
        for (const Value buffer : call.args["pCommandBuffers"].items()) {
            recordings_.erase(buffer.handle());
        }
    } else if (name == "QueueSubmit") {
        submit(call.args);
    } else if (name == "QueueBeginDebugUtilsLabel") {
        queue_labels_[call.args["queue"].handle()].emplace_back(call.args["pLabelInfo"]["pLabelName"].text());
    } else if (name == "QueueEndDebugUtilsLabel") {
        pop(queue_labels_[call.args["queue"].handle()]);
    } else {
        uses_addresses_ |= name == "GetBufferDeviceAddress";
        objects_.apply(call);
        descriptors_.apply(call, objects_);
        render_passes_.apply(call);
    }
}

Activity Replay::take_activity() {
    rendering_ = false;
    return std::exchange(activity_, {});
}

void Replay::record(const Call& call) {
    if (!is_inert(call.name)) {
        lookup(recordings_, call.args["commandBuffer"]).push_back(call);
    }
}

void Replay::submit(Value args) {
    queue_ = args["queue"].handle();
    activity_.queues.insert(queue_);
    ++activity_.submits;
    executed_ = 0;
    for (const Value batch : args["pSubmits"].items()) {
        for (const Value buffer : batch["pCommandBuffers"].items()) {
            execute(buffer, 0);
        }
        for (const Value info : batch["pCommandBufferInfos"].items()) {
            execute(info["commandBuffer"], 0);
        }
    }
}

void Replay::present(Value info) {
    std::size_t index = 0;
    for (const Value swapchain : info["pSwapchains"].items()) {
        activity_.presented.push_back(objects_.swapchain_image(swapchain, info["pImageIndices"].item(index++)));
    }
}

void Replay::execute(Value buffer, std::size_t depth) {
    const std::vector<Call>& commands = lookup(recordings_, buffer);
    executed_ += commands.size() + 1;
    if (depth > max_secondary) {
        buffer.fail(fmt::format("nests command buffers more than {} deep", max_secondary), Code::Limit);
    }
    if (executed_ > max_commands_in_a_submit || activity_.works.size() > limits::passes) {
        buffer.fail(fmt::format("goes past {} commands in a submit or {} passes in a frame", max_commands_in_a_submit,
                                limits::passes),
                    Code::Limit);
    }
    Bindings bindings(objects_, descriptors_);
    for (const Call& call : commands) {
        if (!bindings.apply(call) && !label(call) && !render(call)) {
            execute(call, bindings, depth);
        }
    }
}

void Replay::execute(const Call& call, Bindings& bindings, std::size_t depth) {
    const std::string_view name = call.name;
    std::vector<Work>& works = activity_.works;
    if (name.starts_with("CmdDraw")) {
        if (!rendering_) {
            call.args["commandBuffer"].fail("draws outside any render pass");
        }
        bindings.add_to(works.back(), works.size(), call, BindPoint::Graphics);
    } else if (const bool rays = name.starts_with("CmdTraceRays"); rays || name.starts_with("CmdDispatch")) {
        start({.type = PassType::Compute, .command = rays ? "TraceRays" : "Dispatch"});
        bindings.add_to(works.back(), works.size(), call, rays ? BindPoint::RayTracing : BindPoint::Compute);
    } else if (name == "CmdExecuteCommands") {
        for (const Value buffer : call.args["pCommandBuffers"].items()) {
            execute(buffer, depth + 1);
        }
    } else if (name == "CmdPipelineBarrier" || name == "CmdWaitEvents") {
        ++activity_.barrier_calls;
        synchronize(call.args["pDependencyInfo"] ? call.args["pDependencyInfo"] : call.args);
        for (const Value dependency : call.args["pDependencyInfos"].items()) {
            synchronize(dependency);
        }
    } else if (std::optional<Work> work = transfer(call, objects_)) {
        start(std::move(*work));
    } else {
        activity_.unfollowed.insert("vk" + call.name);
    }
}

bool Replay::label(const Call& call) {
    if (call.name == "CmdBeginDebugUtilsLabel") {
        command_labels_[queue_].emplace_back(call.args["pLabelInfo"]["pLabelName"].text());
    } else if (call.name == "CmdDebugMarkerBegin") {
        command_labels_[queue_].emplace_back(call.args["pMarkerInfo"]["pMarkerName"].text());
    } else if (call.name == "CmdEndDebugUtilsLabel" || call.name == "CmdDebugMarkerEnd") {
        pop(command_labels_[queue_]);
    } else {
        return false;
    }
    return true;
}

bool Replay::render(const Call& call) {
    if (call.name == "CmdEndRenderPass" || call.name == "CmdEndRendering") {
        rendering_ = false;
        next_subpasses_.clear();
        return true;
    }
    if (call.name == "CmdBeginRenderPass") {
        const std::vector<Work> subpasses = render_passes_.subpasses(call.args["pRenderPassBegin"], objects_);
        next_subpasses_.assign(subpasses.begin(), subpasses.end());
    } else if (call.name == "CmdBeginRendering") {
        next_subpasses_ = {dynamic_rendering(call.args["pRenderingInfo"], objects_)};
    } else if (call.name != "CmdNextSubpass") {
        return false;
    }
    if (next_subpasses_.empty()) {
        call.args["commandBuffer"].fail("has no further subpass");
    }
    start(std::move(next_subpasses_.front()));
    next_subpasses_.pop_front();
    return true;
}

void Replay::synchronize(Value dependency) {
    for (const std::string_view kind : {"pMemoryBarriers", "pBufferMemoryBarriers", "pImageMemoryBarriers"}) {
        activity_.barriers += dependency[kind].items().size();
    }
    for (const Value barrier : dependency["pImageMemoryBarriers"].items()) {
        // With both layouts the same there is no transition, and nothing is lost.
        if (barrier["oldLayout"].mentions("UNDEFINED") && !barrier["newLayout"].mentions("UNDEFINED")) {
            discards_.push_back(objects_.part(barrier["image"], barrier["subresourceRange"]));
        }
    }
}

void Replay::start(Work work) {
    work.labels = queue_labels_[queue_];
    work.labels.insert(work.labels.end(), command_labels_[queue_].begin(), command_labels_[queue_].end());
    std::erase(work.labels, "");
    work.discards.insert(work.discards.end(), discards_.begin(), discards_.end());
    discards_.clear();
    rendering_ = work.type == PassType::Raster;
    activity_.works.push_back(std::move(work));
}

} // namespace fgsim::gfxr
