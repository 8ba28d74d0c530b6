#include "report/text/api_listing.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "model/describe.hpp"
#include "support/display.hpp"
#include "sync/d3d12_states.hpp"
#include "sync/vulkan_states.hpp"

namespace fgsim {
namespace {

std::string vulkan_flag_names(std::span<const vulkan::NamedValue> table, std::string_view prefix, std::uint64_t bits) {
    std::vector<std::string> names;
    for (const auto& [name, value] : table) {
        if ((bits & value) != 0) {
            const bool extension = name.ends_with("_KHR");
            names.push_back(fmt::format("{}{}_BIT{}", prefix, name.substr(0, name.size() - (extension ? 4 : 0)),
                                        extension ? "_KHR" : ""));
        }
    }
    return names.empty() ? fmt::format("{}NONE", prefix) : fmt::to_string(fmt::join(names, " | "));
}

std::vector<std::string> vulkan_barrier(const Outcome& outcome, QueueId queue, const Barrier& barrier,
                                        const vulkan::ResourceTraits& traits) {
    const QueueKind kind = outcome.device.queues[queue].kind;
    const bool texture = outcome.frame.resources[barrier.resource].format.has_value();
    const std::string_view call = barrier.split == Split::Whole
                                      ? "vkCmdPipelineBarrier2"
                                      : (barrier.split == Split::Begin ? "vkCmdSetEvent2" : "vkCmdWaitEvents2");
    std::vector<std::string> lines{
        fmt::format("{}, {}", call, texture ? "VkImageMemoryBarrier2" : "VkBufferMemoryBarrier2")};
    const auto add_side = [&](std::string_view side, std::string_view age, const vulkan::BarrierScope& scope,
                              bool ignored) {
        lines.push_back(fmt::format(
            "{}StageMask  = {}", side,
            vulkan_flag_names(vulkan::stage_names(), "VK_PIPELINE_STAGE_2_", ignored ? 0 : scope.stages.bits)));
        lines.push_back(
            fmt::format("{}AccessMask = {}", side,
                        vulkan_flag_names(vulkan::access_names(), "VK_ACCESS_2_", ignored ? 0 : scope.accesses.bits)));
        if (texture) {
            lines.push_back(
                fmt::format("{}Layout     = VK_IMAGE_LAYOUT_{}", age,
                            std::ranges::find(vulkan::layout_names(), static_cast<std::uint32_t>(scope.layout),
                                              &vulkan::NamedValue::value)
                                ->name));
        }
    };
    add_side("src", "old", vulkan::source_scope_of(barrier.from, traits, kind), barrier.acquire.valid());
    add_side("dst", "new", vulkan::scope_of(barrier.to, traits, kind), barrier.release.valid());
    if (barrier.release.valid() || barrier.acquire.valid()) {
        const auto family = [&](QueueId peer) {
            return display_text(outcome.device.queues[peer.valid() ? peer : queue].name);
        };
        lines.push_back(fmt::format("queue family  = from {} to {}", family(barrier.acquire), family(barrier.release)));
    }
    return lines;
}

std::string d3d12_states(StateSet states) {
    return fmt::format("D3D12_RESOURCE_STATE_{}",
                       fmt::join(d3d12::resource_state_names(states), " | D3D12_RESOURCE_STATE_"));
}

std::vector<std::string> d3d12_barrier(const Outcome& outcome, const Barrier& barrier) {
    const std::string before = d3d12_states(barrier.from);
    const std::string after = d3d12_states(barrier.to);
    if (barrier.acquire.valid()) {
        return {"nothing: D3D12 has no queue ownership, and the release did the transition"};
    }
    if (barrier.from != State::Undefined && before == after) {
        if (!barrier.to.intersects({State::Storage, State::AccelRead, State::AccelWrite}) ||
            barrier.split == Split::Begin) {
            return {"nothing: the state stays, and D3D12 orders such uses itself"};
        }
        return {"D3D12_RESOURCE_BARRIER_TYPE_UAV"};
    }
    std::vector<std::string> lines;
    const Plan& plan = outcome.run->plan;
    if (barrier.from == State::Undefined && barrier.split != Split::End && plan.resources.has(barrier.resource) &&
        plan.resources[barrier.resource].heap.valid()) {
        lines.emplace_back("D3D12_RESOURCE_BARRIER_TYPE_ALIASING, with this as pResourceAfter");
    }
    const std::string_view split_flag =
        barrier.split == Split::Whole ? ""
                                      : (barrier.split == Split::Begin ? ", D3D12_RESOURCE_BARRIER_FLAG_BEGIN_ONLY"
                                                                       : ", D3D12_RESOURCE_BARRIER_FLAG_END_ONLY");
    lines.push_back(fmt::format("D3D12_RESOURCE_BARRIER_TYPE_TRANSITION{}", split_flag));
    lines.push_back("StateBefore = " +
                    (barrier.from == State::Undefined ? "the state that it was last in, if that differs" : before));
    lines.push_back("StateAfter  = " + after);
    return lines;
}

} // namespace

std::string api_listing(const Outcome& outcome, GraphicsApi api) {
    const Frame& frame = outcome.frame;
    const auto traits = vulkan::traits_of(frame);
    const bool is_vulkan = api == GraphicsApi::Vulkan;
    std::string text;
    for (const QueueId queue : outcome.run->plan.queues.ids()) {
        const std::vector<Command>& commands = outcome.run->plan.queues[queue];
        text += commands.empty() ? ""
                                 : fmt::format("{}Queue {}\n", text.empty() ? "" : "\n",
                                               display_text(outcome.device.queues[queue].name));
        for (const Command& command : commands) {
            std::string head;
            std::vector<std::string> details;
            if (const auto* run = command.as<RunPass>()) {
                head = fmt::format("pass {}{}", quote(frame.passes[run->pass].name),
                                   run->merge ? ", in the same render pass" : "");
            } else if (const auto* barrier = command.as<Barrier>()) {
                head = fmt::format("barrier on {}, from {} to {}",
                                   describe(frame.resources[barrier->resource], barrier->range, barrier->previous),
                                   describe(barrier->from), describe(barrier->to));
                details = is_vulkan ? vulkan_barrier(outcome, queue, *barrier, traits[barrier->resource])
                                    : d3d12_barrier(outcome, *barrier);
            } else if (const auto* discard = command.as<Discard>()) {
                head = "discard " + describe(frame.resources[discard->resource], discard->range, discard->previous);
                details = {is_vulkan ? "VK_ATTACHMENT_STORE_OP_DONT_CARE on the render pass before, if it drew to it"
                                     : "DiscardResource"};
            } else if (const auto* signal = command.as<Signal>()) {
                head = fmt::format("signal {} {}", is_vulkan ? "timeline semaphore" : "fence", signal->value);
            } else if (const auto* wait = command.as<Wait>()) {
                head = fmt::format("wait for {}{} {}", wait->previous ? "last frame's " : "",
                                   outcome.device.queues[wait->queue].name, wait->value);
            }
            text += "  " + display_text(head) + '\n';
            for (const std::string& line : details) {
                text += "      " + line + '\n';
            }
        }
    }
    return text;
}

} // namespace fgsim
