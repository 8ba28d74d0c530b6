#include "compile/scheduling/tasks.hpp"

namespace fgsim::compiler {

Tasks make_tasks(const CompileContext& context, JaggedArray<TaskId, PassId> groups) {
    Tasks tasks{.passes = std::move(groups), .of_pass = IdVector<PassId, TaskId>(context.frame.passes.size())};
    IdVector<TaskId, TaskId> last_successor(tasks.size());
    IdVector<ResourceId, TaskId> last_user(context.frame.resources.size());
    for (const TaskId task : tasks.ids()) {
        for (const PassId pass : tasks.passes[task]) {
            tasks.of_pass[pass] = task;
            for (const Dependency& dependency : context.dependencies[pass]) {
                const TaskId earlier = tasks.of_pass[dependency.pass];
                if (earlier != task && std::exchange(last_successor[earlier], task) != task) {
                    tasks.predecessors.push(earlier);
                }
            }
            for (const ResolvedUse& use : context.analysis.uses[pass]) {
                if (std::exchange(last_user[use.resource], task) != task && context.takes_heap_memory(use.resource)) {
                    tasks.transients.push(use.resource);
                }
            }
        }
        tasks.predecessors.close();
        tasks.transients.close();
    }
    tasks.successors = tasks.predecessors.inverted(tasks.size());
    tasks.users = tasks.transients.inverted(context.frame.resources.size());
    return tasks;
}

} // namespace fgsim::compiler
