#include "reference/vulkan_operations.hpp"

#include <algorithm>
#include <stdexcept>

#include "model/resources.hpp"
#include "model/states.hpp"

namespace fgsim::reference {
namespace {

constexpr AccessMask every_access{~0ULL};

/// One attachment of a render pass: the states that each subpass uses it in.
struct AttachmentUses {
    std::map<std::uint32_t, StateSet> subpasses;
    std::size_t first_position = 0;
    std::size_t last_position = 0;
    bool stored = false;
};

struct AutomaticTransition {
    Subresource subresource;
    /// Empty for the initial layout, or the final one.
    std::optional<std::uint32_t> from;
    std::optional<std::uint32_t> to;
    ImageLayout old_layout{};
    ImageLayout new_layout{};
    std::size_t operation = 0;
};

/// The render pass that a queue is in. Nothing in it can wait, so only one is open at a time.
struct OpenRenderPass {
    std::map<Subresource, AttachmentUses> attachments;
    std::vector<AutomaticTransition> transitions;
    std::vector<SubpassDependency> dependencies;
    /// The availability operation of each dependency.
    std::map<std::size_t, std::size_t> availability;
};

struct BinarySignal {
    std::size_t operation = 0;
    std::optional<std::size_t> wait;
};

class Unroller {
public:
    explicit Unroller(Verification& verification)
        : verification_(verification), frame_(verification.frame), plan_(verification.plan),
          frames_(unrolled_frames(frame_, plan_)) {
        std::size_t slots = 0;
        for (const std::vector<Command>& commands : plan_.queues) {
            first_slots_.add(slots);
            slots += 2 * commands.size() * static_cast<std::size_t>(frames_) + 1;
            positions_.add(render_pass_positions(frame_, commands));
        }
        if (slots > SlotSet().size()) {
            throw std::length_error("the plan has too many commands for the reference");
        }
        operations_.reserve(256);
    }

    std::optional<Operations> run() {
        for (; frame_index_ < frames_; ++frame_index_) {
            if (!run_frame()) {
                return std::nullopt;
            }
            verification_.require(begun_.empty(), Code::BadSplit);
        }
        check_semaphore_reuse();
        return std::move(operations_);
    }

private:
    bool run_frame() {
        IdVector<QueueId, std::size_t> done(plan_.queues.size());
        bool finished = false;
        for (bool progress = true; progress && !finished;) {
            progress = false;
            finished = true;
            for (const QueueId queue : plan_.queues.ids()) {
                queue_ = queue;
                for (position_ = done[queue]; position_ < commands().size() && try_to_run(commands()[position_]);) {
                    done[queue] = ++position_;
                    progress = true;
                }
                finished = finished && done[queue] == commands().size();
            }
        }
        return finished;
    }

    const std::vector<Command>& commands() const { return plan_.queues[queue_]; }
    const RenderPassPosition& place() const { return positions_[queue_][position_]; }
    bool on_host() const { return queue_ == host_queue(verification_.device); }

    // Scopes.

    std::size_t slot_of(std::size_t position) const {
        return first_slots_[queue_] + 2 * (static_cast<std::size_t>(frame_index_) * commands().size() + position) + 1;
    }
    static SlotSet slots_between(std::size_t first, std::size_t limit) {
        return limit <= first ? SlotSet() : SlotSet().set() >> (SlotSet().size() - (limit - first)) << first;
    }
    SlotSet earlier_than(std::size_t position) const { return slots_between(first_slots_[queue_], slot_of(position)); }
    SlotSet later_than(std::size_t position) const {
        return slots_between(slot_of(position) + 1,
                             first_slots_[queue_] + 2 * commands().size() * static_cast<std::size_t>(frames_) + 1);
    }
    SlotSet subpass_slots(std::uint32_t subpass) const {
        SlotSet slots;
        for (std::size_t position = place().first; position <= place().last; ++position) {
            const Command& command = commands()[position];
            if (positions_[queue_][position].subpass == subpass && command.as<BeginRenderPass>() == nullptr &&
                command.as<NextSubpass>() == nullptr) {
                slots.set(slot_of(position)).set(slot_of(position) - 1, position > place().first);
            }
        }
        return slots;
    }

    // Operations.

    std::vector<SubresourceCopy> memory_of(ResourceId resource, const Subresources& range, bool previous) const {
        std::vector<SubresourceCopy> memory;
        if (resource.valid()) {
            for (const Subresource& each : subresources(frame_, resource, range, verification_.flow.cuts)) {
                memory.push_back(copy_in_frame(frame_, each, frame_index_, previous));
            }
        }
        return memory;
    }

    Operation here(OperationKind kind, StageMask in_stage = no_stage) const {
        return {.kind = kind, .queue = queue_, .frame = frame_index_, .slot = slot_of(position_), .stage = in_stage};
    }

    /// The three ways to be ordered: by being in a second scope, by being in a first scope, and by a chain.
    bool precedes(const Operation& early, const Operation& late) const {
        const bool from_scope = early.kind == OperationKind::Visibility;
        const bool into_scope = late.kind == OperationKind::Availability;
        return early.queue == late.queue && late.queue.valid() &&
               ((from_scope && late.is_in(early.scope)) || (into_scope && early.is_in(late.scope)) ||
                (from_scope && into_scope && early.scope.intersects(late.scope)));
    }

    void order(std::size_t early, Operation& late) const { late.before.set(early) |= operations_[early].before; }

    std::size_t add(Operation operation, std::optional<std::size_t> after = std::nullopt) {
        if (after) {
            order(*after, operation);
        }
        const bool program_order = on_host();
        for (std::size_t early = operations_.size(); early-- > 0;) {
            if (operations_[early].queue == operation.queue && !operation.before.test(early) &&
                (program_order || precedes(operations_[early], operation))) {
                order(early, operation);
            }
        }
        operations_.push_back(std::move(operation));
        return operations_.size() - 1;
    }

    Operation availability(const BarrierMasks& masks, const SlotSet& slots) const {
        Operation operation = here(OperationKind::Availability);
        operation.scope = {slots, first_scope_stages(masks.src_stages)};
        operation.access_stages = named_stages(masks.src_stages);
        operation.accesses = named_accesses(masks.src_accesses);
        return operation;
    }

    Operation visibility(const BarrierMasks& masks, const SlotSet& slots) const {
        Operation operation = here(OperationKind::Visibility);
        operation.scope = {slots, second_scope_stages(masks.dst_stages)};
        operation.access_stages = named_stages(masks.dst_stages);
        operation.accesses = named_accesses(masks.dst_accesses);
        return operation;
    }

    // Commands.

    bool try_to_run(const Command& command) {
        if (const auto* wait = command.as<Wait>()) {
            return try_to_wait(*wait);
        }
        if (const auto* wait = command.as<WaitSemaphore>()) {
            return try_to_wait(*wait);
        }
        if (const auto* call = command.as<PipelineBarrier>()) {
            return try_to_apply(*call);
        }
        if (place().inside && place().first == position_) {
            open_render_pass();
        }
        if (const auto* run = command.as<RunPass>()) {
            run_pass(run->pass);
        } else if (const auto* barrier = command.as<Barrier>()) {
            apply_state_barrier(*barrier);
        } else if (const auto* discard = command.as<Discard>()) {
            Operation operation = here(OperationKind::Discard);
            operation.memory = memory_of(discard->resource, discard->range, discard->previous);
            add(std::move(operation));
        } else if (const auto* signal = command.as<Signal>()) {
            timeline_[{queue_, frame_index_}].emplace(signal->value, add_signal(signal->stages));
        } else if (const auto* binary = command.as<SignalSemaphore>()) {
            binary_[{binary->semaphore, frame_index_}].push_back({add_signal(binary->stages), {}});
        } else if (const auto* acquire = command.as<AcquireImage>()) {
            add_wait(add_engine_read(acquire->resource, std::nullopt), acquire->stages);
        } else if (const auto* present = command.as<PresentImage>()) {
            add_engine_read(present->resource, add_signal(all_commands));
        } else if (command.as<NextSubpass>() != nullptr) {
            leave(place().subpass - 1);
            enter(place().subpass);
        }
        if (place().object != nullptr && place().last == position_) {
            leave(place().subpass);
            enter(std::nullopt);
        }
        return true;
    }

    // Semaphores.

    std::size_t add_signal(StageMask stages) {
        Operation operation = here(OperationKind::Availability, signal_stage);
        operation.scope = {earlier_than(position_), first_scope_stages(stages) | signal_stage};
        return add(std::move(operation));
    }

    std::size_t add_wait(std::size_t signal, StageMask stages) {
        Operation operation = here(OperationKind::Visibility, {});
        operation.scope = {later_than(position_), second_scope_stages(stages)};
        operation.access_stages = operation.scope.stages;
        operation.accesses = on_host() ? AccessMask() : every_access;
        return add(std::move(operation), signal);
    }

    std::size_t add_engine_read(ResourceId image, std::optional<std::size_t> after) {
        Operation operation = here(OperationKind::Access);
        operation.queue = {};
        operation.memory = memory_of(image, {}, false);
        operation.accesses = access::memory_read;
        if (after) {
            Operation expect = here(OperationKind::ExpectLayout);
            expect.memory = operation.memory;
            expect.old_layout = layout::present_src;
            add(std::move(expect));
        }
        return add(std::move(operation), after);
    }

    bool try_to_wait(const Wait& wait) {
        const int frame = frame_index_ - static_cast<int>(std::max(wait.frames_ago, wait.previous ? 1U : 0U));
        if (frame < 0) {
            // The wait is skipped, but a later frame would hang on a signal that the plan lacks.
            return plan_.queues.has(wait.queue) &&
                   std::ranges::any_of(plan_.queues[wait.queue], [&](const Command& command) {
                       return command.as<Signal>() != nullptr && command.as<Signal>()->value >= wait.value;
                   });
        }
        const auto& signals = timeline_[{wait.queue, frame}];
        const auto signal = signals.lower_bound(wait.value);
        if (signal != signals.end()) {
            add_wait(signal->second, wait.queue == host_queue(verification_.device) ? all_commands : wait.stages);
        }
        return signal != signals.end();
    }

    bool try_to_wait(const WaitSemaphore& wait) {
        const int frame = frame_index_ - static_cast<int>(wait.frames_ago);
        if (frame < 0) {
            return true;
        }
        for (BinarySignal& signal : binary_[{wait.semaphore, frame}]) {
            if (!signal.wait) {
                signal.wait = add_wait(signal.operation, wait.stages);
                return true;
            }
        }
        return false;
    }

    void check_semaphore_reuse() {
        std::map<std::pair<SemaphoreId, std::uint32_t>, BinarySignal> last;
        for (const auto& [key, signals] : binary_) {
            const std::pair copy{key.first, static_cast<std::uint32_t>(key.second) % plan_.semaphores[key.first].copies};
            for (const BinarySignal& signal : signals) {
                if (const auto found = last.find(copy); found != last.end()) {
                    const std::optional<std::size_t> wait = found->second.wait;
                    verification_.require(wait && operations_[signal.operation].before.test(*wait), Code::Race);
                }
                last[copy] = signal;
            }
        }
    }

    // Barriers and events.

    bool try_to_apply(const PipelineBarrier& call) {
        Scope limit{earlier_than(position_), {~0ULL}};
        SlotSet later = later_than(position_);
        if (place().inside) {
            limit.slots &= subpass_slots(place().subpass);
            later &= subpass_slots(place().subpass);
        }
        if (!call.event.empty()) {
            const SetEvent* set = nullptr;
            for (std::size_t position = 0; position < position_; ++position) {
                if (const auto* each = commands()[position].as<SetEvent>(); each != nullptr && each->event == call.event) {
                    set = each;
                    limit = {earlier_than(position), first_scope_stages(set->stages)};
                }
            }
            if (set == nullptr) {
                return false;
            }
        }
        for (const MaskedBarrier& barrier : call.barriers) {
            apply(barrier, limit, later);
        }
        return true;
    }

    void apply_state_barrier(const Barrier& barrier) {
        MaskedBarrier masked =
            with_masks(barrier, frame_.resources[barrier.resource], verification_.device.queues[queue_].kind);
        const bool shared = std::ranges::any_of(plan_.resources, [&, other = 0U](const Placement&) mutable {
            return share_memory(verification_, barrier.resource, ResourceId(other++));
        });
        apply(masked, {earlier_than(position_), {~0ULL}}, later_than(position_),
              shared && barrier.from == State::Undefined);
    }

    /// Returns whether the barrier takes effect here. The second half of a split barrier gets the first half's scope.
    bool pair_halves(const MaskedBarrier& barrier, const std::vector<SubresourceCopy>& memory, Scope& limit) {
        const auto key = std::tuple{queue_, memory, barrier.masks, barrier.old_layout, barrier.new_layout};
        if (barrier.split == Split::Begin) {
            verification_.require(begun_.emplace(key, std::pair{position_, operations_.size()}).second, Code::BadSplit);
            return false;
        }
        const auto begun = begun_.find(key);
        verification_.require(begun != begun_.end(), Code::BadSplit);
        if (begun != begun_.end()) {
            limit.slots &= earlier_than(begun->second.first);
            for (std::size_t index = begun->second.second; index < operations_.size(); ++index) {
                const Operation& between = operations_[index];
                const bool uses = between.kind == OperationKind::Access || between.kind == OperationKind::Transition;
                verification_.require(!uses || between.queue != queue_ ||
                                          std::ranges::find_first_of(between.memory, memory) == between.memory.end(),
                                      Code::BadSplit);
            }
            begun_.erase(begun);
        }
        return true;
    }

    void apply(const MaskedBarrier& barrier, Scope limit, const SlotSet& later, bool global = false) {
        const std::vector<SubresourceCopy> memory = memory_of(barrier.resource, barrier.range, barrier.previous);
        if (barrier.split != Split::Whole && !pair_halves(barrier, memory, limit)) {
            return;
        }
        Operation first = availability(barrier.acquire.valid() ? BarrierMasks() : barrier.masks, limit.slots);
        first.scope.stages = first.scope.stages & limit.stages;
        first.memory = global ? std::vector<SubresourceCopy>() : memory;
        Operation second = visibility(barrier.release.valid() ? BarrierMasks() : barrier.masks, later);
        second.memory = first.memory;
        std::size_t last = add(std::move(first));
        if (barrier.old_layout != barrier.new_layout || barrier.release.valid() || barrier.acquire.valid()) {
            Operation transition = here(OperationKind::Transition);
            transition.memory = memory;
            transition.old_layout = barrier.old_layout;
            transition.new_layout = barrier.new_layout;
            transition.release = barrier.release;
            transition.acquire = barrier.acquire;
            last = add(std::move(transition), last);
        }
        add(std::move(second), last);
    }

    // Passes.

    void add_accesses(Operation operation, AttachmentRole role, const StagesAndAccesses& what) {
        operation.role = role;
        for (const StageMask each_stage : bits_of(named_stages(what.stages))) {
            for (const AccessMask each_access : bits_of(what.accesses)) {
                operation.stage = each_stage;
                operation.accesses = each_access;
                add(operation);
            }
        }
    }

    void run_pass(PassId id) {
        const Pass& pass = frame_.passes[id];
        Operation base = here(OperationKind::Pass);
        base.pass = id;
        add(base);
        base.kind = OperationKind::Access;
        base.render_pass = slot_of(place().inside ? place().first : position_);
        base.subpass = place().subpass;
        for (const Use& use : pass.uses) {
            const Resource& resource = frame_.resources[use.resource];
            const State state = state_of(resource, pass.type, use);
            const StagesAndAccesses own = command_accesses(resource, pass.type, use);
            base.overlap = use.overlap;
            if (!attachment_states.includes(state)) {
                base.memory = memory_of(use.resource, use.range, use.previous);
                add_accesses(base, AttachmentRole::None, own);
                continue;
            }
            for (const Subresource& each : subresources(frame_, use.resource, attachment_range(use.range))) {
                const AttachmentUses& uses = open_.attachments.at(each);
                base.memory = {copy_in_frame(frame_, each, frame_index_, use.previous)};
                if (uses.first_position == position_) {
                    add_accesses(base, AttachmentRole::Load,
                                 load_operation(resource, use.access != Access::Write || use.load == LoadOp::Load));
                }
                add_accesses(base, state == State::InputAttachment ? AttachmentRole::Input : AttachmentRole::Draw, own);
                if (place().object != nullptr ? uses.stored && uses.last_position == position_ : is_stored(use)) {
                    add_accesses(base, AttachmentRole::Store, store_operation(resource));
                }
            }
        }
    }

    static bool is_stored(const Use& use) { return use.access != Access::Read || use.store; }
    static Subresources attachment_range(Subresources range) {
        range.mips = range.mips.value_or(IndexRange{0, 0});
        return range;
    }

    // Render passes.

    void open_render_pass() {
        open_ = {};
        for (std::size_t position = place().first; position <= place().last; ++position) {
            const auto* run = commands()[position].as<RunPass>();
            if (run == nullptr) {
                continue;
            }
            for (const Use& use : frame_.passes[run->pass].uses) {
                const State state = state_of(frame_.resources[use.resource], PassType::Raster, use);
                if (!attachment_states.includes(state)) {
                    continue;
                }
                for (const Subresource& each : subresources(frame_, use.resource, attachment_range(use.range))) {
                    AttachmentUses& uses =
                        open_.attachments.try_emplace(each, AttachmentUses{.first_position = position}).first->second;
                    uses.subpasses[positions_[queue_][position].subpass] |= state;
                    uses.last_position = position;
                    uses.stored = uses.stored || is_stored(use);
                }
            }
        }
        if (place().object != nullptr) {
            open_.dependencies = place().object->dependencies;
            for (const AttachmentLayouts& attachment : place().object->attachments) {
                for (const Subresource& each :
                     subresources(frame_, attachment.resource, attachment_range(attachment.range))) {
                    list_transitions(each, attachment);
                }
            }
            leave(std::nullopt);
            enter(0);
        }
    }

    void list_transitions(const Subresource& subresource, const AttachmentLayouts& attachment) {
        const auto uses = open_.attachments.find(subresource);
        verification_.require(uses != open_.attachments.end(), Code::BadValue);
        if (uses == open_.attachments.end()) {
            return;
        }
        std::optional<std::uint32_t> from;
        std::optional<ImageLayout> current = attachment.initial_layout;
        for (const auto& [subpass, states] : uses->second.subpasses) {
            const ImageLayout next =
                attachment.layouts.empty()
                    ? optimal_layout(states)
                    : attachment.layouts[std::min<std::size_t>(subpass, attachment.layouts.size() - 1)];
            add_transition({subresource, from, subpass, current.value_or(next), next});
            from = subpass;
            current = next;
        }
        add_transition({subresource, from, std::nullopt, *current, attachment.final_layout.value_or(*current)});
    }

    /// Also adds the implicit dependency that the transition brings with it.
    void add_transition(const AutomaticTransition& transition) {
        open_.transitions.push_back(transition);
        const bool given = std::ranges::any_of(open_.dependencies, [&](const SubpassDependency& each) {
            return each.src_subpass == transition.from && each.dst_subpass == transition.to;
        });
        if (given || transition.old_layout == transition.new_layout) {
            return;
        }
        const AccessMask attachments = color_accesses | depth_accesses;
        if (!transition.from) {
            open_.dependencies.push_back(
                {{}, transition.to, {{}, {}, all_commands, attachments | access::input_attachment_read}, {}});
        } else if (!transition.to) {
            open_.dependencies.push_back({transition.from, {}, {all_commands, attachments & access::writes, {}, {}}, {}});
        }
    }

    /// A render pass's own operations are in none of its subpasses, so they take the slot of its beginning.
    std::size_t add_to_render_pass(Operation operation, std::optional<std::size_t> after = std::nullopt) {
        operation.slot = slot_of(place().first);
        return add(std::move(operation), after);
    }

    /// Adds the availability operations of the dependencies from a subpass, or from outside.
    void leave(std::optional<std::uint32_t> subpass) {
        for (std::size_t index = 0; index < open_.dependencies.size(); ++index) {
            const SubpassDependency& dependency = open_.dependencies[index];
            if (dependency.src_subpass == subpass && dependency.dst_subpass != subpass) {
                open_.availability[index] = add_to_render_pass(
                    availability(dependency.masks, subpass ? subpass_slots(*subpass) : earlier_than(place().first)));
            }
        }
    }

    /// Adds the transitions into a subpass, or into the final layouts, and then the visibility operations.
    void enter(std::optional<std::uint32_t> subpass) {
        const auto uses = [&](const AutomaticTransition& transition, std::optional<std::uint32_t> user) {
            return user && open_.attachments.at(transition.subresource).subpasses.contains(*user);
        };
        for (AutomaticTransition& transition : open_.transitions) {
            if (transition.to != subpass) {
                continue;
            }
            Operation operation = here(transition.old_layout == transition.new_layout ? OperationKind::ExpectLayout
                                                                                      : OperationKind::Transition);
            operation.memory = {copy_in_frame(frame_, transition.subresource, frame_index_)};
            operation.old_layout = transition.old_layout;
            operation.new_layout = transition.new_layout;
            for (const auto& [index, available] : open_.availability) {
                const SubpassDependency& dependency = open_.dependencies[index];
                if (dependency.src_subpass == transition.from &&
                    (transition.from || uses(transition, dependency.dst_subpass))) {
                    order(available, operation);
                }
            }
            transition.operation = add_to_render_pass(std::move(operation));
        }
        for (const auto& [index, available] : open_.availability) {
            const SubpassDependency& dependency = open_.dependencies[index];
            if (dependency.dst_subpass != subpass) {
                continue;
            }
            Operation operation =
                visibility(dependency.masks, subpass ? subpass_slots(*subpass) : later_than(place().last));
            for (const AutomaticTransition& transition : open_.transitions) {
                // Only the transition itself: what it waits for must not be relied on to order other commands.
                if (transition.to == subpass && (subpass || uses(transition, dependency.src_subpass))) {
                    operation.before.set(transition.operation);
                }
            }
            add_to_render_pass(std::move(operation), available);
        }
    }

    Verification& verification_;
    const Frame& frame_;
    const Plan& plan_;
    int frames_;
    IdVector<QueueId, std::size_t> first_slots_;
    IdVector<QueueId, std::vector<RenderPassPosition>> positions_;

    int frame_index_ = 0;
    QueueId queue_;
    std::size_t position_ = 0;
    Operations operations_;
    OpenRenderPass open_;
    std::map<std::pair<QueueId, int>, std::map<std::uint64_t, std::size_t>> timeline_;
    std::map<std::pair<SemaphoreId, int>, std::vector<BinarySignal>> binary_;
    /// The position of each split barrier that has begun, and the number of operations before it.
    std::map<std::tuple<QueueId, std::vector<SubresourceCopy>, BarrierMasks, ImageLayout, ImageLayout>,
             std::pair<std::size_t, std::size_t>>
        begun_;
};

} // namespace

std::vector<RenderPassPosition> render_pass_positions(const Frame& frame, const std::vector<Command>& commands) {
    std::vector<RenderPassPosition> positions(commands.size());
    for (std::size_t first = 0; first < commands.size(); ++first) {
        RenderPassPosition place{true, commands[first].as<BeginRenderPass>(), first, first, 0};
        const auto* run = commands[first].as<RunPass>();
        if (place.object == nullptr && (run == nullptr || frame.passes[run->pass].type != PassType::Raster)) {
            continue;
        }
        for (std::size_t next = first + 1; next < commands.size(); ++next) {
            if (const auto* other = commands[next].as<RunPass>()) {
                if (!other->merge && (place.object == nullptr || place.last != first)) {
                    break;
                }
                place.last = next;
            }
        }
        for (std::size_t position = first; position <= place.last; ++position) {
            place.subpass += commands[position].as<NextSubpass>() != nullptr ? 1U : 0U;
            positions[position] = place;
        }
        first = place.last;
    }
    return positions;
}

int unrolled_frames(const Frame& frame, const Plan& plan) {
    std::uint32_t reach = 1;
    for (const Resource& resource : frame.resources) {
        reach = std::max({reach, resource.copies, resource.history ? 2U : 1U});
    }
    for (const Semaphore& semaphore : plan.semaphores) {
        reach = std::max(reach, semaphore.copies);
    }
    return static_cast<int>(plan.frames.value_or(reach + 2));
}

SubresourceCopy copy_in_frame(const Frame& frame, const Subresource& subresource, int index, bool previous) {
    const Resource& resource = frame.resources[subresource.resource];
    if (resource.history) {
        return {subresource, (index + (previous ? 1 : 0)) % 2};
    }
    const bool comes_back = initial_state(resource) == final_state(resource) || resource.copies > 1;
    return {subresource, comes_back ? index % static_cast<int>(resource.copies) : index};
}

std::optional<Operations> unroll(Verification& verification) {
    return Unroller(verification).run();
}

} // namespace fgsim::reference
