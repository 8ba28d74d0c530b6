#include "compile/tasks.hpp"

namespace fgsim::compiler {

Tasks make_tasks(const Job& job, JaggedArray<TaskId, PassId> groups) {
    Tasks tasks{.passes = std::move(groups), .of_pass = IdVector<PassId, TaskId>(job.frame.passes.size())};
    IdVector<TaskId, TaskId> last_successor(tasks.size());
    IdVector<ResourceId, TaskId> last_user(job.frame.resources.size());
    for (const TaskId task : tasks.ids()) {
        for (const PassId pass : tasks.passes[task]) {
            tasks.of_pass[pass] = task;
            for (const Dependency& dependency : job.dependencies[pass]) {
                const TaskId earlier = tasks.of_pass[dependency.pass];
                if (earlier != task && std::exchange(last_successor[earlier], task) != task) {
                    tasks.predecessors.push(earlier);
                }
            }
            for (const ResolvedUse& use : job.analysis.uses[pass]) {
                if (std::exchange(last_user[use.resource], task) != task && job.takes_heap_memory(use.resource)) {
                    tasks.transients.push(use.resource);
                }
            }
        }
        tasks.predecessors.close();
        tasks.transients.close();
    }
    tasks.successors = tasks.predecessors.inverted(tasks.size());
    tasks.users = tasks.transients.inverted(job.frame.resources.size());
    return tasks;
}

} // namespace fgsim::compiler
