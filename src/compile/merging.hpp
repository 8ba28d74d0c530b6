#pragma once

#include "compile/tasks.hpp"
#include "diagnostics/collector.hpp"
#include "model/merge_refusal.hpp"

namespace fgsim::compiler {

/// Each running pass is in one group. A group comes after those that it depends on.
using Groups = JaggedArray<TaskId, PassId>;

/// The users of each memoryless resource in one group, with whatever must run between them; every other pass alone.
/// Reports the groups that cannot be a render pass.
Groups group_memoryless_users(const Job& job, DiagnosticCollector& collector);

/// Lets each group continue the render pass that it takes an attachment over from, or records why it cannot.
Groups merge_for_tiles(const Job& job, const Groups& groups, std::vector<MergeRefusal>& merge_refusals);

/// Groups the passes by `leaders`, which gives each one's first, keeping as near to `order` as dependencies allow.
Groups groups_in_order(const Job& job, const std::vector<PassId>& order, const IdVector<PassId, PassId>& leaders);

} // namespace fgsim::compiler
