#pragma once

#include <fgsim/plan.hpp>

#include "analysis/analysis.hpp"

namespace fgsim::rhi {

/// Counts through all the lists, queue after queue.
using CommandId = Id<struct CommandTag>;

/// Enough for each copy of a history resource to be both the current one and the previous one, in either order.
inline constexpr std::uint32_t replayed_frames = 3;

/// A command in one frame.
struct Moment {
    std::uint32_t frame = 0;
    CommandId command;

    bool valid() const { return command.valid(); }
    auto operator<=>(const Moment&) const = default;
};

struct Subject {
    const Frame& frame;
    const Analysis& analysis;
    const Plan& plan;
    const Device& device;

    const Placement& placement(ResourceId id) const;
};

struct Recorded {
    const Command* command = nullptr;
    QueueId queue;
    /// For a pass: the first pass of its render pass.
    CommandId render_pass;
    /// The first of the commands that no signal or wait separates it from.
    CommandId submission;
};

/// The recorded command lists.
class Program : public Subject {
public:
    explicit Program(const Subject& subject);

    const Recorded& operator[](CommandId id) const { return commands_[id]; }
    IdRange<CommandId> ids() const { return commands_.ids(); }
    IdRange<CommandId> list(QueueId queue) const { return lists_[queue]; }
    QueueId queue(CommandId id) const { return commands_[id].queue; }
    QueueKind queue_kind(CommandId id) const { return device.queues[queue(id)].kind; }
    const Location& location(CommandId id) const { return commands_[id].command->location; }
    /// The first command that runs the pass; invalid if none does.
    CommandId run_of(PassId pass) const { return runs_[pass]; }

    /// Null if it is another kind of command.
    template <class Action>
    const Action* as(CommandId id) const {
        return std::get_if<Action>(&commands_[id].command->action);
    }

private:
    IdVector<CommandId, Recorded> commands_;
    IdVector<QueueId, IdRange<CommandId>> lists_;
    IdVector<PassId, CommandId> runs_;
};

inline CommandId next(CommandId id) {
    return CommandId(id.index() + 1);
}

/// A barrier from `undefined` takes the resource's memory. Of two halves, the first does.
inline bool claims_memory(const Barrier& barrier) {
    return barrier.from == State::Undefined && barrier.split != Split::End && !barrier.acquire.valid();
}

} // namespace fgsim::rhi
