#pragma once

#include "compile/scheduling/schedule.hpp"

namespace fgsim::compiler {

/// A quick estimate of how a schedule runs, for searches that try a million of them. It knows the dependencies, the
/// fences, and the delays where a queue cannot do a reader's transition; the real simulation has the last word.
class Forecast {
public:
    /// With a `limit`, a task also waits until its memory is free.
    Forecast(const Job& job, const Tasks& tasks, std::optional<Bytes> limit);

    struct Result {
        Duration frame{};
        /// Tells apart schedules of one length: the one whose queues finish sooner has more room to improve.
        Duration score{};
    };
    /// Nothing if the limit cannot be kept, or the score would pass `ceiling`.
    std::optional<Result> run(const std::vector<TaskId>& order, const Queues& queues,
                              Duration ceiling = Duration::max());

    /// From the last run that finished.
    Duration start(TaskId task) const { return ends_[task] - costs_[task]; }
    Duration end(TaskId task) const { return ends_[task]; }

    Duration cost(TaskId task) const { return costs_[task]; }
    /// The queues that a task may run on.
    std::span<const QueueId> choices(TaskId task) const { return choices_[task]; }
    /// About how many steps a run takes.
    std::uint64_t steps() const { return steps_; }

private:
    /// What one task wrote to one resource.
    using VersionId = Id<struct VersionTag>;
    struct Read {
        VersionId version;
        TaskId writer;
        QueueKind needs = QueueKind::Copy;
    };
    /// The readers of a version so far.
    struct Reading {
        std::uint64_t run = 0;
        /// The states that they can find it in without another barrier, and when the last barrier was done.
        QueueKind open_to = QueueKind::Copy;
        Duration opened{};
        Duration last_end{};
    };

    void find_reads(const Job& job);
    Duration after_transitions(TaskId task, const Queues& queues, Duration start);
    std::optional<Duration> after_memory_is_free(TaskId task, Duration start);
    void release_memory(TaskId task);

    const Job& job_;
    const Tasks& tasks_;
    std::optional<Bytes> limit_;
    IdVector<TaskId, Duration> costs_;
    JaggedArray<TaskId, QueueId> choices_;
    JaggedArray<TaskId, Read> reads_;
    std::uint64_t steps_ = 0;

    std::uint64_t runs_ = 0;
    IdVector<TaskId, Duration> ends_;
    IdVector<QueueId, Duration> free_at_;
    IdVector<VersionId, Reading> readings_;

    Bytes live_ = 0;
    Duration latest_start_{};
    /// For each transient, how many of its users have been placed, and when they end.
    IdVector<ResourceId, std::pair<std::uint32_t, Duration>> usage_;
    /// A heap of the bytes that will be given back, soonest first.
    std::vector<std::pair<Duration, Bytes>> releases_;
};

} // namespace fgsim::compiler
