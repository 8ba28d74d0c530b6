#include <algorithm>

#include <fmt/format.h>

#include "model/describe.hpp"
#include "model/queues.hpp"
#include "report/explain/overlap_obstacles.hpp"
#include "timing/command_kinds.hpp"

namespace fgsim::explain {
namespace {

/// Finding the obstacles walks the whole graph, which is too slow to do for every pass of a larger frame.
constexpr std::size_t max_passes_to_walk = 500;
/// How many of the obstacles that carry no data are explained.
constexpr std::size_t max_obstacles_explained = 3;

Duration shared_time(TimeSpan left, TimeSpan right) {
    return std::max(Duration(), std::min(left.end, right.end) - std::max(left.start, right.start));
}

std::string why_on_main_queue(const ExplainIndex& index, PassId id) {
    const std::string queue = index.name(index.timing(id)->queue);
    if (index.outcome.plan_file) {
        return fmt::format("The plan puts it on {}.", queue);
    }
    if (index.outcome.options.single_queue || index.outcome.device.queues.size() == 1) {
        return fmt::format("Everything runs on {}, {}.", queue,
                           index.outcome.options.single_queue ? "because of --single-queue"
                                                              : "the device's only queue");
    }
    if (index.analysis.passes[id].queue.valid()) {
        return fmt::format("It runs on {}, as it asks for no other 'queue'.", queue);
    }
    return index.outcome.options.order == Order::Time
               ? fmt::format("Its queue is 'auto', and the shortest frame that the search found has it on {}.", queue)
               : fmt::format("Its queue is 'auto', which only --order time moves off {}.", queue);
}

/// Says what delayed the start of a pass: the last wait that stalled its queue, or else the pass before it.
std::string start_delay_text(const ExplainIndex& index, PassId id) {
    for (CommandRef ref = index.run_commands[id]; ref.index-- > 0;) {
        const Command& action = index.command(ref);
        if (const auto* before = action.as<RunPass>()) {
            return fmt::format("It starts no sooner because its queue is busy with {}.", index.name(before->pass));
        }
        if (is_wait(action) && index.span(ref).end > index.span(ref).start) {
            return fmt::format("It starts no sooner because {}.", command_text(index, ref));
        }
    }
    return "It starts with the frame.";
}

/// Whether the device has a queue besides the main one that can run the pass.
bool can_be_async(const ExplainIndex& index, PassId id) {
    const Device& device = index.outcome.device;
    for (const QueueId queue : device.queues.ids()) {
        if (queue != main_queue(device) && device.queues[queue].kind != QueueKind::Host &&
            can_run(device.queues[queue].kind, index.analysis.passes[id].needs)) {
            return true;
        }
    }
    return false;
}

template <class Predicate>
PassSet running_passes_where(const ExplainIndex& index, Predicate wanted) {
    PassSet passes(index.frame.passes.size());
    for (const PassId pass : index.run.timing.order) {
        passes[pass] = wanted(pass);
    }
    return passes;
}

/// Ends `answer` with the candidates that could run beside the pass, and adds an answer for each obstacle to the rest.
/// `which` describes the candidates, as in "pass on graphics".
Answers with_obstacles(const ExplainIndex& index, PassId id, Answer answer, const PassSet& candidates,
                       std::string_view which) {
    const OverlapObstacles obstacles = find_overlap_obstacles(index, id, candidates);
    const CostedPasses& independent = obstacles.independent;
    if (independent.passes.empty()) {
        answer.lines.push_back(
            fmt::format("No order can help: dependencies put every {} before it or after it.", which));
    } else {
        const bool is_async = index.timing(id)->queue != main_queue(index.outcome.device);
        const bool suggest_order = is_async && !index.outcome.plan_file && index.outcome.options.order != Order::Time;
        answer.lines.push_back(fmt::format("{}{} could run beside it, with {} of work{}.",
                                           !is_async && can_be_async(index, id) ? "If it used another queue, " : "",
                                           index.names(independent.passes), cost_text(index, independent),
                                           suggest_order ? "; --order time looks for such overlap" : ""));
    }
    const std::size_t count = obstacles.without_data.size();
    const auto explained = std::span(obstacles.without_data).first(std::min(count, max_obstacles_explained));
    if (count > explained.size()) {
        answer.lines.push_back(fmt::format(
            "Dependencies that carry no data keep it from overlapping more. The {} costliest are explained below.",
            explained.size()));
    } else if (count != 0) {
        answer.lines.emplace_back("Dependencies that carry no data keep it from overlapping more, as explained below.");
    }
    if (count != 0 || !independent.passes.empty()) {
        answer.lines.push_back(fmt::format("'fgsim advise' tries {}other queues, and measures what each change gains.",
                                           count != 0 ? "removing such dependencies and using " : ""));
    }
    Answers answers{std::move(answer)};
    for (const auto list : {explained, std::span(obstacles.with_data)}) {
        for (const Obstacle& obstacle : list) {
            answers.push_back(obstacle_answer(index, id, obstacle));
        }
    }
    return answers;
}

Answers with_obstacles_on_main_queue(const ExplainIndex& index, PassId id, Answer answer) {
    if (index.answer_length == AnswerLength::Short && index.frame.passes.size() > max_passes_to_walk) {
        answer.lines.emplace_back("'fgsim explain' says what could run beside it, and what keeps the rest from that.");
        return {std::move(answer)};
    }
    const QueueId main = main_queue(index.outcome.device);
    const PassSet on_main = running_passes_where(index, [&](PassId pass) { return index.timing(pass)->queue == main; });
    return with_obstacles(index, id, std::move(answer), on_main, "other pass on " + index.name(main));
}

/// For a pass that only the main queue can run, the question is which other passes could leave that queue. The report
/// page leaves this out, since it has the same dependencies under those passes.
Answers main_queue_only_answers(const ExplainIndex& index, PassId id) {
    if (index.answer_length == AnswerLength::Short) {
        return {};
    }
    const PassSet async = running_passes_where(index, [&index](PassId pass) { return can_be_async(index, pass); });
    if (std::ranges::count(async, true) == 0) {
        return {};
    }
    Answer answer{"What could overlap it?",
                  {fmt::format("It can run only on {}, so only a pass that can use another queue can overlap it.",
                               index.name(index.timing(id)->queue))}};
    return with_obstacles(index, id, std::move(answer), async, "such pass");
}

Answers async_pass_answers(const ExplainIndex& index, PassId id) {
    const PassTiming& own = *index.timing(id);
    const QueueId main = main_queue(index.outcome.device);
    const std::vector<TimeSpan>& spans = index.run.timing.queues[main].commands;
    std::vector<PassId> concurrent;
    std::vector<std::string> stalls;
    Duration overlap{};
    for (auto span = std::ranges::upper_bound(spans, own.span.start, {}, &TimeSpan::end);
         span != spans.end() && span->start < own.span.end; ++span) {
        const CommandRef ref{main, static_cast<std::size_t>(span - spans.begin())};
        const Duration shared = shared_time(*span, own.span);
        if (const auto* pass = index.command(ref).as<RunPass>()) {
            concurrent.push_back(pass->pass);
            overlap += shared;
        } else if (is_wait(index.command(ref)) && shared > Duration()) {
            stalls.push_back(fmt::format("For {} of it, {}.", describe(shared), command_text(index, ref)));
        }
    }
    const Duration length = own.span.end - own.span.start;
    const bool overlaps_poorly = 2 * overlap < length;
    Answer answer{overlaps_poorly ? "Why does it not overlap?" : "What does it overlap?"};
    answer.lines.push_back(concurrent.empty() ? fmt::format("No pass runs on {} beside it.", index.name(main))
                                              : fmt::format("{} of its {} run beside {}.", describe(overlap),
                                                            describe(length), index.names(concurrent)));
    answer.lines.push_back(start_delay_text(index, id));
    answer.lines.insert(answer.lines.end(), stalls.begin(), stalls.end());
    if (spans.empty() || spans.back().end < own.span.end) {
        answer.lines.push_back(fmt::format("{} has no work left before it ends.", index.name(main)));
    }
    return overlaps_poorly ? with_obstacles_on_main_queue(index, id, std::move(answer)) : Answers{std::move(answer)};
}

} // namespace

Answers overlap_answers(const ExplainIndex& index, PassId id) {
    if (index.frame.passes[id].type == PassType::Host) {
        return {};
    }
    if (index.timing(id)->queue != main_queue(index.outcome.device)) {
        return async_pass_answers(index, id);
    }
    const bool has_other_queue = can_be_async(index, id);
    if (!has_other_queue && index.analysis.passes[id].needs == QueueKind::Graphics) {
        return main_queue_only_answers(index, id);
    }
    Answer answer{"Why is it not async?", {why_on_main_queue(index, id)}};
    return has_other_queue ? with_obstacles_on_main_queue(index, id, std::move(answer)) : Answers{std::move(answer)};
}

} // namespace fgsim::explain
