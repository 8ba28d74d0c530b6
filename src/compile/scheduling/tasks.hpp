#pragma once

#include "compile/compile_context.hpp"

namespace fgsim::compiler {

/// A task is the unit of scheduling: one pass, or the merged passes of one render pass. Ids are in topological order,
/// as close to the declared order as possible, so a task depends only on tasks with lower ids.
using TaskId = Id<struct TaskTag>;

/// The dependency graph of the tasks, and the transients that each task uses.
struct Tasks {
    JaggedArray<TaskId, PassId> passes;
    /// The task of each pass; invalid for a pass that does not run.
    IdVector<PassId, TaskId> of_pass;
    JaggedArray<TaskId, TaskId> predecessors;
    JaggedArray<TaskId, TaskId> successors;
    /// For each task, the resources that it uses and that take heap memory.
    JaggedArray<TaskId, ResourceId> transients;
    /// The inverse of `transients`.
    JaggedArray<ResourceId, TaskId> users;

    std::size_t size() const { return passes.size(); }
    IdRange<TaskId> ids() const { return passes.ids(); }
};

/// `groups` lists each task's passes, with the tasks in topological order.
Tasks make_tasks(const CompileContext& context, JaggedArray<TaskId, PassId> groups);

} // namespace fgsim::compiler
