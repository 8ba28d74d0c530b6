#pragma once

#include "compile/scheduling/schedule.hpp"

namespace fgsim::compiler {

/// Estimates the frame time of a schedule in one linear pass, for searches that try a million schedules. It models
/// dependencies, fence latency, batches of barriers, the delay when a reader needs a transition that the queues before
/// it cannot do, and the slowdown from overlap. The final choice among schedules uses the simulation in src/timing.
///
/// Overlapping passes all slow down by the same factor, so they start and end in the same sequence as at full speed.
/// The estimator therefore works at full speed, and then stretches the time during which passes overlap.
class ScheduleEstimator {
public:
    /// With a `limit` on live bytes, a task also waits until enough memory is free for it.
    ScheduleEstimator(const CompileContext& context, const Tasks& tasks, std::optional<Bytes> limit);

    struct Estimate {
        Duration frame{};
        /// The frame time plus a fraction of each queue's end time. Of two schedules of equal length, the one whose
        /// queues finish sooner has more room to improve.
        Duration score{};
    };
    /// Returns nothing if the order cannot stay within the memory limit, or if its score would exceed `ceiling`.
    std::optional<Estimate> run(const std::vector<TaskId>& order, const TaskQueues& queues,
                                Duration ceiling = Duration::max());

    /// A task's start and end at full speed, which are valid if the last `run` returned a result.
    Duration start(TaskId task) const { return starts_[task]; }
    Duration end(TaskId task) const { return ends_[task]; }

    Duration cost(TaskId task) const { return costs_[task]; }
    /// The queues that a task may run on.
    std::span<const QueueId> choices(TaskId task) const { return choices_[task]; }
    /// Whether the estimate can depend on the order of two independent tasks on different queues.
    bool order_matters(TaskId left, TaskId right) const;
    /// The approximate cost of one `run`, in the steps of a `SearchLimit`.
    std::uint64_t steps() const { return steps_; }

private:
    /// A version is what one task wrote to one resource. Only versions with several readers are tracked.
    using VersionId = Id<struct VersionTag>;
    struct Read {
        VersionId version;
        TaskId writer;
        /// The least capable kind of queue that supports the states of the read.
        QueueKind needs = QueueKind::Copy;
    };
    /// The current state phase of a version's readers.
    struct ReadPhase {
        /// The number of the run that wrote this entry. Entries from earlier runs are stale.
        std::uint64_t run = 0;
        /// A reader joins the phase without another barrier if this kind of queue supports its states.
        QueueKind supported_by = QueueKind::Copy;
        /// When the phase's barrier is done, and when its readers so far end.
        Duration ready_at{};
        Duration last_end{};
    };

    /// A queue's progress in the current run.
    struct QueueState {
        Duration free_at{};
        /// When its latest batch of barriers ends. That batch can also hold the barriers after all earlier work.
        Duration last_batch{};
        /// The latest end of a task on another queue that it has waited for.
        Duration awaited{};
        /// The times at which it becomes idle and busy, in turn. Only kept if overlap slows its passes down.
        std::vector<Duration> edges;
        std::size_t next_edge = 0;
        bool slows_down = false;
    };

    void find_reads(const CompileContext& context);
    void reset();
    Duration overlap();
    std::optional<Estimate> finish(Duration overhead, Duration ceiling);
    Duration after_transitions(TaskId task, const TaskQueues& queues, Duration start);
    std::optional<Duration> after_memory_is_free(TaskId task, Duration start);
    void release_memory(TaskId task);

    const CompileContext& context_;
    const Tasks& tasks_;
    std::optional<Bytes> limit_;
    /// A task that must start a batch of barriers pays for a whole one. Any other pays for half, because shared memory
    /// often keeps its barriers out of the batch before, and the estimator does not know the heap's layout.
    Duration half_batch_;
    IdVector<TaskId, Duration> costs_;
    JaggedArray<TaskId, QueueId> choices_;
    JaggedArray<TaskId, Read> reads_;
    std::uint64_t steps_ = 0;

    std::uint64_t runs_ = 0;
    IdVector<TaskId, Duration> starts_;
    IdVector<TaskId, Duration> ends_;
    IdVector<QueueId, QueueState> queues_;
    IdVector<VersionId, ReadPhase> read_phases_;

    Bytes live_ = 0;
    Duration latest_start_{};
    /// For each transient, how many of its users have been scheduled, and when the last of those ends.
    IdVector<ResourceId, std::pair<std::uint32_t, Duration>> usage_;
    /// A min-heap of the times at which memory will be freed, with the number of bytes.
    std::vector<std::pair<Duration, Bytes>> releases_;
};

} // namespace fgsim::compiler
