#include <algorithm>

#include <fmt/format.h>

#include "graph/graph_algorithms.hpp"
#include "model/describe.hpp"
#include "model/queues.hpp"
#include "report/explain/explain_index.hpp"
#include "timing/command_kinds.hpp"

namespace fgsim::explain {
namespace {

/// `independent_passes` walks the whole graph, which is too slow to do for every pass of a larger frame.
constexpr std::size_t max_passes_to_walk = 5000;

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

/// Returns the passes on `queue` that are neither ancestors nor descendants of the pass `id`. Two graph traversals, one
/// backward and one forward, mark the passes that are.
std::vector<PassId> independent_passes(const ExplainIndex& index, PassId id, QueueId queue) {
    PassSet related(index.frame.passes.size());
    for (const auto& ancestor : breadth_first_tree(index.run.dependencies, {id}, &Dependency::pass)) {
        related[ancestor.edge.pass] = true;
    }
    for (const auto& descendant : breadth_first_tree(index.successors, {id})) {
        related[descendant.edge] = true;
    }
    std::vector<PassId> result;
    std::ranges::copy_if(index.run.timing.order, std::back_inserter(result),
                         [&](PassId pass) { return !related[pass] && index.timing(pass)->queue == queue; });
    return result;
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

} // namespace

std::optional<Answer> overlap_answer(const ExplainIndex& index, PassId id) {
    const PassTiming& own = *index.timing(id);
    const QueueId main = main_queue(index.outcome.device);
    if (index.frame.passes[id].type == PassType::Host) {
        return std::nullopt;
    }
    if (own.queue == main) {
        return index.analysis.passes[id].needs == QueueKind::Graphics
                   ? std::nullopt
                   : std::optional(Answer{"Why is it not async?", {why_on_main_queue(index, id)}});
    }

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
    if (overlaps_poorly && index.answer_length == AnswerLength::Short &&
        index.frame.passes.size() > max_passes_to_walk) {
        answer.lines.emplace_back("'fgsim explain' names the passes that could run beside it.");
    } else if (overlaps_poorly) {
        const std::vector<PassId> independent = independent_passes(index, id, main);
        answer.lines.push_back(
            independent.empty()
                ? fmt::format("No order can help: every pass on {} either feeds it or depends on it.", index.name(main))
                : fmt::format("{} could run beside it{}.", index.names(independent),
                              index.outcome.options.order == Order::Time ? ""
                                                                         : "; --order time looks for such overlap"));
    }
    return answer;
}

} // namespace fgsim::explain
