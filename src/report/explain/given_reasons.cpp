#include <algorithm>

#include "report/explain/index.hpp"
#include "report/fences.hpp"

namespace fgsim::explain {
namespace {

/// The passes that run and use each resource, queue after queue, in the order of the plan.
JaggedArray<ResourceId, PassId> running_users(const Index& index) {
    auto users = index.users_where([&index](PassId pass) { return index.timing(pass).has_value(); });
    for (const ResourceId id : users.ids()) {
        std::ranges::sort(users[id], {},
                          [&index](PassId pass) { return std::pair(index.runs[pass].queue, index.runs[pass].index); });
    }
    return users;
}

/// The user that ends last of those before the command, and the one that starts first of the others.
void find_neighbors(const Index& index, CommandRef ref, std::span<const PassId> users, CommandReason& reason) {
    const auto span = [&index](PassId pass) { return index.timing(pass)->span; };
    while (!users.empty()) {
        const QueueId queue = index.runs[users.front()].queue;
        const auto end =
            std::ranges::partition_point(users, [&](PassId pass) { return index.runs[pass].queue == queue; });
        const auto next = std::partition_point(users.begin(), end, [&](PassId pass) {
            return queue == ref.queue ? index.runs[pass].index < ref.index : span(pass).start < index.span(ref).start;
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

CommandReason reason_between(const Index& index, CommandRef ref, ResourceId id, std::span<const PassId> users) {
    const auto* barrier = std::get_if<Barrier>(&index.command(ref).action);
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

IdVector<QueueId, std::vector<CommandReason>> reasons_of_given_plan(const Index& index) {
    IdVector<QueueId, std::vector<CommandReason>> reasons(index.run.plan.queues.size());
    const JaggedArray<ResourceId, PassId> users = running_users(index);
    const std::vector<Fence> fences = fences_of(index.run.plan);
    auto fence = fences.begin();
    for (const QueueId queue : reasons.ids()) {
        for (const Command& command : index.run.plan.queues[queue]) {
            const CommandRef ref{queue, reasons[queue].size()};
            CommandReason& reason = reasons[queue].emplace_back();
            if (const ResourceId id = subject_of(command); id.valid()) {
                reason = reason_between(index, ref, id, users[id]);
            } else if (std::holds_alternative<Wait>(command.action) && fence != fences.end()) {
                reason = {CommandCause::SharedResource, {}, fence->after, fence->before};
                ++fence;
            }
        }
    }
    return reasons;
}

} // namespace fgsim::explain
