#include <map>

#include <fmt/format.h>

#include "model/describe.hpp"
#include "pipeline/measure.hpp"
#include "report/explain/explain_index.hpp"

namespace fgsim::explain {
namespace {

Answer what_it_is(const ExplainIndex& index, ResourceId id) {
    const Resource& resource = index.frame.resources[id];
    std::string shape = "A buffer";
    if (resource.format) {
        shape = fmt::format("A {} {} texture with {}, {} and {}", describe(resource.size), resource.format->name(),
                            pluralize(resource.mips, "mip"), pluralize(resource.layers, "layer"),
                            pluralize(resource.samples, "sample"));
    }
    std::string lifetime = resource.history ? "It keeps history, in two copies."
                                            : (resource.memoryless ? "It is memoryless." : "It is transient.");
    if (is_external(resource)) {
        lifetime = fmt::format("Its initial state is {} and its final state is {}.", describe(initial_state(resource)),
                               describe(final_state(resource)));
    }
    if (resource.swapchain != 0) {
        lifetime += fmt::format(" It belongs to a swapchain of {}.", pluralize(resource.swapchain, "image"));
    } else if (resource.copies > 1) {
        lifetime += fmt::format(" Frames use its {} copies in turn.", resource.copies);
    }
    if (resource.simultaneous_access) {
        lifetime += " It allows simultaneous access.";
    }
    return {"What is it?",
            {fmt::format("{}, of {}.", shape, describe_bytes(planned_bytes(index.run.plan, index.analysis, id))),
             lifetime}};
}

Answer how_it_is_used(const ExplainIndex& index, ResourceId id) {
    // The lines are sorted by time, then by queue and position in its list. Passes that do not run come last.
    std::multimap<std::tuple<Duration, QueueId, std::size_t>, std::string> lines;
    const auto add = [&](CommandRef ref, std::string_view text) {
        lines.emplace(std::tuple(index.span(ref).start, ref.queue, ref.index),
                      fmt::format("At {}, {}.", describe(index.span(ref).start), text));
    };
    const auto add_not_running = [&](PassId pass, std::string text) {
        lines.emplace(std::tuple(Duration::max(), QueueId(), pass.index()), std::move(text));
    };
    for (const CommandRef ref : index.commands_by_resource[id]) {
        add(ref, command_text(index, ref, id));
    }
    for (const auto& [pass, use] : index.uses_of[id]) {
        if (index.timing(pass)) {
            add(index.run_commands[pass],
                fmt::format("pass {} on {} {}", index.name(pass), index.name(index.timing(pass)->queue),
                            index.use_text(pass, *use)));
        } else {
            add_not_running(
                pass, fmt::format("Pass {}, which does not run, {}.", index.name(pass), index.use_text(pass, *use)));
        }
    }
    for (const PassId pass : index.disabled_users[id]) {
        add_not_running(pass, fmt::format("Pass {} would use it, but is disabled.", index.name(pass)));
    }
    Answer answer{"How is it used across the frame?"};
    for (auto& [key, text] : lines) {
        answer.lines.push_back(std::move(text));
    }
    if (answer.lines.empty()) {
        answer.lines.emplace_back("No pass uses it.");
    }
    return index.truncated(std::move(answer));
}

Answer what_shares_memory(const ExplainIndex& index, ResourceId id) {
    const Plan& plan = index.run.plan;
    Answer answer{"What shares its memory?"};
    if (!is_placed(plan, id)) {
        const Resource& resource = index.frame.resources[id];
        answer.lines.emplace_back(!is_transient(resource) ? "Nothing: it outlives the frame."
                                                          : (resource.memoryless || !index.run.lifetimes[id]
                                                                 ? "Nothing: it takes no memory."
                                                                 : "Nothing: the plan puts it in no heap."));
        return answer;
    }
    const Placement& own = plan.resources[id];
    answer.lines.push_back(fmt::format("It is in heap {} at offset {}, {}{}.", own.heap.index(), own.offset,
                                       lifetime_text(index, id),
                                       index.live_at_peak[id] ? ", and is part of the peak" : ""));
    const auto [listed, count] = index.heaps.overlaps(id, index.max_lines - 1);
    for (const ResourceId other : listed) {
        answer.lines.push_back(fmt::format("{} of it with {}, {}.", describe_bytes(index.heaps.shared_bytes(id, other)),
                                           index.name(other), lifetime_text(index, other)));
    }
    if (count == 0) {
        answer.lines.emplace_back("Nothing else uses those bytes.");
    } else if (count > listed.size()) {
        answer.lines.push_back(fmt::format("and {} more", count - listed.size()));
    }
    return answer;
}

} // namespace

std::string lifetime_text(const ExplainIndex& index, ResourceId id) {
    const std::optional<UseSpan>& span = index.run.lifetimes[id];
    if (!span) {
        return "which no running pass uses";
    }
    return span->first == span->last
               ? "live in " + index.name(span->first)
               : fmt::format("live from {} to {}", index.name(span->first), index.name(span->last));
}

Answers resource_answers(const ExplainIndex& index, ResourceId id) {
    Answers answers{what_it_is(index, id), how_it_is_used(index, id), what_shares_memory(index, id)};
    if (index.frame.resources[id].history) {
        answers.insert(answers.begin() + 1, history_answer(index, id));
    }
    return answers;
}

} // namespace fgsim::explain
