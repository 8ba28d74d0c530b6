#pragma once

#include "compile/compile_context.hpp"

namespace fgsim::compiler {

/// What is scheduled as one: a pass, or the passes of one render pass. Ids follow the declared order, so a task depends
/// only on lower ones.
using TaskId = Id<struct TaskTag>;

struct Tasks {
    JaggedArray<TaskId, PassId> passes;
    /// Invalid for a pass that does not run.
    IdVector<PassId, TaskId> of_pass;
    JaggedArray<TaskId, TaskId> predecessors;
    JaggedArray<TaskId, TaskId> successors;
    /// The resources that take heap memory, and the other way round.
    JaggedArray<TaskId, ResourceId> transients;
    JaggedArray<ResourceId, TaskId> users;

    std::size_t size() const { return passes.size(); }
    IdRange<TaskId> ids() const { return passes.ids(); }
};

/// `groups` lists each task's passes, in an order that keeps the dependencies.
Tasks make_tasks(const Job& job, JaggedArray<TaskId, PassId> groups);

} // namespace fgsim::compiler
