#include "compile/scheduling/schedule.hpp"

#include <algorithm>

namespace fgsim::compiler {

Schedule schedule_as_declared(const CompileContext& context, const Tasks& tasks) {
    Schedule schedule{.levels = earliest_levels(tasks)};
    for (const TaskId task : tasks.ids()) {
        schedule.order.push_back(task);
        schedule.queues.add(context.requested_queue(tasks.passes[task].front()));
    }
    return schedule;
}

std::vector<Bytes> live_bytes(const CompileContext& context, const Tasks& tasks, const std::vector<TaskId>& order) {
    IdVector<ResourceId, std::uint32_t> uses_so_far(context.frame.resources.size());
    std::vector<Bytes> result;
    result.reserve(order.size());
    Bytes live = 0;
    for (const TaskId task : order) {
        Bytes freed = 0;
        for (const ResourceId resource : tasks.transients[task]) {
            live += uses_so_far[resource]++ == 0 ? context.bytes(resource) : 0;
            freed += uses_so_far[resource] == tasks.users[resource].size() ? context.bytes(resource) : 0;
        }
        result.push_back(live);
        live -= freed;
    }
    return result;
}

Bytes peak_bytes(const CompileContext& context, const Tasks& tasks, const std::vector<TaskId>& order) {
    return order.empty() ? 0 : std::ranges::max(live_bytes(context, tasks, order));
}

} // namespace fgsim::compiler
