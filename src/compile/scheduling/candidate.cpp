#include "compile/scheduling/candidate.hpp"

#include <algorithm>
#include <utility>

#include "model/plan_queries.hpp"

namespace fgsim::compiler {

Candidate make_candidate(const CompileContext& context, const Tasks& tasks, Schedule schedule) {
    Compiled compiled = build_plan(context, tasks, schedule);
    Rank rank{.time = context.frame_time(compiled.plan), .heap = heap_bytes(compiled.plan)};
    rank.excess = rank.heap - std::min(rank.heap, context.options.max_heap.value_or(rank.heap));
    for (const std::vector<Command>& commands : compiled.plan.queues) {
        rank.waits += std::ranges::count_if(commands, [](const Command& each) { return each.as<Wait>() != nullptr; });
    }
    for (const TaskId task : tasks.ids()) {
        rank.moves += is_moved(context, tasks, schedule, task) ? 1 : 0;
    }
    return {std::move(schedule), std::move(compiled), rank};
}

Candidate make_trial(const CompileContext& context, const Tasks& tasks, Schedule schedule) {
    CompileOptions low_effort = context.options;
    low_effort.effort = Effort::Fast;
    Candidate trial = make_candidate({context.frame, context.analysis, context.running, context.dependencies,
                                      context.device, low_effort, context.frame_time},
                                     tasks, std::move(schedule));
    trial.is_trial = context.options.effort != Effort::Fast;
    return trial;
}

Candidate fully_packed(const CompileContext& context, const Tasks& tasks, Candidate candidate) {
    if (!std::exchange(candidate.is_trial, false)) {
        return candidate;
    }
    Candidate packed = make_candidate(context, tasks, candidate.schedule);
    return candidate.rank < packed.rank ? std::move(candidate) : std::move(packed);
}

} // namespace fgsim::compiler
