#pragma once

#include <map>

#include "pipeline/outcome.hpp"
#include "report/explain/explainer.hpp"
#include "report/explain/heap_interval_tree.hpp"

namespace fgsim::explain {

/// A sentence names at most this many passes or resources in a row.
inline constexpr std::size_t max_listed_names = 6;

/// Joins the first of `count` items into text such as "A and B" or "A, B and 3 more".
std::string join_list(std::span<const std::string> first, std::size_t count);

/// Identifies a command by its queue and its index in that queue's list.
struct CommandRef {
    QueueId queue;
    std::size_t index = 0;
};

/// A use of a resource, with the pass that it belongs to.
struct UseRef {
    PassId pass;
    const ResolvedUse* use = nullptr;
};

/// A use that reads or overwrites what some pass wrote to a cell.
struct Consumer {
    CellId cell;
    const CellUse* use = nullptr;
};

/// Lookup tables over a compiled or given plan, by pass and by resource. The report page asks about every pass and
/// resource, so an answer that scanned the whole frame would make the page take quadratic time.
struct ExplainIndex {
    ExplainIndex(const Outcome& explained, AnswerLength length);

    const Outcome& outcome;
    const Frame& frame;
    const Analysis& analysis;
    const MeasuredPlan& run;
    AnswerLength answer_length;
    std::size_t max_lines;

    /// The reason for each command: recorded by the compiler, or inferred for a given plan.
    IdVector<QueueId, std::vector<CommandReason>> reasons;
    /// The passes that use each resource, in file order. Disabled passes are included.
    JaggedArray<ResourceId, PassId> users;
    JaggedArray<ResourceId, PassId> disabled_users;
    JaggedArray<ResourceId, UseRef> uses_of;
    /// The consumers of each pass's writes, sorted by cell. Only passes that are not live have any listed.
    JaggedArray<PassId, Consumer> consumers;
    /// The dependencies with their edges reversed: for each pass, those that must run after it.
    Dependencies successors;
    /// All passes, sorted by the path of their scope.
    std::vector<PassId> by_scope;
    PassSet limiting;
    IdVector<ResourceId, bool> live_at_peak;
    /// Why each pass was not merged into an earlier render pass; null if no reason was recorded.
    IdVector<PassId, const MergeRefusal*> merge_refusals;
    HeapIntervalTree heaps;
    /// The command that runs each pass.
    IdVector<PassId, CommandRef> run_commands;
    /// The barriers, discards and waits that each pass caused.
    JaggedArray<PassId, CommandRef> commands_by_pass;
    /// The barriers, discards, acquires and presents of each resource.
    JaggedArray<ResourceId, CommandRef> commands_by_resource;
    /// The warnings that a command is redundant, by their line and column.
    std::map<std::pair<std::uint32_t, std::uint32_t>, const Diagnostic*> redundancies;

    const Command& command(CommandRef ref) const { return run.plan.queues[ref.queue][ref.index]; }
    TimeSpan span(CommandRef ref) const { return run.timing.queues[ref.queue].commands[ref.index]; }
    const std::optional<PassTiming>& timing(PassId id) const { return run.timing.passes[id]; }

    /// Returns `users` with only the passes that `keep` accepts.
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
    /// Returns text such as "'A', 'B' and 3 more".
    std::string names(std::span<const PassId> passes, std::size_t most = max_listed_names) const;
    std::string names(std::span<const ResourceId> resources) const;
    /// Returns text such as "reads 'HZB' (mip 2) as srv_compute".
    std::string use_text(PassId pass, const ResolvedUse& use) const;
    /// Keeps the first `max_lines` lines of an answer, and adds a line that says how many were dropped.
    Answer truncated(Answer answer) const;
};

/// Infers the reason for each command of a given plan. It needs `index.users` and `index.run_commands` to be filled in.
IdVector<QueueId, std::vector<CommandReason>> infer_reasons(const ExplainIndex& index);

/// Returns the resource of a state barrier or a discard, and an invalid id for any other command.
ResourceId resource_of(const Command& command);

/// Says what a command does, and why. Of a pipeline barrier it lists the barriers on `only`, if that is valid.
std::string command_text(const ExplainIndex& index, CommandRef ref, ResourceId only = {});
/// Says only why the command is in the plan.
std::string reason_text(const ExplainIndex& index, CommandRef ref);

/// Returns text such as "live from 'A' to 'B'".
std::string lifetime_text(const ExplainIndex& index, ResourceId id);

Answers resource_answers(const ExplainIndex& index, ResourceId id);
/// Says whose write the next frame sees in each part of a history resource, and who reads it then.
Answer history_answer(const ExplainIndex& index, ResourceId id);
Answer liveness_answer(const ExplainIndex& index, PassId id);
/// Explains what a running pass overlaps or why it is not async, and which dependencies keep it from overlapping more.
Answers overlap_answers(const ExplainIndex& index, PassId id);

} // namespace fgsim::explain
