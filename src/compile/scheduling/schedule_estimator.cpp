#include "compile/scheduling/schedule_estimator.hpp"

#include <algorithm>
#include <map>

#include "model/states.hpp"

namespace fgsim::compiler {

ScheduleEstimator::ScheduleEstimator(const CompileContext& context, const Tasks& tasks, std::optional<Bytes> limit)
    : context_(context), tasks_(tasks), limit_(limit), ends_(tasks.size()), free_at_(context.device.queues.size()),
      usage_(limit ? context.frame.resources.size() : 0) {
    for (const TaskId task : tasks.ids()) {
        Duration cost = context.device.costs.barrier_batch;
        for (const PassId pass : tasks.passes[task]) {
            cost += context.analysis.passes[pass].cost;
        }
        costs_.add(cost);

        const PassId first = tasks.passes[task].front();
        const bool may_choose_queue = !context.analysis.passes[first].queue.valid() && !context.options.single_queue &&
                                      tasks.passes[task].size() == 1;
        for (const QueueId queue : context.device.queues.ids()) {
            if (may_choose_queue ? can_run(context.device.queues[queue].kind, context.analysis.passes[first].needs)
                                 : queue == context.requested_queue(first)) {
                choices_.push(queue);
            }
        }
        choices_.close();
    }
    find_reads(context);
    steps_ = 3 * tasks.size() + tasks.predecessors.total() + 2 * reads_.total() +
             (limit ? 4 * tasks.transients.total() : 0) + 20;
}

void ScheduleEstimator::find_reads(const CompileContext& context) {
    const DataFlow& flow = context.analysis.flow;
    const auto on_gpu = [&](PassId pass) { return context.analysis.passes[pass].needs != QueueKind::Host; };
    std::vector<std::pair<TaskId, Read>> pairs;
    for (const ResourceId id : context.frame.resources.ids()) {
        std::map<TaskId, std::map<TaskId, QueueKind>> readers_by_writer;
        for (const CellId cell : flow.partition.cells(id)) {
            for (const CellUse& use : flow.current[cell]) {
                if (context.running[use.pass] && !use.writes && use.source.valid() && on_gpu(use.pass) &&
                    on_gpu(use.source) && tasks_.of_pass[use.source] != tasks_.of_pass[use.pass]) {
                    QueueKind& needs = readers_by_writer[tasks_.of_pass[use.source]][tasks_.of_pass[use.pass]];
                    needs = std::max(needs, queue_kind_for(use.states));
                }
            }
        }
        // A single reader waits only for the writer, which the dependencies already cover.
        std::erase_if(readers_by_writer, [](const auto& entry) { return entry.second.size() == 1; });
        for (const auto& [writer, readers] : readers_by_writer) {
            const VersionId version = read_phases_.add({});
            for (const auto& [reader, needs] : readers) {
                pairs.push_back({reader, {version, writer, needs}});
            }
        }
    }
    reads_ = {tasks_.size(), pairs};
}

/// Delays `start` until the transitions for the task's reads are done. This approximates how state_phases.cpp groups
/// readers into phases.
Duration ScheduleEstimator::after_transitions(TaskId task, const TaskQueues& queues, Duration start) {
    const QueueId queue = queues[task];
    const QueueKind kind = context_.device.queues[queue].kind;
    for (const Read& read : reads_[task]) {
        ReadPhase& phase = read_phases_[read.version];
        if (phase.run != runs_) {
            const QueueKind writer_kind = context_.device.queues[queues[read.writer]].kind;
            phase = {runs_, std::max(kind, writer_kind),
                     !can_run(writer_kind, kind) ? std::max(free_at_[queue], ends_[read.writer]) : Duration()};
        } else if (!can_run(phase.supported_by, read.needs)) {
            phase = {runs_, kind, std::max(free_at_[queue], phase.last_end + context_.device.costs.fence)};
        }
        start = std::max(start, phase.ready_at);
    }
    return start;
}

/// Delays `start` until the task's transients fit within the limit. Returns nothing if they never do.
std::optional<Duration> ScheduleEstimator::after_memory_is_free(TaskId task, Duration start) {
    // Tasks are made to start in schedule order, so that all memory that is freed before this start is already known.
    start = std::max(start, latest_start_);
    for (const ResourceId id : tasks_.transients[task]) {
        live_ += usage_[id].first++ == 0 ? context_.bytes(id) : 0;
    }
    while (live_ > *limit_) {
        if (releases_.empty()) {
            return std::nullopt;
        }
        std::ranges::pop_heap(releases_, std::greater());
        start = std::max(start, releases_.back().first);
        live_ -= releases_.back().second;
        releases_.pop_back();
    }
    return latest_start_ = start;
}

void ScheduleEstimator::release_memory(TaskId task) {
    for (const ResourceId id : tasks_.transients[task]) {
        auto& [users, end] = usage_[id];
        end = std::max(end, ends_[task]);
        if (users == tasks_.users[id].size()) {
            releases_.emplace_back(end, context_.bytes(id));
            std::ranges::push_heap(releases_, std::greater());
        }
    }
}

std::optional<ScheduleEstimator::Estimate> ScheduleEstimator::run(const std::vector<TaskId>& order,
                                                                  const TaskQueues& queues, Duration ceiling) {
    ++runs_;
    std::ranges::fill(free_at_, Duration());
    std::ranges::fill(usage_, std::pair(0U, Duration()));
    releases_.clear();
    live_ = 0;
    latest_start_ = {};
    const Duration fence = context_.device.costs.fence;
    for (const TaskId task : order) {
        const QueueId queue = queues[task];
        Duration start = free_at_[queue];
        for (const TaskId earlier : tasks_.predecessors[task]) {
            start = std::max(start, ends_[earlier] + (queues[earlier] == queue ? Duration() : fence));
        }
        start = after_transitions(task, queues, start);
        const std::optional<Duration> allowed = limit_ ? after_memory_is_free(task, start) : start;
        if (!allowed || *allowed > ceiling) {
            return std::nullopt;
        }
        free_at_[queue] = ends_[task] = *allowed + costs_[task];
        for (const Read& read : reads_[task]) {
            read_phases_[read.version].last_end = std::max(read_phases_[read.version].last_end, ends_[task]);
        }
        if (limit_) {
            release_memory(task);
        }
    }
    Estimate result{std::ranges::max(free_at_)};
    result.score = result.frame;
    for (const Duration end : free_at_) {
        result.score += end / 16;
    }
    return result.score <= ceiling ? std::optional(result) : std::nullopt;
}

} // namespace fgsim::compiler
