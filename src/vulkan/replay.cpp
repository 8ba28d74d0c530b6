// Runs a plan on a real Vulkan device, so that the Khronos validation layer gives a second opinion on it.
//
// A frame has no shaders or geometry, so the replay substitutes proxies. Each resource becomes a small buffer or image
// (proxy_resources). Each use by a pass becomes a minimal draw, dispatch or copy (proxy_access). Barriers become
// synchronization2 barriers or events (barriers, masked_barriers), and signals and waits become semaphores
// (semaphores). The submitter collects what the layer reports.
//
// For example, a copy pass that writes buffer X and a compute pass that reads it become a vkCmdCopyBuffer and a
// vkCmdDispatch. If the plan has no barrier between them, the layer reports SYNC-HAZARD-READ-AFTER-WRITE.

#include "vulkan/replay.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "model/describe.hpp"
#include "model/queues.hpp"
#include "model/states.hpp"
#include "vulkan/barriers.hpp"
#include "vulkan/masked_barriers.hpp"
#include "vulkan/proxy_access.hpp"
#include "vulkan/semaphores.hpp"
#include "vulkan/substitutes.hpp"

namespace fgsim::vulkan {
namespace {

/// Translates the plan's commands into Vulkan submissions, frame after frame.
class PlanExecutor {
public:
    explicit PlanExecutor(const ReplayContext& context)
        : context_(context), submitter_(context), proxies_(context), semaphores_(context, submitter_),
          open_attachments_(context.device.queues.size()) {}

    void run() {
        set_initial_states();
        for (frame_ = 0; frame_ < context_.frames; ++frame_) {
            run_frame();
        }
        check_vk(vkDeviceWaitIdle(context_.gpu.device()), "vkDeviceWaitIdle");
    }

private:
    void set_initial_states() {
        submitter_.submit(main_queue(context_.device), "setting the initial states", [this](VkCommandBuffer commands) {
            for (const ResourceId id : context_.frame.resources.ids()) {
                const Resource& resource = context_.frame.resources[id];
                const StateSet state = context_.plan.resources.has(id)
                                           ? context_.plan.resources[id].state.value_or(initial_state(resource))
                                           : initial_state(resource);
                for (ProxyResource& copy :
                     state == State::Undefined ? std::span<ProxyResource>() : proxies_.copies(id)) {
                    DependencyInfo()
                        .add(copy, copy.own_box(whole_box(resource)),
                             scope_on_device(context_, id, State::Undefined, QueueKind::Graphics, true),
                             scope_on_device(context_, id, state, QueueKind::Graphics))
                        .record(commands);
                    std::ranges::fill(copy.tracked, TrackedState{state});
                }
            }
        });
        check_vk(vkDeviceWaitIdle(context_.gpu.device()), "vkDeviceWaitIdle");
    }

    /// Visits the queues in turn, and submits each one's commands until it reaches a wait whose signal is not yet
    /// submitted.
    void run_frame() {
        IdVector<QueueId, std::span<const Command>> rest;
        for (const std::vector<Command>& commands : context_.plan.queues) {
            rest.add(commands);
        }
        masked_.clear();
        for (const QueueId queue : rest.ids()) {
            masked_.emplace_back(context_, submitter_, proxies_, queue, frame_);
        }
        const auto has_work = [](std::span<const Command> commands) { return !commands.empty(); };
        while (std::ranges::any_of(rest, has_work)) {
            bool moved = false;
            for (const QueueId queue : rest.ids()) {
                queue_ = queue;
                for (; has_work(rest[queue]) && execute(rest[queue]); rest[queue] = rest[queue].subspan(1)) {
                    moved = true;
                }
            }
            if (!moved) {
                context_.note_not_exercised("a wait that can never end: it was left out, as it would hang the device");
                std::span<const Command>& stuck = *std::ranges::find_if(rest, has_work);
                stuck = stuck.subspan(1);
            }
        }
        events_.clear();
    }

    /// Submits the first of `commands`. Returns false if it is a wait whose signal has not been submitted yet.
    bool execute(std::span<const Command> commands) {
        const Command& action = commands.front();
        submitter_.set_position(frame_, commands.front().location);
        const std::size_t index = context_.plan.queues[queue_].size() - commands.size();
        if (const auto* signal = action.as<Signal>()) {
            semaphores_.signal(frame_, queue_, index, signal->stages);
        } else if (const auto* binary_signal = action.as<SignalSemaphore>()) {
            semaphores_.signal(frame_, queue_, index, binary_signal->stages);
        } else if (const auto* wait = action.as<Wait>()) {
            return semaphores_.wait(frame_, queue_, index, wait->stages);
        } else if (const auto* binary_wait = action.as<WaitSemaphore>()) {
            return semaphores_.wait(frame_, queue_, index, binary_wait->stages);
        } else if (action.as<AcquireImage>() != nullptr || action.as<PresentImage>() != nullptr) {
            context_.note_not_exercised(no_swapchain);
        } else if (action.as<Discard>() != nullptr) {
            context_.note_not_exercised("discards: the layer does not track contents");
        } else if (const auto* run = action.as<RunPass>();
                   context_.is_host(queue_) ||
                   (run != nullptr && context_.frame.passes[run->pass].type == PassType::Host)) {
            context_.note_not_exercised("host passes: the layer does not track mapped memory");
        } else {
            record(action, commands.subspan(1));
        }
        return true;
    }

    /// Submits a command that goes into a command buffer. Each does so alone, so `submit` has nothing left to do.
    void record(const Command& action, std::span<const Command> later) {
        MaskedBarrierRunner& masked = masked_[queue_.index()];
        if (const auto* run = action.as<RunPass>()) {
            run_pass(*run, action.location);
            const auto next = std::ranges::find_if(later, &Command::as<RunPass>);
            masked.after_pass(run->pass, next == later.end() || !next->as<RunPass>()->merge);
        } else if (const auto* barrier = action.as<Barrier>()) {
            run_barrier(*barrier);
        } else if (const auto* call = action.as<PipelineBarrier>()) {
            masked.run(*call);
        } else if (const auto* set = action.as<SetEvent>()) {
            masked.set_event(*set, later);
        } else if (const auto* begin = action.as<BeginRenderPass>()) {
            masked.begin_render_pass(*begin);
        }
    }

    /// The scope of a barrier that the plan does not need before this access but the replay does, if there is one.
    std::optional<BarrierScope> implied_barrier(const ProxyAccess& access) const {
        constexpr AccessMask any = access::memory_read | access::memory_write;
        if (access.overlaps) {
            context_.note_not_exercised(
                "uses that allow overlap: the layer has no such thing, so a barrier parted them");
            return BarrierScope{all_commands, any, access.layout};
        }
        if (!open_attachments_[queue_].contains(access.proxy)) {
            return std::nullopt;
        }
        if (context_.device.api == Api::Vulkan && (attachment_states | State::ResolveSrc).includes(access.state)) {
            return BarrierScope{stage::framebuffer_space, any, access.layout};
        }
        if ((access.writes || access.stores) && attachment_states.includes(access.state)) {
            return scope_on_device(context_, access.resource, access.state, QueueKind::Graphics);
        }
        return std::nullopt;
    }

    void run_pass(const RunPass& run, const Location& location) {
        const Pass& pass = context_.frame.passes[run.pass];
        submitter_.set_position(frame_, location.line != 0 ? location : pass.location);
        std::set<const ProxyResource*>& attachments = open_attachments_[queue_];
        if (run.merge) {
            context_.note_not_exercised(
                "merged render passes: their passes ran one by one, with a barrier for the order that merging gives");
        } else {
            attachments.clear();
        }
        const std::vector<ProxyAccess> accesses = accesses_of(context_, proxies_, run.pass, frame_);
        for (const ProxyAccess& access : accesses) {
            const Resource& resource = context_.frame.resources[access.resource];
            const std::string activity = fmt::format(
                "pass {} {} {} as {}", quote(pass.name), access.writes ? "writes" : "reads",
                describe(resource, range_of(resource, access.proxy->frame_box(access.box)), access.previous),
                name(access.state));
            submitter_.submit(queue_, activity, [&](VkCommandBuffer commands) {
                if (const std::optional<BarrierScope> scope = implied_barrier(access)) {
                    DependencyInfo().add(*access.proxy, access.box, *scope, *scope).record(commands);
                }
                record_access(context_, proxies_, commands, pass.type, access);
            });
        }
        for (const ProxyAccess& access : accesses) {
            if (attachment_states.includes(access.state)) {
                attachments.insert(access.proxy);
            }
        }
    }

    void run_barrier(const Barrier& barrier) {
        const Resource& resource = context_.frame.resources[barrier.resource];
        ProxyResource& proxy = proxies_.in_frame(barrier.resource, frame_, barrier.previous);
        const SubresourceBox box = proxy.own_box(*box_of(resource, barrier.range));
        const DependencyInfo dependency = pipeline_barrier_for(barrier, proxy, box);
        const std::string activity =
            fmt::format("a barrier moves {} from {} to {}", describe(resource, barrier.range, barrier.previous),
                        describe(barrier.from), describe(barrier.to));
        submitter_.submit(queue_, activity, [&](VkCommandBuffer commands) {
            const auto key = std::tuple(queue_, &proxy, box, barrier.from, barrier.to);
            const bool has_events = submitter_.hardware(queue_).kind != QueueKind::Copy;
            if (barrier.split == Split::Begin && has_events) {
                events_[key] = dependency.record_set(context_.objects, commands);
            } else if (barrier.split == Split::End && events_.contains(key)) {
                dependency.record_wait(commands, events_[key]);
            } else if (barrier.split != Split::Begin) {
                if (barrier.split == Split::End) {
                    context_.note_not_exercised(split_ran_whole);
                }
                dependency.record(commands);
            }
        });
        if (barrier.split != Split::Begin) {
            const auto layout = [&](StateSet states) {
                return scope_on_device(context_, barrier.resource, states, QueueKind::Graphics).layout;
            };
            const bool layer_sees_old_write =
                barrier.split == Split::End || (resource.format && read_only_states.includes(barrier.to) &&
                                                layout(barrier.from) == layout(barrier.to));
            for_each_subresource(box, [&](auto... subresource) {
                proxy.at(subresource...) = {barrier.to, false, layer_sees_old_write};
            });
        }
    }

    DependencyInfo pipeline_barrier_for(const Barrier& barrier, ProxyResource& proxy, const SubresourceBox& box) const {
        const QueueKind kind = context_.device.queues[queue_].kind;
        BarrierScope source = scope_on_device(context_, barrier.resource, barrier.from, kind, true);
        BarrierScope destination = scope_on_device(context_, barrier.resource, barrier.to, kind);
        const auto family = [&](QueueId peer) { return submitter_.hardware(peer.valid() ? peer : queue_).family; };
        const std::pair families(family(barrier.acquire), family(barrier.release));
        // Across command buffers, the layer does not follow a chain of barriers back to a write unless a layout
        // transition or a read comes after that write. To avoid a false alarm, the second barrier of such a chain names
        // all writes as its source.
        for_each_subresource(box, [&](auto... subresource) {
            if (const TrackedState& tracked = proxy.at(subresource...);
                !tracked.used_since_barrier || tracked.layer_sees_old_write) {
                source = {all_commands, access::memory_write, source.layout};
            }
        });
        if (barrier.release.valid()) {
            destination = {all_commands, {}, destination.layout};
        } else if (barrier.acquire.valid()) {
            source = {all_commands, {}, source.layout};
        }
        if (families.first != families.second && proxy.image_info.sharingMode == VK_SHARING_MODE_EXCLUSIVE) {
            return DependencyInfo().add(proxy, box, source, destination, families);
        }
        // No ownership changes hands, so the release performs the layout transition and the acquire must not repeat it.
        source.layout = barrier.acquire.valid() ? destination.layout : source.layout;
        return DependencyInfo().add(proxy, box, source, destination);
    }

    const ReplayContext& context_;
    Submitter submitter_;
    ProxyResources proxies_;
    Semaphores semaphores_;
    /// One for each queue, for the current frame.
    std::vector<MaskedBarrierRunner> masked_;
    std::uint32_t frame_ = 0;
    QueueId queue_;
    /// The attachments of the render pass that is open on each queue.
    IdVector<QueueId, std::set<const ProxyResource*>> open_attachments_;
    std::map<std::tuple<QueueId, const ProxyResource*, SubresourceBox, StateSet, StateSet>, VkEvent> events_;
};

/// A self-test. A replay with no messages proves nothing unless the layer reports two copies to one buffer with no
/// barrier between them.
bool layer_reports_hazards(Replayer& replayer) {
    Frame frame;
    Plan plan;
    Device device;
    plan.queues.resize(1);
    const ResourceId buffer = frame.resources.add({.name = "probe", .bytes = 4, .import_state = State::CopyDst});
    plan.queues[device.queues.add({"graphics"})].push_back(
        {RunPass{frame.passes.add({.name = "probe", .type = PassType::Copy, .uses = {{buffer, Access::Write}}})}});
    return !replayer.run(frame, analyze(frame, device), plan, device, 2).messages.empty();
}

} // namespace

Replayer::Replayer(const std::string& adapter) : gpu_(std::make_unique<VulkanDevice>()) {
    gpu_->open(adapter);
    if (!layer_reports_hazards(*this)) {
        throw Unavailable("the validation layer does not report hazards between command buffers");
    }
}

Replayer::~Replayer() = default;

std::string Replayer::adapter_name() const {
    return gpu_->properties().deviceName;
}

ReplayResult Replayer::run(const Frame& frame, const Analysis& analysis, const Plan& plan, const Device& device,
                           std::uint32_t frames) {
    ReplayResult result{.frames = std::min(frames, plan.frames.value_or(frames))};
    ObjectOwner objects(gpu_->device());
    const ReplayContext context{
        *gpu_, objects, frame, analysis, plan, device, result.frames, traits_of(frame), stages_run_as_copies(frame),
        result};
    if (!context.run_as_copies.empty()) {
        context.note_not_exercised(
            "blits and clears: they ran as copies, and masks that name their stage got copy too");
    }
    PlanExecutor(context).run();
    return result;
}

} // namespace fgsim::vulkan
