// Finds the smallest fix for two accesses that are not ordered. On one queue it prefers, in this order: to move a
// barrier that would do but is on the wrong side of an access; to add the fewest missing bits to a barrier between
// them; and to add a barrier. Between queues it widens the masks of the signal and the wait.
#include "rhi/vulkan/dependency_fixes.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "model/describe.hpp"
#include "rhi/messages/command_phrases.hpp"
#include "rhi/vulkan/vulkan_messages.hpp"
#include "support/text.hpp"

namespace fgsim::rhi {
namespace {

/// Bits to add to one key of one barrier or semaphore operation.
struct MaskEdit {
    const SyncDependency* dependency = nullptr;
    std::string_view key;
    std::string value;
    /// The `set_event` that has the key, if the dependency itself does not.
    CommandId set_event;
};

class FixFinder {
public:
    FixFinder(const VulkanContext& context, const UnorderedPair& pair, const SubresourceBox& box)
        : context_(context), indexed_(context.indexed), dependencies_(context.lowered.dependencies),
          earlier_(pair.earlier), later_(pair.later), box_(box), queue_(indexed_.queue(later_.instance.command)),
          operations_(operations_by_dependency(context.lowered)) {}

    DependencyFix run() const {
        const bool by_semaphore = queue_ != indexed_.queue(earlier_.instance.command) ||
                                  is(earlier_, OperationKind::AcquireImage) || is(later_, OperationKind::PresentImage);
        if (by_semaphore) {
            return fix_semaphore();
        }
        if (std::optional<DependencyFix> fix = move_barrier()) {
            return *fix;
        }
        if (std::optional<DependencyFix> fix = move_event()) {
            return *fix;
        }
        std::optional<std::vector<MaskEdit>> best;
        for (const DependencyId id : dependencies_.ids()) {
            if (dependencies_[id].written != nullptr && covers_range(id) && is_between(id)) {
                std::vector<MaskEdit> edits = missing_bits(id);
                // Of equally close barriers, one on the resource itself is more likely the one that was meant.
                if (!edits.empty() && is_editable(id) &&
                    (!best || edits.size() + (operations_[id] != nullptr ? 0 : 1) <= best->size())) {
                    best = std::move(edits);
                }
            }
        }
        return best ? from_edits(*best) : add_dependency();
    }

private:
    static bool is(const CellAccessRecord& access, OperationKind kind) {
        return access.operation != nullptr && access.operation->kind == kind;
    }
    std::string line(const SyncDependency& dependency) const {
        return describe_line(indexed_, dependency.command, *dependency.location);
    }
    std::string line(CommandId id) const { return describe_position(indexed_, id); }

    std::string name(const SyncDependency& dependency) const {
        constexpr std::array<std::string_view, 4> nouns{"barrier", "subpass dependency", "signal", "wait"};
        return fmt::format("the {} on {}", nouns[static_cast<std::size_t>(dependency.kind)], line(dependency));
    }

    /// The command at which a barrier's first scope ends: the set of its event, its first half, or itself.
    CommandId start_of(const SyncDependency& dependency) const {
        return dependency.kind == SyncKind::Barrier
                   ? context_.happens_before.topological_order()[*dependency.first.end / 2]
                   : dependency.command;
    }

    /// Whether the dependency's access scopes reach the memory. A read needs no access scope, so any barrier would
    /// order it, but one on another resource is not the place to fix it.
    bool covers_range(DependencyId id) const {
        const ResourceOperation* operation = operations_[id];
        if (operation == nullptr || dependencies_[id].kind != SyncKind::Barrier) {
            return true;
        }
        const bool covers_later = operation->resource == later_.resource && contains(operation->box, box_);
        return covers_later && (earlier_.resource == later_.resource || !earlier_.writes);
    }

    /// Whether the scopes have the two commands in them, in some frame. An operation has only its own dependencies.
    bool is_between(DependencyId id) const {
        const SyncDependency& dependency = dependencies_[id];
        const auto is_among = [id](const auto& ids) { return std::ranges::count(ids, id) != 0; };
        for (std::uint32_t frame = earlier_.instance.frame; frame <= later_.instance.frame; ++frame) {
            if ((earlier_.operation != nullptr
                     ? frame == earlier_.instance.frame && is_among(earlier_.operation->before)
                     : context_.search.includes(dependency.first, frame, earlier_.instance)) &&
                (later_.operation != nullptr ? frame == later_.instance.frame && is_among(later_.operation->after)
                                             : context_.search.includes(dependency.second, frame, later_.instance))) {
                return true;
            }
        }
        return false;
    }

    /// The masks that a barrier needs in order to cover the two accesses by itself.
    BarrierMasks needed_masks() const {
        return {earlier_.operation != nullptr ? all_commands : vulkan::grouped_stages(earlier_.access.stages),
                earlier_.writes ? earlier_.access.type : AccessMask(),
                later_.operation != nullptr ? all_commands : vulkan::grouped_stages(later_.access.stages),
                earlier_.writes ? later_.access.type : AccessMask()};
    }

    /// Within a render pass, a barrier can name only framebuffer-space stages.
    bool is_editable(DependencyId id) const {
        return dependencies_[id].kind != SyncKind::Barrier || !dependencies_[id].render_pass.valid() ||
               is_editable_within();
    }
    bool is_editable_within() const {
        return vulkan::stage::framebuffer_space.includes(earlier_.access.stages | later_.access.stages);
    }

    std::vector<MaskEdit> missing_bits(DependencyId id) const {
        const SyncDependency& dependency = dependencies_[id];
        std::vector<MaskEdit> edits;
        const auto add_side = [&](const CellAccessRecord& access, const SyncScope& scope, std::string_view stage_key,
                                  std::string_view access_key) {
            if (access.operation != nullptr) {
                return;
            }
            if (const StageMask stages =
                    access.access.stages.without(earlier_.writes ? scope.access_stages : scope.stages);
                !stages.empty()) {
                edits.push_back({&dependency, stage_key, vulkan::mask_text(vulkan::grouped_stages(stages))});
            }
            if (earlier_.writes && !scope.accesses.includes(access.access.type)) {
                edits.push_back(
                    {&dependency, access_key, vulkan::mask_text(access.access.type.without(scope.accesses))});
            }
        };
        add_side(earlier_, dependency.first, "src_stage", "src_access");
        add_side(later_, dependency.second, "dst_stage", "dst_access");
        const CommandId start = start_of(dependency);
        if (const auto* set = indexed_.as<SetEvent>(start); set != nullptr && earlier_.operation == nullptr) {
            if (const StageMask stages = earlier_.access.stages.without(vulkan::with_earlier_stages(set->stages));
                !stages.empty()) {
                edits.push_back({&dependency, "stage", vulkan::mask_text(vulkan::grouped_stages(stages)), start});
            }
        }
        return edits;
    }

    DependencyFix from_edits(const std::vector<MaskEdit>& edits) const {
        std::vector<std::string> lacks;
        std::vector<std::string> additions;
        for (const MaskEdit& edit : edits) {
            if (edit.dependency == edits.front().dependency) {
                lacks.push_back(
                    fmt::format("{} in {}'{}'", edit.value, edit.set_event.valid() ? "its event's " : "", edit.key));
            }
            additions.push_back(fmt::format("add `{}` to `{}` on {}", edit.value, edit.key,
                                            edit.set_event.valid() ? line(edit.set_event) : line(*edit.dependency)));
        }
        const SyncDependency& closest = *edits.front().dependency;
        const bool is_own = later_.operation != nullptr && later_.operation->location == closest.location;
        return {fmt::format("{} lacks {}", is_own ? name(closest) : name(closest) + " comes closest, but",
                            fmt::join(lacks, " and ")),
                closest.location, fmt::to_string(fmt::join(additions, ", and "))};
    }

    /// Finds a barrier with the right masks that is below the later access or above the earlier one.
    std::optional<DependencyFix> move_barrier() const {
        if (earlier_.operation != nullptr || later_.operation != nullptr ||
            earlier_.instance.frame != later_.instance.frame || is_within_render_pass()) {
            return std::nullopt;
        }
        for (const DependencyId id : dependencies_.ids()) {
            const SyncDependency& dependency = dependencies_[id];
            const bool is_late = dependency.command > later_.instance.command;
            const bool is_plain = dependency.kind == SyncKind::Barrier && !dependency.render_pass.valid() &&
                                  !dependency.is_split() &&
                                  (operations_[id] == nullptr ||
                                   (operations_[id]->kind == OperationKind::Dependency && !operations_[id]->claims));
            // A barrier that other accesses depend on can move up only past a read.
            const bool is_free =
                !context_.search.needs(id).needed || (is_late && !later_.writes && operations_[id] != nullptr);
            if (is_plain && is_free && indexed_.queue(dependency.command) == queue_ &&
                (is_late || dependency.command < earlier_.instance.command) && covers_range(id) &&
                missing_bits(id).empty()) {
                return DependencyFix{
                    fmt::format("{} would order them, but comes too {}", name(dependency), is_late ? "late" : "early"),
                    dependency.location,
                    fmt::format("move {} to before {}", name(dependency),
                                line(insertion_point(context_, later_.instance.command)))};
            }
        }
        return std::nullopt;
    }

    /// Finds an event or a split barrier with the right masks that starts above the earlier access or ends below the
    /// later one.
    std::optional<DependencyFix> move_event() const {
        if (earlier_.operation != nullptr || earlier_.instance.frame != later_.instance.frame ||
            is_within_render_pass()) {
            return std::nullopt;
        }
        const CommandId earlier = earlier_.instance.command;
        const CommandId later = later_.instance.command;
        for (const DependencyId id : dependencies_.ids()) {
            const SyncDependency& dependency = dependencies_[id];
            const CommandId start = start_of(dependency);
            const CommandId end = dependency.command;
            const bool leads_to_later =
                later_.operation == nullptr || std::ranges::count(later_.operation->after, id) != 0;
            if (start == end || indexed_.queue(end) != queue_ || !leads_to_later || !covers_range(id) ||
                !missing_bits(id).empty()) {
                continue;
            }
            const bool is_event = indexed_.as<SetEvent>(start) != nullptr;
            if (start < earlier && earlier < end && end <= later) {
                const std::string first_half =
                    fmt::format("the {} on {}", is_event ? "set_event" : "barrier", line(start));
                return DependencyFix{first_half + " would order them, but comes too early", &indexed_.location(start),
                                     fmt::format("move {} to before {}", first_half, line(end))};
            }
            if (earlier < start && start < later && later < end) {
                const std::string second_half =
                    fmt::format("the {} on {}", is_event ? "wait_event" : "barrier", line(end));
                return DependencyFix{
                    second_half + " would order them, but comes too late", &indexed_.location(end),
                    fmt::format("move {} to before {}", second_half, line(insertion_point(context_, later)))};
            }
        }
        return std::nullopt;
    }

    bool is_within_render_pass() const {
        const CommandId start = context_.lowered.passes[later_.instance.command].render_pass_start;
        return start.valid() && earlier_.instance.frame == later_.instance.frame &&
               context_.lowered.passes[earlier_.instance.command].render_pass_start == start;
    }

    /// Says why no barrier between the two accesses could be edited.
    DependencyFix explain_nothing_close() const {
        for (const DependencyId id : dependencies_.ids()) {
            const SyncDependency& dependency = dependencies_[id];
            const ResourceOperation* operation = operations_[id];
            if (operation == nullptr || operation->resource != later_.resource || !is_between(id)) {
                continue;
            }
            if (!covers_range(id)) {
                return {fmt::format("{} comes closest, but covers only {}", name(dependency),
                                    describe(indexed_.frame.resources[operation->resource],
                                             range_of(indexed_.frame.resources[operation->resource], operation->box))),
                        dependency.location};
            }
            if (const std::vector<MaskEdit> edits = missing_bits(id); !edits.empty()) {
                const bool is_implicit =
                    dependency.kind == SyncKind::SubpassDependency && dependency.written == nullptr;
                return {fmt::format("{} comes closest, but lacks {} in '{}'",
                                    is_implicit ? "the render pass's implicit dependency" : name(dependency),
                                    edits.front().value, edits.front().key),
                        dependency.location};
            }
        }
        for (const DependencyId id : dependencies_.ids()) {
            if (dependencies_[id].kind == SyncKind::Barrier && operations_[id] != nullptr &&
                operations_[id]->resource != later_.resource && is_between(id)) {
                return {fmt::format("{} comes closest, but covers only {}", name(dependencies_[id]),
                                    quote(indexed_.frame.resources[operations_[id]->resource].name)),
                        dependencies_[id].location};
            }
        }
        return {"no barrier is between them"};
    }

    DependencyFix add_dependency() const {
        DependencyFix fix = explain_nothing_close();
        const PassPlacement& from = context_.lowered.passes[earlier_.instance.command];
        const PassPlacement& to = context_.lowered.passes[later_.instance.command];
        const bool has_subpasses =
            to.render_pass_start.valid() && indexed_.as<BeginRenderPass>(to.render_pass_start) != nullptr;
        const bool is_within = is_within_render_pass();
        const bool by_transition = earlier_.operation != nullptr || later_.operation != nullptr;
        if (has_subpasses &&
            (later_.operation != nullptr || (is_within && (by_transition || from.subpass != to.subpass)))) {
            fix.help = advise_subpass_dependency(is_within ? &from : nullptr, to, needed_masks());
            return fix;
        }
        if (earlier_.operation != nullptr && earlier_.operation->after_pass && later_.operation == nullptr &&
            earlier_.resource == later_.resource) {
            // It replaces the implicit dependency, so it also has to cover the store.
            const vulkan::MemoryAccess store = vulkan::store_access(indexed_.frame.resources[earlier_.resource]);
            const BarrierMasks needed = needed_masks();
            fix.help = advise_dependency(std::to_string(from.subpass), "external",
                                         {store.stages, store.type, needed.dst_stages, needed.dst_accesses}, from);
            return fix;
        }
        if (is_within && !is_editable_within()) {
            fix.help = fmt::format("a barrier within a render pass cannot order these stages: remove 'merge' on {}",
                                   line(later_.instance.command));
            return fix;
        }
        // Only a global barrier reaches both of two resources that share memory.
        const MaskedBarrier barrier{.masks = needed_masks(),
                                    .resource = earlier_.resource == later_.resource && !by_transition ? later_.resource
                                                                                                       : ResourceId()};
        const CommandId before = is_within
                                     ? later_.instance.command
                                     : insertion_point(context_, later_.operation != nullptr ? later_.operation->start
                                                                                             : later_.instance.command);
        fix.help = fmt::format("{} before {}", advise_adding(indexed_, barrier, box_), line(before));
        return fix;
    }

    /// An explicit dependency takes the place of an implicit one, so one for a transition also covers the attachment's
    /// uses.
    std::string advise_subpass_dependency(const PassPlacement* from, const PassPlacement& to,
                                          BarrierMasks masks) const {
        const bool is_final = later_.operation != nullptr && later_.operation->after_pass;
        if (later_.operation != nullptr) {
            const vulkan::MemoryAccess store = vulkan::store_access(indexed_.frame.resources[later_.resource]);
            const bool is_color = store.stages == vulkan::stage::color_attachment_output;
            masks.dst_stages = is_color ? store.stages : vulkan::stage::fragment_tests;
            masks.dst_accesses = store.type | (is_color ? vulkan::access::color_attachment_read
                                                        : vulkan::access::depth_stencil_attachment_read);
        }
        std::string source = from != nullptr ? std::to_string(from->subpass) : "external";
        if (earlier_.operation != nullptr && from != nullptr) {
            const bool is_initial =
                earlier_.operation->after.empty() || !dependencies_[earlier_.operation->after.front()].first.begin;
            source = is_initial || from->subpass == 0 ? "external" : std::to_string(from->subpass - 1);
        }
        return advise_dependency(source, is_final ? "external" : std::to_string(to.subpass), masks, to);
    }

    std::string advise_dependency(const std::string& source, const std::string& target, const BarrierMasks& masks,
                                  const PassPlacement& within) const {
        return fmt::format("add `{{src_subpass: {}, dst_subpass: {}, src_stage: {}, src_access: {}, dst_stage: {}, "
                           "dst_access: {}}}` to `dependencies` on {}",
                           source, target, vulkan::mask_text(masks.src_stages), vulkan::mask_text(masks.src_accesses),
                           vulkan::mask_text(masks.dst_stages), vulkan::mask_text(masks.dst_accesses),
                           line(within.render_pass_start));
    }

    /// The last wait before the later access whose signal comes after the earlier one.
    const SyncDependency* find_wait() const {
        if (is(earlier_, OperationKind::AcquireImage)) {
            return earlier_.operation->before.empty() ? nullptr : &dependencies_[earlier_.operation->before.front()];
        }
        const SyncDependency* found = nullptr;
        for (const DependencyId id : dependencies_.ids()) {
            const SyncDependency& wait = dependencies_[id];
            for (std::uint32_t frame = wait.frames_ago;
                 wait.kind == SyncKind::SemaphoreWait && frame <= later_.instance.frame; ++frame) {
                const bool reaches = is(later_, OperationKind::PresentImage)
                                         ? later_.operation->after.front() == id
                                         : context_.search.includes(wait.second, frame, later_.instance) &&
                                               wait.second.stages != present_operation;
                found = reaches && context_.search.includes(wait.first, frame - wait.frames_ago, earlier_.instance)
                            ? &wait
                            : found;
            }
        }
        return found;
    }

    void widen_signal(const SyncDependency& wait, std::vector<MaskEdit>& edits) const {
        const CommandId signal_command = context_.happens_before.matched_signal(wait.command);
        const auto signal = std::ranges::find(dependencies_, signal_command, &SyncDependency::command);
        if (signal == dependencies_.end() || is(earlier_, OperationKind::AcquireImage)) {
            return;
        }
        const StageMask missing =
            (earlier_.operation != nullptr ? barrier_end : earlier_.access.stages).without(signal->first.stages);
        if (!missing.empty()) {
            edits.push_back(
                {&*signal, "stage",
                 vulkan::mask_text(earlier_.operation != nullptr ? all_commands : vulkan::grouped_stages(missing))});
        }
    }

    void widen_wait(const SyncDependency& wait, std::vector<MaskEdit>& edits) const {
        if (later_.operation == nullptr) {
            if (const StageMask missing = later_.access.stages.without(wait.second.stages); !missing.empty()) {
                edits.push_back({&wait, "stage", vulkan::mask_text(vulkan::grouped_stages(missing))});
            }
            return;
        }
        const auto chains = [&](DependencyId id) {
            return dependencies_[id].first.stages.intersects(wait.second.stages);
        };
        if (is(later_, OperationKind::PresentImage) || std::ranges::any_of(later_.operation->after, chains)) {
            return;
        }
        // A transition follows the wait if its barrier's source has a stage that waits. An acquire has no source.
        const SyncDependency* barrier =
            later_.operation->after.empty() ? nullptr : &dependencies_[later_.operation->after.front()];
        const StageMask waiting = written_stages(*indexed_[wait.command].command).without(barrier_end);
        if (barrier != nullptr && barrier->written != nullptr && !is(later_, OperationKind::Acquire) &&
            !waiting.empty()) {
            edits.push_back({barrier, "src_stage", vulkan::mask_text(waiting)});
        } else {
            edits.push_back({&wait, "stage", "all_commands"});
        }
    }

    static StageMask written_stages(const Command& wait) {
        if (const auto* acquire = wait.as<AcquireImage>()) {
            return acquire->stages;
        }
        return wait.as<Wait>() != nullptr ? wait.as<Wait>()->stages : wait.as<WaitSemaphore>()->stages;
    }

    /// A render pass's first transition does not follow a wait in a later stage unless a dependency says so.
    std::optional<DependencyFix> replace_implicit_dependency(const SyncDependency& wait) const {
        const StageMask waiting = is(earlier_, OperationKind::AcquireImage)
                                      ? written_stages(*indexed_[wait.command].command).without(barrier_end)
                                      : StageMask();
        if (waiting.empty() || !is(later_, OperationKind::Transition) || later_.operation->after.size() != 1 ||
            later_.operation->after_pass) {
            return std::nullopt;
        }
        const SyncDependency& implicit = dependencies_[later_.operation->after.front()];
        if (implicit.kind != SyncKind::SubpassDependency || implicit.written != nullptr) {
            return std::nullopt;
        }
        return DependencyFix{
            "the render pass's implicit dependency does not chain with " + name(wait), wait.location,
            advise_subpass_dependency(nullptr, context_.lowered.passes[later_.instance.command], {waiting})};
    }

    /// Finds a barrier after the write that was meant for the host, which waits for `signal`.
    std::optional<DependencyFix> fix_host_barrier(CommandId signal) const {
        std::optional<DependencyFix> closest;
        for (const DependencyId id : dependencies_.ids()) {
            const SyncDependency& barrier = dependencies_[id];
            if (barrier.kind != SyncKind::Barrier || barrier.render_pass.valid() ||
                start_of(barrier) != barrier.command || !covers_range(id) ||
                !context_.search.includes(barrier.first, earlier_.instance.frame, earlier_.instance)) {
                continue;
            }
            const std::vector<MaskEdit> edits = missing_bits(id);
            if (edits.empty() && barrier.command > signal) {
                return DependencyFix{
                    name(barrier) + " would make the write visible to the host, but comes after the signal",
                    barrier.location, fmt::format("move {} to before {}", name(barrier), line(signal))};
            }
            if (edits.empty()) {
                return DependencyFix{fmt::format("the signal on {} does not wait for {}", line(signal), name(barrier)),
                                     &indexed_.location(signal),
                                     fmt::format("add `all_commands` to `stage` on {}", line(signal))};
            }
            if (barrier.written != nullptr && barrier.command < signal) {
                closest = from_edits(edits);
            }
        }
        return closest;
    }

    DependencyFix fix_semaphore() const {
        const SyncDependency* wait = find_wait();
        const bool is_reached = wait != nullptr && (wait->first.queue == indexed_.queue(earlier_.instance.command) ||
                                                    is(earlier_, OperationKind::AcquireImage));
        if (is_reached && is(earlier_, OperationKind::AcquireImage) &&
            !context_.search.includes(wait->second, later_.instance.frame, later_.instance)) {
            return {name(*wait) + " does not come before it on its queue", wait->location,
                    fmt::format("move {} to before {}", name(*wait),
                                line(insertion_point(context_, later_.instance.command)))};
        }
        if (const std::optional<DependencyFix> fix = is_reached ? replace_implicit_dependency(*wait) : std::nullopt) {
            return *fix;
        }
        std::vector<MaskEdit> edits;
        if (is_reached) {
            widen_signal(*wait, edits);
            widen_wait(*wait, edits);
        }
        if (!edits.empty()) {
            return from_edits(edits);
        }
        if (indexed_.device.queues[queue_].kind == QueueKind::Host && earlier_.writes) {
            MaskedBarrier barrier{.masks = needed_masks(), .resource = later_.resource};
            const CommandId signal =
                is_reached ? context_.happens_before.matched_signal(wait->command) : next(earlier_.instance.command);
            if (const std::optional<DependencyFix> fix = is_reached ? fix_host_barrier(signal) : std::nullopt) {
                return *fix;
            }
            return {"no barrier makes the write visible to the host, which a wait does not do", nullptr,
                    fmt::format("{} before {}", advise_adding(indexed_, barrier, box_), line(signal))};
        }
        if (wait == nullptr && is(earlier_, OperationKind::AcquireImage)) {
            return {"nothing waits for the acquire's semaphore", nullptr,
                    fmt::format("add {} before {}",
                                to_yaml(indexed_,
                                        WaitSemaphore{indexed_.as<AcquireImage>(earlier_.instance.command)->semaphore}),
                                line(insertion_point(context_, later_.instance.command)))};
        }
        if (is(later_, OperationKind::PresentImage)) {
            return {"the present's semaphore is not signaled after it", nullptr,
                    "signal that semaphore after this access, on its queue"};
        }
        return {"the stage masks of the signals and waits between them do not form a chain", nullptr,
                "give those signals and waits `stage: all_commands`"};
    }

    const VulkanContext& context_;
    const IndexedPlan& indexed_;
    const IdVector<DependencyId, SyncDependency>& dependencies_;
    const CellAccessRecord& earlier_;
    const CellAccessRecord& later_;
    const SubresourceBox& box_;
    QueueId queue_;
    IdVector<DependencyId, const ResourceOperation*> operations_;
};

} // namespace

DependencyFix find_fix(const VulkanContext& context, const UnorderedPair& pair, const SubresourceBox& box) {
    return FixFinder(context, pair, box).run();
}

} // namespace fgsim::rhi
