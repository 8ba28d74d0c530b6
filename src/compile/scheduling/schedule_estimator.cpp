#include "compile/scheduling/schedule_estimator.hpp"

#include <algorithm>
#include <map>

#include "model/states.hpp"

namespace fgsim::compiler {

Forecast::Forecast(const Job& job, const Tasks& tasks, std::optional<Bytes> limit)
    : job_(job), tasks_(tasks), limit_(limit), ends_(tasks.size()), free_at_(job.device.queues.size()),
      usage_(limit ? job.frame.resources.size() : 0) {
    for (const TaskId task : tasks.ids()) {
        Duration cost = job.device.costs.barrier_batch;
        for (const PassId pass : tasks.passes[task]) {
            cost += job.analysis.passes[pass].cost;
        }
        costs_.add(cost);

        const PassId first = tasks.passes[task].front();
        const bool is_free =
            !job.analysis.passes[first].queue.valid() && !job.options.single_queue && tasks.passes[task].size() == 1;
        for (const QueueId queue : job.device.queues.ids()) {
            if (is_free ? job.device.queues[queue].kind >= job.analysis.passes[first].needs
                        : queue == job.requested_queue(first)) {
                choices_.push(queue);
            }
        }
        choices_.close();
    }
    find_reads(job);
    steps_ = 3 * tasks.size() + tasks.predecessors.total() + 2 * reads_.total() +
             (limit ? 4 * tasks.transients.total() : 0) + 20;
}

void Forecast::find_reads(const Job& job) {
    const DataFlow& flow = job.analysis.flow;
    std::vector<std::pair<TaskId, Read>> pairs;
    for (const ResourceId id : job.frame.resources.ids()) {
        std::map<TaskId, std::map<TaskId, QueueKind>> readers_by_writer;
        for (const CellId cell : flow.partition.cells(id)) {
            for (const CellUse& use : flow.current[cell]) {
                if (job.running[use.pass] && !use.writes && use.source.valid() &&
                    tasks_.of_pass[use.source] != tasks_.of_pass[use.pass]) {
                    QueueKind& needs = readers_by_writer[tasks_.of_pass[use.source]][tasks_.of_pass[use.pass]];
                    needs = std::max(needs, queue_kind_for(use.states));
                }
            }
        }
        // One reader alone waits for the writer and for nothing else.
        std::erase_if(readers_by_writer, [](const auto& entry) { return entry.second.size() == 1; });
        for (const auto& [writer, readers] : readers_by_writer) {
            const VersionId version = readings_.add({});
            for (const auto& [reader, needs] : readers) {
                pairs.push_back({reader, {version, writer, needs}});
            }
        }
    }
    reads_ = {tasks_.size(), pairs};
}

/// Follows the rule by which the compiler joins readers into phases.
Duration Forecast::after_transitions(TaskId task, const Queues& queues, Duration start) {
    const QueueId queue = queues[task];
    const QueueKind kind = job_.device.queues[queue].kind;
    for (const Read& read : reads_[task]) {
        Reading& reading = readings_[read.version];
        if (reading.run != runs_) {
            const QueueKind writers = job_.device.queues[queues[read.writer]].kind;
            reading = {runs_, std::max(kind, writers),
                       kind > writers ? std::max(free_at_[queue], ends_[read.writer]) : Duration()};
        } else if (read.needs > reading.open_to) {
            reading = {runs_, kind, std::max(free_at_[queue], reading.last_end + job_.device.costs.fence)};
        }
        start = std::max(start, reading.opened);
    }
    return start;
}

std::optional<Duration> Forecast::after_memory_is_free(TaskId task, Duration start) {
    // Tasks start in their order, so that what is given back by then is known.
    start = std::max(start, latest_start_);
    for (const ResourceId id : tasks_.transients[task]) {
        live_ += usage_[id].first++ == 0 ? job_.bytes(id) : 0;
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

void Forecast::release_memory(TaskId task) {
    for (const ResourceId id : tasks_.transients[task]) {
        auto& [users, end] = usage_[id];
        end = std::max(end, ends_[task]);
        if (users == tasks_.users[id].size()) {
            releases_.emplace_back(end, job_.bytes(id));
            std::ranges::push_heap(releases_, std::greater());
        }
    }
}

std::optional<Forecast::Result> Forecast::run(const std::vector<TaskId>& order, const Queues& queues,
                                              Duration ceiling) {
    ++runs_;
    std::ranges::fill(free_at_, Duration());
    std::ranges::fill(usage_, std::pair(0U, Duration()));
    releases_.clear();
    live_ = 0;
    latest_start_ = {};
    const Duration fence = job_.device.costs.fence;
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
            readings_[read.version].last_end = std::max(readings_[read.version].last_end, ends_[task]);
        }
        if (limit_) {
            release_memory(task);
        }
    }
    Result result{std::ranges::max(free_at_)};
    result.score = result.frame;
    for (const Duration end : free_at_) {
        result.score += end / 16;
    }
    return result.score <= ceiling ? std::optional(result) : std::nullopt;
}

} // namespace fgsim::compiler
