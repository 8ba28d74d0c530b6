#pragma once

#include "compile/scheduling/schedule.hpp"

namespace fgsim::compiler {

/// Estimates the frame time of a schedule in one linear pass, for searches that try a million schedules. It models
/// dependencies, fence latency, and the delay when a reader needs a transition that the queues before it cannot do. The
/// final choice among schedules uses the full simulation in src/timing.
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

    /// A task's start and end, which are valid if the last `run` returned a result.
    Duration start(TaskId task) const { return ends_[task] - costs_[task]; }
    Duration end(TaskId task) const { return ends_[task]; }

    Duration cost(TaskId task) const { return costs_[task]; }
    /// The queues that a task may run on.
    std::span<const QueueId> choices(TaskId task) const { return choices_[task]; }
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

    void find_reads(const CompileContext& context);
    Duration after_transitions(TaskId task, const TaskQueues& queues, Duration start);
    std::optional<Duration> after_memory_is_free(TaskId task, Duration start);
    void release_memory(TaskId task);

    const CompileContext& context_;
    const Tasks& tasks_;
    std::optional<Bytes> limit_;
    IdVector<TaskId, Duration> costs_;
    JaggedArray<TaskId, QueueId> choices_;
    JaggedArray<TaskId, Read> reads_;
    std::uint64_t steps_ = 0;

    std::uint64_t runs_ = 0;
    IdVector<TaskId, Duration> ends_;
    IdVector<QueueId, Duration> free_at_;
    IdVector<VersionId, ReadPhase> read_phases_;

    Bytes live_ = 0;
    Duration latest_start_{};
    /// For each transient, how many of its users have been scheduled, and when the last of those ends.
    IdVector<ResourceId, std::pair<std::uint32_t, Duration>> usage_;
    /// A min-heap of the times at which memory will be freed, with the number of bytes.
    std::vector<std::pair<Duration, Bytes>> releases_;
};

} // namespace fgsim::compiler
