#include "report/text/api_listing.hpp"

#include <algorithm>
#include <array>
#include <set>

#include <fmt/format.h>

#include "model/describe.hpp"
#include "model/keywords.hpp"
#include "support/display.hpp"
#include "sync/vulkan_states.hpp"

namespace fgsim {
namespace {

using Lines = std::vector<std::string>;

std::string flags(std::span<const vulkan::NamedValue> table, std::string_view prefix, std::uint64_t bits) {
    Lines names;
    for (const auto& [name, value] : table) {
        if ((bits & value) != 0) {
            const bool extension = name.ends_with("_KHR");
            names.push_back(fmt::format("{}{}_BIT{}", prefix, name.substr(0, name.size() - (extension ? 4 : 0)),
                                        extension ? "_KHR" : ""));
        }
    }
    return names.empty() ? fmt::format("{}NONE", prefix) : fmt::to_string(fmt::join(names, " | "));
}

Lines vulkan_barrier(const Outcome& outcome, QueueId queue, const Barrier& barrier,
                     const vulkan::ResourceTraits& traits) {
    const QueueKind kind = outcome.device.queues[queue].kind;
    const bool texture = outcome.frame.resources[barrier.resource].format.has_value();
    const std::string_view call = barrier.split == Split::Whole
                                      ? "vkCmdPipelineBarrier2"
                                      : (barrier.split == Split::Begin ? "vkCmdSetEvent2" : "vkCmdWaitEvents2");
    Lines lines{fmt::format("{}, {}", call, texture ? "VkImageMemoryBarrier2" : "VkBufferMemoryBarrier2")};
    const auto add_side = [&](std::string_view side, std::string_view age, const vulkan::BarrierScope& scope,
                              bool ignored) {
        lines.push_back(fmt::format("{}StageMask  = {}", side,
                                    flags(vulkan::stage_names(), "VK_PIPELINE_STAGE_2_", ignored ? 0 : scope.stages)));
        lines.push_back(fmt::format("{}AccessMask = {}", side,
                                    flags(vulkan::access_names(), "VK_ACCESS_2_", ignored ? 0 : scope.accesses)));
        if (texture) {
            lines.push_back(
                fmt::format("{}Layout     = VK_IMAGE_LAYOUT_{}", age,
                            std::ranges::find(vulkan::layout_names(), scope.layout, &vulkan::NamedValue::value)->name));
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
    // In the order of State.
    constexpr std::array<std::string_view, Keywords<State>::names.size()> names{"DEPTH_READ",
                                                                                "PIXEL_SHADER_RESOURCE",
                                                                                "PIXEL_SHADER_RESOURCE",
                                                                                "NON_PIXEL_SHADER_RESOURCE",
                                                                                "VERTEX_AND_CONSTANT_BUFFER",
                                                                                "INDIRECT_ARGUMENT",
                                                                                "RAYTRACING_ACCELERATION_STRUCTURE",
                                                                                "VERTEX_AND_CONSTANT_BUFFER",
                                                                                "INDEX_BUFFER",
                                                                                "SHADING_RATE_SOURCE",
                                                                                "COPY_SOURCE",
                                                                                "RESOLVE_SOURCE",
                                                                                "RENDER_TARGET",
                                                                                "DEPTH_WRITE",
                                                                                "UNORDERED_ACCESS",
                                                                                "RAYTRACING_ACCELERATION_STRUCTURE",
                                                                                "COPY_DEST",
                                                                                "RESOLVE_DEST",
                                                                                "PRESENT",
                                                                                "COPY_DEST",
                                                                                "COMMON",
                                                                                "COMMON"};
    std::set<std::string_view> used;
    for (const State state : states.includes(State::SrvGraphics) ? states | State::SrvCompute : states) {
        used.insert(names[static_cast<std::size_t>(state)]);
    }
    return fmt::format("D3D12_RESOURCE_STATE_{}", fmt::join(used, " | D3D12_RESOURCE_STATE_"));
}

Lines d3d12_barrier(const Outcome& outcome, const Barrier& barrier) {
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
    Lines lines;
    const Plan& plan = outcome.run->plan;
    if (barrier.from == State::Undefined && barrier.split != Split::End && plan.resources.has(barrier.resource) &&
        plan.resources[barrier.resource].heap.valid()) {
        lines.emplace_back("D3D12_RESOURCE_BARRIER_TYPE_ALIASING, with this as pResourceAfter");
    }
    const std::string_view half = barrier.split == Split::Whole
                                      ? ""
                                      : (barrier.split == Split::Begin ? ", D3D12_RESOURCE_BARRIER_FLAG_BEGIN_ONLY"
                                                                       : ", D3D12_RESOURCE_BARRIER_FLAG_END_ONLY");
    lines.push_back(fmt::format("D3D12_RESOURCE_BARRIER_TYPE_TRANSITION{}", half));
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
            Lines details;
            if (const auto* run = std::get_if<RunPass>(&command.action)) {
                head = fmt::format("pass {}{}", quote(frame.passes[run->pass].name),
                                   run->merge ? ", in the same render pass" : "");
            } else if (const auto* barrier = std::get_if<Barrier>(&command.action)) {
                head = fmt::format("barrier on {}, from {} to {}",
                                   describe(frame.resources[barrier->resource], barrier->range, barrier->previous),
                                   describe(barrier->from), describe(barrier->to));
                details = is_vulkan ? vulkan_barrier(outcome, queue, *barrier, traits[barrier->resource])
                                    : d3d12_barrier(outcome, *barrier);
            } else if (const auto* discard = std::get_if<Discard>(&command.action)) {
                head = "discard " + describe(frame.resources[discard->resource], discard->range, discard->previous);
                details = {is_vulkan ? "VK_ATTACHMENT_STORE_OP_DONT_CARE on the render pass before, if it drew to it"
                                     : "DiscardResource"};
            } else if (const auto* signal = std::get_if<Signal>(&command.action)) {
                head = fmt::format("signal {} {}", is_vulkan ? "timeline semaphore" : "fence", signal->value);
            } else if (const auto* wait = std::get_if<Wait>(&command.action)) {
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
