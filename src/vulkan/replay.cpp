#include "vulkan/replay.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "model/describe.hpp"
#include "model/queues.hpp"
#include "model/states.hpp"
#include "vulkan/barriers.hpp"
#include "vulkan/proxy_access.hpp"
#include "vulkan/semaphores.hpp"

namespace fgsim::vulkan {
namespace {

class Performance {
public:
    explicit Performance(const Stage& stage)
        : stage_(stage), submitter_(stage), stand_ins_(stage), semaphores_(stage, submitter_),
          drawn_(stage.device.queues.size()) {}

    void run() {
        set_first_states();
        for (frame_ = 0; frame_ < stage_.frames; ++frame_) {
            run_frame();
        }
        require(vkDeviceWaitIdle(stage_.gpu.device()), "vkDeviceWaitIdle");
    }

private:
    void set_first_states() {
        submitter_.submit(main_queue(stage_.device), "setting the first states", [this](VkCommandBuffer commands) {
            for (const ResourceId id : stage_.frame.resources.ids()) {
                const Resource& resource = stage_.frame.resources[id];
                const StateSet state = stage_.plan.resources.has(id)
                                           ? stage_.plan.resources[id].state.value_or(initial_state(resource))
                                           : initial_state(resource);
                for (StandIn& copy : state == State::Undefined ? std::span<StandIn>() : stand_ins_.copies(id)) {
                    Dependency(copy, whole_box(resource),
                               scope_on_device(stage_, id, State::Undefined, QueueKind::Graphics, true),
                               scope_on_device(stage_, id, state, QueueKind::Graphics))
                        .record(commands);
                    std::ranges::fill(copy.tracked, Tracked{state});
                }
            }
        });
        require(vkDeviceWaitIdle(stage_.gpu.device()), "vkDeviceWaitIdle");
    }

    /// Each queue as far as it can go, in turns.
    void run_frame() {
        IdVector<QueueId, std::span<const Command>> rest;
        for (const std::vector<Command>& commands : stage_.plan.queues) {
            rest.add(commands);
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
                stage_.skip("a wait that can never end: it was left out, as it would hang the device");
                std::span<const Command>& stuck = *std::ranges::find_if(rest, has_work);
                stuck = stuck.subspan(1);
            }
        }
        events_.clear();
    }

    /// Takes the first of `commands`. False if that must wait.
    bool execute(std::span<const Command> commands) {
        const auto& action = commands.front().action;
        submitter_.now_at(frame_, commands.front().location);
        if (const auto* run = std::get_if<RunPass>(&action)) {
            run_pass(*run, commands.front().location);
        } else if (const auto* barrier = std::get_if<Barrier>(&action)) {
            run_barrier(*barrier);
        } else if (const auto* signal = std::get_if<Signal>(&action)) {
            semaphores_.signal(frame_, queue_, *signal);
        } else if (const auto* wait = std::get_if<Wait>(&action)) {
            return semaphores_.wait(frame_, queue_, *wait);
        } else {
            stage_.skip("discards: the layer does not follow contents");
        }
        return true;
    }

    void run_pass(const RunPass& run, const Location& location) {
        const Pass& pass = stage_.frame.passes[run.pass];
        submitter_.now_at(frame_, location.line != 0 ? location : pass.location);
        std::set<const StandIn*>& drawn = drawn_[queue_];
        if (run.merge) {
            stage_.skip(
                "merged render passes: their passes ran one by one, with a barrier for the order that merging gives");
        } else {
            drawn.clear();
        }
        const std::vector<Touch> touches = touches_of(stage_, stand_ins_, run.pass, frame_);
        for (const Touch& touch : touches) {
            const Resource& resource = stage_.frame.resources[touch.resource];
            const std::string activity =
                fmt::format("pass {} {} {} as {}", quote(pass.name), touch.writes ? "writes" : "reads",
                            describe(resource, range_of(resource, touch.box), touch.previous), name(touch.state));
            submitter_.submit(queue_, activity, [&](VkCommandBuffer commands) {
                if (touch.writes && attachment_states.includes(touch.state) && drawn.contains(touch.stand_in)) {
                    const BarrierScope scope =
                        scope_on_device(stage_, touch.resource, touch.state, QueueKind::Graphics);
                    Dependency(*touch.stand_in, touch.box, scope, scope).record(commands);
                }
                record_touch(stage_, stand_ins_, commands, pass.type, touch);
            });
        }
        for (const Touch& touch : touches) {
            if (attachment_states.includes(touch.state)) {
                drawn.insert(touch.stand_in);
            }
        }
    }

    void run_barrier(const Barrier& barrier) {
        const Resource& resource = stage_.frame.resources[barrier.resource];
        StandIn& stand_in = stand_ins_.in_frame(barrier.resource, frame_, barrier.previous);
        const SubresourceBox box = *box_of(resource, barrier.range);
        const Dependency dependency = dependency_of(barrier, stand_in, box);
        const std::string activity =
            fmt::format("a barrier moves {} from {} to {}", describe(resource, barrier.range, barrier.previous),
                        describe(barrier.from), describe(barrier.to));
        submitter_.submit(queue_, activity, [&](VkCommandBuffer commands) {
            const VkDependencyInfo info = dependency.info();
            const auto key = std::tuple(queue_, &stand_in, box, barrier.from, barrier.to);
            const bool has_events = submitter_.hardware(queue_).kind != QueueKind::Copy;
            if (barrier.split == Split::Begin && has_events) {
                events_[key] = stage_.objects.make(vkCreateEvent, vkDestroyEvent,
                                                   VkEventCreateInfo{.sType = VK_STRUCTURE_TYPE_EVENT_CREATE_INFO});
                vkCmdSetEvent2(commands, events_[key], &info);
            } else if (barrier.split == Split::End && events_.contains(key)) {
                vkCmdWaitEvents2(commands, 1, &events_[key], &info);
            } else if (barrier.split != Split::Begin) {
                if (barrier.split == Split::End) {
                    stage_.skip(
                        "split barriers on a copy queue, or whose halves differ: they ran whole, where they end");
                }
                dependency.record(commands);
            }
        });
        if (barrier.split != Split::Begin) {
            const auto layout = [&](StateSet states) {
                return scope_on_device(stage_, barrier.resource, states, QueueKind::Graphics).layout;
            };
            const bool write_shows =
                barrier.split == Split::End || (resource.format && read_only_states.includes(barrier.to) &&
                                                layout(barrier.from) == layout(barrier.to));
            for_each_subresource(
                box, [&](auto... subresource) { stand_in.at(subresource...) = {barrier.to, false, write_shows}; });
        }
    }

    Dependency dependency_of(const Barrier& barrier, StandIn& stand_in, const SubresourceBox& box) const {
        const QueueKind kind = stage_.device.queues[queue_].kind;
        BarrierScope source = scope_on_device(stage_, barrier.resource, barrier.from, kind, true);
        BarrierScope destination = scope_on_device(stage_, barrier.resource, barrier.to, kind);
        const auto family = [&](QueueId peer) { return submitter_.hardware(peer.valid() ? peer : queue_).family; };
        const std::pair families(family(barrier.acquire), family(barrier.release));
        // Across command buffers the layer does not follow a chain of barriers back to a write, unless a layout
        // transition or a read stands for that write. So the second barrier names it again.
        for_each_subresource(box, [&](auto... subresource) {
            if (const Tracked& tracked = stand_in.at(subresource...);
                !tracked.used_since_barrier || tracked.write_shows) {
                source = {VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT, VK_ACCESS_2_MEMORY_WRITE_BIT, source.layout};
            }
        });
        if (barrier.release.valid()) {
            destination = {VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT, 0, destination.layout};
        } else if (barrier.acquire.valid()) {
            source = {VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT, 0, source.layout};
        }
        if (families.first != families.second && stand_in.shape.sharingMode == VK_SHARING_MODE_EXCLUSIVE) {
            return {stand_in, box, source, destination, families};
        }
        // With nothing to hand over, the release does the transition alone.
        source.layout = barrier.acquire.valid() ? destination.layout : source.layout;
        return {stand_in, box, source, destination};
    }

    const Stage& stage_;
    Submitter submitter_;
    StandIns stand_ins_;
    Semaphores semaphores_;
    std::uint32_t frame_ = 0;
    QueueId queue_;
    /// The attachments of the render pass that is open on each queue.
    IdVector<QueueId, std::set<const StandIn*>> drawn_;
    std::map<std::tuple<QueueId, const StandIn*, SubresourceBox, StateSet, StateSet>, VkEvent> events_;
};

/// Silence means something only from a layer that objects to two copies with no barrier between.
bool notices_a_hazard(Replayer& replayer) {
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

Replayer::Replayer(const std::string& adapter) : gpu_(std::make_unique<Gpu>()) {
    gpu_->open(adapter);
    if (!notices_a_hazard(*this)) {
        throw Unavailable("the validation layer does not report hazards between command buffers");
    }
}

Replayer::~Replayer() = default;

std::string Replayer::adapter_name() const {
    return gpu_->properties().deviceName;
}

Replayed Replayer::run(const Frame& frame, const Analysis& analysis, const Plan& plan, const Device& device,
                       std::uint32_t frames) {
    Replayed result;
    Objects objects(gpu_->device());
    const Stage stage{*gpu_, objects, frame, analysis, plan, device, frames, traits_of(frame), result};
    Performance(stage).run();
    return result;
}

} // namespace fgsim::vulkan
