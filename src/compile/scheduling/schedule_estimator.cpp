#include "compile/scheduling/schedule_estimator.hpp"

#include <algorithm>
#include <map>

#include "model/states.hpp"

namespace fgsim::compiler {

ScheduleEstimator::ScheduleEstimator(const CompileContext& context, const Tasks& tasks, std::optional<Bytes> limit)
    : context_(context), tasks_(tasks), limit_(limit), half_batch_(context.device.costs.barrier_batch / 2),
      starts_(tasks.size()), ends_(tasks.size()), queues_(context.device.queues.size()),
      usage_(limit ? context.frame.resources.size() : 0) {
    for (const TaskId task : tasks.ids()) {
        Duration cost = half_batch_;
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
    for (const QueueId queue : queues_.ids()) {
        queues_[queue].slows_down =
            context.device.queues[queue].contends && context.device.costs.overlap_slowdown_permille > 1000;
    }
    find_reads(context);
    const bool finds_overlap = std::ranges::any_of(queues_, &QueueState::slows_down);
    steps_ = (finds_overlap ? 7 : 3) * tasks.size() + tasks.predecessors.total() + 2 * reads_.total() +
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
        // A single reader waits only for the writer, which the dependencies already cover. A writer on graphics can
        // transition to the states of all its readers at once.
        std::erase_if(readers_by_writer, [&](const auto& entry) {
            return entry.second.size() == 1 || std::ranges::all_of(choices_[entry.first], [&](QueueId queue) {
                       return context.device.queues[queue].kind == QueueKind::Graphics;
                   });
        });
        for (const auto& [writer, readers] : readers_by_writer) {
            const VersionId version = read_phases_.add({});
            for (const auto& [reader, needs] : readers) {
                pairs.push_back({reader, {version, writer, needs}});
            }
        }
    }
    reads_ = {tasks_.size(), pairs};
}

bool ScheduleEstimator::order_matters(TaskId left, TaskId right) const {
    // Each task's reads are sorted by version.
    return limit_ || std::ranges::any_of(reads_[left], [&](const Read& read) {
               return std::ranges::binary_search(reads_[right], read.version, {}, &Read::version);
           });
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
                     !can_run(writer_kind, kind) ? std::max(queues_[queue].free_at, ends_[read.writer]) : Duration()};
        } else if (!can_run(phase.supported_by, read.needs)) {
            phase = {runs_, kind, std::max(queues_[queue].free_at, phase.last_end + context_.device.costs.fence)};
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

void ScheduleEstimator::reset() {
    ++runs_;
    for (QueueState& queue : queues_) {
        queue.free_at = queue.last_batch = queue.awaited = {};
        queue.edges.clear();
        // The first edge only says that the queue is idle when the frame starts.
        queue.next_edge = 1;
    }
    std::ranges::fill(usage_, std::pair(0U, Duration()));
    releases_.clear();
    live_ = 0;
    latest_start_ = {};
}

/// The time during which two or more contending queues are busy, by a sweep over their edges.
Duration ScheduleEstimator::overlap() {
    Duration total{};
    Duration now{};
    for (int busy = 0;;) {
        QueueState* first = nullptr;
        for (QueueState& queue : queues_) {
            if (queue.next_edge < queue.edges.size() &&
                (first == nullptr || queue.edges[queue.next_edge] < first->edges[first->next_edge])) {
                first = &queue;
            }
        }
        if (first == nullptr) {
            return total;
        }
        const Duration edge = first->edges[first->next_edge];
        total += busy > 1 ? edge - now : Duration();
        now = edge;
        busy += first->next_edge++ % 2 == 1 ? 1 : -1;
    }
}

std::optional<ScheduleEstimator::Estimate> ScheduleEstimator::run(const std::vector<TaskId>& order,
                                                                  const TaskQueues& queues, Duration ceiling) {
    reset();
    const Duration fence = context_.device.costs.fence;
    Duration::rep waits = 0;
    for (const TaskId task : order) {
        const QueueId id = queues[task];
        QueueState& queue = queues_[id];
        // When the task's predecessors end, on its own queue and on the others.
        Duration here{};
        Duration elsewhere{};
        for (const TaskId earlier : tasks_.predecessors[task]) {
            const bool same_queue = queues[earlier] == id;
            here = std::max(here, same_queue ? ends_[earlier] : Duration());
            elsewhere = std::max(elsewhere, same_queue ? Duration() : ends_[earlier]);
        }
        Duration start = queue.free_at;
        const bool must_wait = elsewhere > queue.awaited;
        if (must_wait) {
            ++waits;
            queue.awaited = elsewhere;
            start = std::max(start, elsewhere + fence);
        }
        start = reads_[task].empty() ? start : after_transitions(task, queues, start);
        const std::optional<Duration> allowed = limit_ ? after_memory_is_free(task, start) : start;
        if (!allowed) {
            return std::nullopt;
        }
        start = starts_[task] = *allowed;
        Duration end = start + costs_[task];
        if (must_wait || here > queue.last_batch) {
            end += half_batch_;
            queue.last_batch = start;
        }
        if (queue.slows_down && (start != queue.free_at || queue.edges.empty())) {
            queue.edges.push_back(queue.free_at);
            queue.edges.push_back(start);
        }
        queue.free_at = ends_[task] = end;
        for (const Read& read : reads_[task]) {
            read_phases_[read.version].last_end = std::max(read_phases_[read.version].last_end, end);
        }
        if (limit_) {
            release_memory(task);
        }
    }
    // The signal for a wait often divides a batch in two.
    return finish(waits * half_batch_, ceiling);
}

std::optional<ScheduleEstimator::Estimate> ScheduleEstimator::finish(Duration overhead, Duration ceiling) {
    Duration frame{};
    Duration tie_break{};
    for (QueueState& queue : queues_) {
        frame = std::max(frame, queue.free_at + overhead);
        tie_break += queue.free_at / 64;
        if (!queue.edges.empty()) {
            queue.edges.push_back(queue.free_at);
        }
    }
    if (frame + tie_break <= ceiling) {
        const auto extra_permille = static_cast<Duration::rep>(context_.device.costs.overlap_slowdown_permille) - 1000;
        frame += overlap() * extra_permille / 1000;
    }
    return frame + tie_break <= ceiling ? std::optional(Estimate{frame, frame + tie_break}) : std::nullopt;
}

} // namespace fgsim::compiler
