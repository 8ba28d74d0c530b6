#pragma once

#include "pipeline/outcome.hpp"
#include "report/explain/explain.hpp"
#include "report/explain/heap_map.hpp"

namespace fgsim::explain {

struct CommandRef {
    QueueId queue;
    std::size_t index = 0;
};

struct UseRef {
    PassId pass;
    const ResolvedUse* use = nullptr;
};

/// A use that meets what a pass wrote into a cell.
struct Consumer {
    CellId cell;
    const CellUse* use = nullptr;
};

/// A run, arranged for looking things up by pass and by resource. The page asks about all of them, so no answer may
/// scan the frame.
struct Index {
    Index(const Outcome& shown, Questions asked);

    const Outcome& outcome;
    const Frame& frame;
    const Analysis& analysis;
    const MeasuredPlan& run;
    Questions questions;
    std::size_t longest_list;

    /// The compiler's records; for a given plan, the passes on either side of each command.
    IdVector<QueueId, std::vector<CommandReason>> reasons;
    /// Disabled passes too, in file order.
    JaggedArray<ResourceId, PassId> users;
    JaggedArray<ResourceId, PassId> disabled_users;
    JaggedArray<ResourceId, UseRef> uses_of;
    /// Only for the passes that are not live, by cell.
    JaggedArray<PassId, Consumer> consumers;
    JaggedArray<PassId, PassId> successors;
    std::vector<PassId> by_scope;
    PassSet critical;
    IdVector<ResourceId, bool> live_at_peak;
    /// Null where the pass starts no render pass.
    IdVector<PassId, const MergeRefusal*> merge_refusals;
    HeapMap heaps;
    IdVector<PassId, CommandRef> runs;
    /// The barriers, discards and waits that are there for a pass, and the barriers and discards on a resource.
    JaggedArray<PassId, CommandRef> commands_for;
    JaggedArray<ResourceId, CommandRef> commands_on;

    const Command& command(CommandRef ref) const { return run.plan.queues[ref.queue][ref.index]; }
    TimeSpan span(CommandRef ref) const { return run.timing.queues[ref.queue].commands[ref.index]; }
    const std::optional<PassTiming>& timing(PassId id) const { return run.timing.passes[id]; }

    /// The lists of `users`, with only the passes that `keep` accepts.
    template <class Keep>
    JaggedArray<ResourceId, PassId> users_where(Keep keep) const {
        return JaggedArray<ResourceId, PassId>::gather(users.size(), [&](auto add) {
            for (const ResourceId id : users.ids()) {
                for (const PassId pass : users[id]) {
                    if (keep(pass)) {
                        add(id, pass);
                    }
                }
            }
        });
    }

    std::string name(PassId id) const;
    std::string name(ResourceId id) const;
    std::string name(QueueId id) const;
    /// "'A', 'B' and 3 more".
    std::string names(std::span<const PassId> passes) const;
    /// "reads 'HZB' (mip 2) as srv_compute".
    std::string use_text(PassId pass, const ResolvedUse& use) const;
    /// Drops the lines past the longest list, and says how many.
    Answer shortened(Answer answer) const;
};

/// For a given plan, which has no records: the passes on either side of each command. It needs `users` and `runs`.
IdVector<QueueId, std::vector<CommandReason>> reasons_of_given_plan(const Index& index);

/// Invalid for any other command than a barrier or a discard.
ResourceId subject_of(const Command& command);

/// What the command does, and why.
std::string command_text(const Index& index, CommandRef ref);
std::string reason_text(const Index& index, CommandRef ref);

/// "live from 'A' to 'B'".
std::string lifetime_text(const Index& index, ResourceId id);

Answers resource_answers(const Index& index, ResourceId id);
Answer liveness_answer(const Index& index, PassId id);
/// Nothing for a raster pass, which has no other queue to go to.
std::optional<Answer> overlap_answer(const Index& index, PassId id);

} // namespace fgsim::explain
