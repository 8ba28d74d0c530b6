#include <algorithm>

#include "report/explain/explain_index.hpp"
#include "report/fences.hpp"
#include "timing/command_kinds.hpp"

// The compiler records why it emits each command, but a plan that the user gives has no such records. This file infers
// a reason from the command and the passes around it. For example, a barrier on AO from `storage` to `srv_graphics`
// that comes after SSAO and before Lighting, which both use AO, is taken for the transition between those two passes.
namespace fgsim::explain {
namespace {

/// For each resource, the running passes that use it, sorted by queue and then by position in the command list.
JaggedArray<ResourceId, PassId> running_users(const ExplainIndex& index) {
    auto users = index.users_where([&index](PassId pass) { return index.timing(pass).has_value(); });
    for (const ResourceId id : users.ids()) {
        std::ranges::sort(users[id], {}, [&index](PassId pass) {
            return std::pair(index.run_commands[pass].queue, index.run_commands[pass].index);
        });
    }
    return users;
}

/// Sets `reason.earlier` to the user that ends last among those before the command, and `reason.later` to the user that
/// starts first among the rest. Each queue's users take one binary search: by list position on the command's own queue,
/// and by modeled start time on the other queues.
void find_neighbors(const ExplainIndex& index, CommandRef ref, std::span<const PassId> users, CommandReason& reason) {
    const auto span = [&index](PassId pass) { return index.timing(pass)->span; };
    while (!users.empty()) {
        const QueueId queue = index.run_commands[users.front()].queue;
        const auto end =
            std::ranges::partition_point(users, [&](PassId pass) { return index.run_commands[pass].queue == queue; });
        const auto next = std::partition_point(users.begin(), end, [&](PassId pass) {
            return queue == ref.queue ? index.run_commands[pass].index < ref.index
                                      : span(pass).start < index.span(ref).start;
        });
        if (next != users.begin() &&
            (!reason.earlier.valid() ||
             std::pair(span(next[-1]).end, next[-1]) > std::pair(span(reason.earlier).end, reason.earlier))) {
            reason.earlier = next[-1];
        }
        if (next != end && (!reason.later.valid() ||
                            std::pair(span(*next).start, *next) < std::pair(span(reason.later).start, reason.later))) {
            reason.later = *next;
        }
        users = {end, users.end()};
    }
}

CommandReason infer_resource_reason(const ExplainIndex& index, CommandRef ref, ResourceId id,
                                    std::span<const PassId> users) {
    const auto* barrier = index.command(ref).as<Barrier>();
    CommandReason reason{barrier == nullptr ? CommandCause::NotStored : CommandCause::Transition, id};
    find_neighbors(index, ref, users, reason);
    if (barrier == nullptr) {
        return reason;
    }
    if (barrier->release.valid() || barrier->acquire.valid()) {
        reason.why = CommandCause::Ownership;
    } else if (!reason.later.valid()) {
        reason.why = CommandCause::EndOfFrame;
    } else if (barrier->from == State::Undefined || barrier->from == barrier->to) {
        reason.why = barrier->from == barrier->to ? CommandCause::Hazard : CommandCause::FirstUse;
    }
    return reason;
}

} // namespace

IdVector<QueueId, std::vector<CommandReason>> infer_reasons(const ExplainIndex& index) {
    IdVector<QueueId, std::vector<CommandReason>> reasons(index.run.plan.queues.size());
    const JaggedArray<ResourceId, PassId> users = running_users(index);
    const std::vector<Fence> fences = fences_of(index.outcome);
    auto fence = fences.begin();
    for (const QueueId queue : reasons.ids()) {
        PassId last_pass;
        // The commands since `last_pass` that are explained only by the passes around them.
        std::vector<std::size_t> unresolved;
        for (const Command& command : index.run.plan.queues[queue]) {
            const CommandRef ref{queue, reasons[queue].size()};
            CommandReason& reason = reasons[queue].emplace_back();
            if (const ResourceId id = resource_of(command); id.valid()) {
                reason = infer_resource_reason(index, ref, id, users[id]);
            } else if (is_wait(command)) {
                reason = {CommandCause::SharedResource, fence->image, fence->pass_before_signal,
                          fence->pass_after_wait};
                ++fence;
            } else if (const auto* run = command.as<RunPass>()) {
                last_pass = run->pass;
                for (const std::size_t each : std::exchange(unresolved, {})) {
                    reasons[queue][each].later = last_pass;
                }
            } else if (command.extension && command.as<SignalSemaphore>() == nullptr) {
                reason.earlier = last_pass;
                unresolved.push_back(ref.index);
            }
        }
    }
    return reasons;
}

} // namespace fgsim::explain
