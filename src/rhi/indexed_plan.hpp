#pragma once

#include <fgsim/plan.hpp>

#include "analysis/analysis.hpp"

namespace fgsim::rhi {

/// Numbers the commands of all queues: the first queue's list in order, then the second queue's, and so on.
using CommandId = Id<struct CommandTag>;

/// The verifier runs the plan this many times in a row. Three frames let each copy of a history resource be both the
/// current and the previous copy, in either order.
inline constexpr std::uint32_t simulated_frames = 3;

/// One execution of a command: the command and the simulated frame in which it runs.
struct CommandInstance {
    std::uint32_t frame = 0;
    CommandId command;

    bool valid() const { return command.valid(); }
    auto operator<=>(const CommandInstance&) const = default;
};

/// A plan, and everything that it is checked against.
struct VerifyInput {
    const Frame& frame;
    const Analysis& analysis;
    const Plan& plan;
    const Device& device;

    /// A resource that the plan does not list has memory of its own.
    const Placement& placement(ResourceId id) const;
};

/// A command, and where it is in the plan.
struct IndexedCommand {
    const Command* command = nullptr;
    QueueId queue;
    /// For a pass, this is the first pass of its render pass.
    CommandId render_pass;
    /// Identifies the command's submission by its first command. A signal or a wait separates two submissions.
    CommandId submission;
};

/// A well-formed plan whose commands can be looked up by `CommandId`, by queue and by pass.
class IndexedPlan : public VerifyInput {
public:
    explicit IndexedPlan(const VerifyInput& input);

    const IndexedCommand& operator[](CommandId id) const { return commands_[id]; }
    IdRange<CommandId> ids() const { return commands_.ids(); }
    IdRange<CommandId> list(QueueId queue) const { return lists_[queue]; }
    QueueId queue(CommandId id) const { return commands_[id].queue; }
    QueueKind queue_kind(CommandId id) const { return device.queues[queue(id)].kind; }
    const Location& location(CommandId id) const { return commands_[id].command->location; }
    /// The first command that runs the pass, or an invalid id if none does.
    CommandId run_of(PassId pass) const { return runs_[pass]; }

    /// Returns null if the command is of another kind.
    template <class Action>
    const Action* as(CommandId id) const {
        return commands_[id].command->as<Action>();
    }

private:
    IdVector<CommandId, IndexedCommand> commands_;
    IdVector<QueueId, IdRange<CommandId>> lists_;
    IdVector<PassId, CommandId> runs_;
};

inline CommandId next(CommandId id) {
    return CommandId(id.index() + 1);
}

/// A barrier from `undefined` is also an aliasing barrier: it "claims" the resource's memory from the resources that
/// overlap it. In a split barrier or an ownership transfer, only the first half claims.
inline bool claims_memory(const Barrier& barrier) {
    return barrier.from == State::Undefined && barrier.split != Split::End && !barrier.acquire.valid();
}

} // namespace fgsim::rhi
