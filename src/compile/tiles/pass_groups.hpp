#pragma once

#include "compile/barriers/cell_barriers.hpp"
#include "compile/scheduling/tasks.hpp"
#include "diagnostics/collector.hpp"
#include "model/merge_refusal.hpp"

namespace fgsim::compiler {

/// A partition of the running passes into groups, which are in topological order. Each group becomes a task.
using PassGroups = JaggedArray<TaskId, PassId>;

/// Puts the users of each memoryless resource in one group, with the passes that must run between them. Every other
/// pass gets a group of its own. Reports an error for each group that cannot be one render pass.
PassGroups group_memoryless_users(const CompileContext& context, DiagnosticCollector& diagnostics);

/// Merges each group into a render pass whose attachments it continues to use, or records why it cannot be merged.
PassGroups merge_for_tiles(const CompileContext& context, const PassGroups& groups,
                           std::vector<MergeRefusal>& merge_refusals);

/// Groups the passes by `roots`, which maps each pass to the first pass of its group. Passes keep their `order` within
/// a group, and the groups are sorted topologically.
PassGroups groups_in_order(const CompileContext& context, const std::vector<PassId>& order,
                           const IdVector<PassId, PassId>& roots);

/// Returns a discard after each render pass for the attachments that it writes and nothing reads afterward, so that a
/// tile-based GPU does not store them to memory.
std::vector<CellBarrier> discards_of_unread_attachments(const CompileContext& context, const Tasks& tasks,
                                                        const Schedule& schedule);

} // namespace fgsim::compiler
