#include "pipeline/budgets.hpp"

#include <algorithm>
#include <limits>
#include <map>

#include <fmt/format.h>

#include "diagnostics/collector.hpp"
#include "io/exact_amounts.hpp"
#include "model/describe.hpp"
#include "model/estimates.hpp"
#include "model/plan_queries.hpp"
#include "pipeline/measure.hpp"
#include "timing/command_kinds.hpp"
#include "timing/limiting_chain.hpp"

namespace fgsim {
namespace {

constexpr std::size_t max_in_message = 3;
constexpr std::size_t max_notes = 5;

/// A pass or a resource that adds to a metric.
struct Contributor {
    std::int64_t weight = 0;
    Note note;
    PassId pass;
    ResourceId resource;
};

using Contributors = std::vector<Contributor>;

Contributors live_at_peak(const Outcome& outcome, const MeasuredPlan& run) {
    Contributors all;
    for (const ResourceId id : run.live_at_peak) {
        const Resource& resource = outcome.frame.resources[id];
        const Bytes bytes = planned_bytes(run.plan, *outcome.analysis, id);
        all.push_back(
            {.weight = static_cast<std::int64_t>(bytes),
             .note = {fmt::format("{} takes {}", quote(resource.name), describe_bytes(bytes)), resource.location},
             .resource = id});
    }
    return all;
}

Contributors longest_passes(const Outcome& outcome, const MeasuredPlan& run) {
    Contributors all;
    for (const PassId id : run.limiting_chain) {
        const Pass& pass = outcome.frame.passes[id];
        const PassTiming& timing = *run.timing.passes[id];
        const Duration time = time_taken(run.timing, id);
        all.push_back({.weight = time.count(),
                       .note = {fmt::format("pass {} takes {}{}", quote(pass.name), describe(time),
                                            timing.estimated ? ", by estimate" : ""),
                                pass.location},
                       .pass = id});
    }
    return all;
}

Contributors barriers_by_resource(const Outcome& outcome, const MeasuredPlan& run) {
    std::map<ResourceId, std::size_t> counts;
    for (const std::vector<Command>& commands : run.plan.queues) {
        for (const Command& command : commands) {
            for_each_counted_barrier(command, [&counts](ResourceId id) { ++counts[id]; });
        }
    }
    Contributors all;
    for (const auto& [id, count] : counts) {
        if (!id.valid()) {
            all.push_back({.weight = static_cast<std::int64_t>(count),
                           .note = {"the plan has " + pluralize(count, "global barrier"), run.plan.location}});
            continue;
        }
        const Resource& resource = outcome.frame.resources[id];
        all.push_back({.weight = static_cast<std::int64_t>(count),
                       .note = {quote(resource.name) + " has " + pluralize(count, "barrier"), resource.location},
                       .resource = id});
    }
    return all;
}

/// What a command that `is_wait` waits for.
std::string awaited_text(const Outcome& outcome, const Plan& plan, const Command& command) {
    if (const auto* wait = command.as<Wait>()) {
        const std::uint32_t back = frames_ago(*wait);
        const std::string_view age = back == 1 ? "last frame's work on " : "an earlier frame's work on ";
        return fmt::format("{}{}", back == 0 ? "" : age, quote(outcome.device.queues[wait->queue].name));
    }
    if (const auto* acquire = command.as<AcquireImage>()) {
        return "an image of " + quote(outcome.frame.resources[acquire->resource].name);
    }
    return "semaphore " + quote(plan.semaphores[awaited_semaphore(command)].name);
}

/// Each wait is attributed to the pass that it delays, and is weighted by how long it stalls.
Contributors waits_by_stall(const Outcome& outcome, const MeasuredPlan& run) {
    Contributors all;
    for (const QueueId queue : run.plan.queues.ids()) {
        const std::vector<Command>& commands = run.plan.queues[queue];
        PassId next;
        for (std::size_t index = commands.size(); index-- > 0;) {
            if (const auto* pass = commands[index].as<RunPass>()) {
                next = pass->pass;
            } else if (is_wait(commands[index])) {
                const TimeSpan span = run.timing.queues[queue].commands[index];
                const bool at_pass = next.valid() && commands[index].location.line == 0;
                const std::string text = fmt::format(
                    "queue {} waits {} for {} {}", quote(outcome.device.queues[queue].name),
                    describe(span.end - span.start), awaited_text(outcome, run.plan, commands[index]),
                    next.valid() ? "before pass " + quote(outcome.frame.passes[next].name) : "after its last pass");
                all.push_back({.weight = (span.end - span.start).count(),
                               .note = {text, at_pass ? outcome.frame.passes[next].location : commands[index].location},
                               .pass = next});
            }
        }
    }
    return all;
}

/// Names the largest contributors in the error's message, after `heading`, and adds a note for each.
Diagnostic with_contributors(Diagnostic error, std::string_view heading, Contributors all, const Frame& frame) {
    std::ranges::stable_sort(all, std::greater(), &Contributor::weight);
    all.resize(std::min(all.size(), max_notes));
    std::vector<std::string> names;
    for (Contributor& each : all) {
        error.notes.push_back(std::move(each.note));
        if (each.resource.valid()) {
            error.resources.push_back(each.resource);
            names.push_back(quote(frame.resources[each.resource].name));
        } else if (each.pass.valid() && std::ranges::count(error.passes, each.pass) == 0) {
            error.passes.push_back(each.pass);
            names.push_back(quote(frame.passes[each.pass].name));
        }
    }
    names.resize(std::min(names.size(), max_in_message));
    error.message += names.empty() ? "" : fmt::format("; {}: {}", heading, fmt::join(names, ", "));
    return error;
}

template <class Value, class Describe>
Diagnostic over_budget_error(std::string_view metric, Value value, const Ceiling<Value>& ceiling, Describe show,
                             const std::string& help, std::string_view kind = "budget") {
    return {.code = Code::Budget,
            .message = fmt::format("{} is {}, which is {} over the {} of {}", metric, show(value),
                                   show(value - ceiling.most), kind, show(ceiling.most)),
            .location = ceiling.location,
            .help = help};
}

std::string heap_help(const Outcome& outcome, const Summary& summary, bool given, Bytes most) {
    if (given) {
        return summary.peak_live_bytes <= most ? fmt::format("only {} is live at once: let more resources share memory",
                                                             describe_bytes(summary.peak_live_bytes))
                                               : "make the resources at the peak smaller, or their lives shorter";
    }
    if (!outcome.options.alias) {
        return "let resources share memory, or make them smaller";
    }
    if (outcome.options.order == Order::Time || outcome.options.order == Order::Memory) {
        return fmt::format("the search found no smaller heap: make the resources at the peak smaller{}",
                           outcome.options.effort == Effort::Max ? "" : "; on a large frame, more effort may help");
    }
    return "make the resources at the peak smaller, or order the frame for memory, or for time, which keeps to "
           "the limit if it can";
}

/// The persistent memory of the `running` passes, which is known before they are compiled.
Bytes persistent_bytes_of(const Outcome& outcome, const PassSet& running) {
    IdVector<ResourceId, bool> counted(outcome.frame.resources.size());
    Bytes bytes = 0;
    for (const PassId pass : running.ids()) {
        for (const ResolvedUse& use : outcome.analysis->uses[pass]) {
            if (running[pass] && !counted[use.resource]) {
                counted[use.resource] = true;
                bytes += outcome.analysis->resources[use.resource].bytes *
                         persistent_copies(outcome.frame.resources[use.resource]);
            }
        }
    }
    return bytes;
}

/// The persistent resources, the transients in no heap, and those that are live at the heap's peak.
Contributors memory_users(const Outcome& outcome, const MeasuredPlan& run) {
    Contributors all = live_at_peak(outcome, run);
    for (Contributor& each : all) {
        each.note.message += " of the heap";
    }
    for (const ResourceId id : outcome.frame.resources.ids()) {
        const Resource& resource = outcome.frame.resources[id];
        if (!run.lifetimes[id] || resource.memoryless || (is_transient(resource) && is_placed(run.plan, id))) {
            continue;
        }
        const std::uint32_t copies = std::max(persistent_copies(resource), 1U);
        const Bytes bytes = planned_bytes(run.plan, *outcome.analysis, id) * copies;
        const std::string_view unit = resource.swapchain != 0 ? "swapchain images" : "copies";
        all.push_back({.weight = static_cast<std::int64_t>(bytes),
                       .note = {fmt::format("{} takes {}{}{}", quote(resource.name), describe_bytes(bytes),
                                            copies > 1 ? fmt::format(" in {} {}", copies, unit) : "",
                                            resource.history ? ", as it keeps history" : ""),
                                resource.location},
                       .resource = id});
    }
    return all;
}

std::string memory_help(const Summary& summary, Bytes most) {
    const std::string persistent = describe_bytes(summary.persistent_bytes);
    if (summary.persistent_bytes > most) {
        return fmt::format("imported, exported and history resources alone take {}, in any order of the passes: make "
                           "them smaller, or keep fewer copies",
                           persistent);
    }
    return fmt::format("imported, exported and history resources take {}, which leaves {} for transients: make "
                       "resources smaller, or let more transients share memory",
                       persistent, describe_bytes(most - summary.persistent_bytes));
}

/// The argument of `fgsim advise --goal` that meets the budget of this name, or an empty string if there is none.
std::string goal_for_budget(const Outcome& outcome, std::string_view key) {
    const Budgets& budgets = outcome.frame.budgets;
    if (key == "heap") {
        constexpr Bytes none = std::numeric_limits<Bytes>::max();
        return "heap=" +
               exact_bytes(std::min(outcome.options.max_heap.value_or(none), budgets.heap ? budgets.heap->most : none));
    }
    if (key == "memory") {
        return "memory=" + exact_bytes(budgets.memory->most);
    }
    return key == "frame_time" ? "frame_time=" + exact_time(budgets.frame_time->most) : "";
}

void point_to_advise(const Outcome& outcome, Diagnostic& error) {
    if (const std::string goal = goal_for_budget(outcome, budget_key(outcome.frame.budgets, error)); !goal.empty()) {
        error.help += fmt::format("; 'fgsim advise FRAME --goal {}' looks for changes that reach it", goal);
    }
}

} // namespace

CompileOptions within_budgets(const Outcome& outcome, const PassSet& running) {
    CompileOptions options = outcome.options;
    const Budgets& budgets = outcome.frame.budgets;
    if (options.order != Order::Time || options.max_heap) {
        return options;
    }
    if (budgets.heap) {
        options.max_heap = budgets.heap->most;
    }
    if (budgets.memory) {
        const Bytes left = budgets.memory->most - std::min(budgets.memory->most, persistent_bytes_of(outcome, running));
        options.max_heap = std::min(options.max_heap.value_or(left), left);
    }
    return options;
}

std::string_view budget_key(const Budgets& budgets, const Diagnostic& error) {
    // Each error is located at its budget's value.
    const auto is_about = [&at = error.location](const auto& budget) {
        return budget && budget->location.source == at.source && budget->location.line == at.line &&
               budget->location.column == at.column;
    };
    if (is_about(budgets.frame_time)) {
        return "frame_time";
    }
    if (is_about(budgets.memory)) {
        return "memory";
    }
    if (is_about(budgets.barriers)) {
        return "barriers";
    }
    return is_about(budgets.waits) ? "waits" : "heap";
}

Diagnostics broken_budgets(const Outcome& outcome, const MeasuredPlan& run) {
    const Frame& frame = outcome.frame;
    const Summary& summary = run.summary;
    const auto show_time = [](Duration time) { return describe(time); };
    const auto show_count = [](std::uint64_t count) { return count; };
    Diagnostics errors;
    const auto check_heap = [&](const Ceiling<Bytes>& heap, std::string_view kind) {
        if (summary.heap_bytes > heap.most) {
            // A given plan is recognized by having no reasons.
            errors.push_back(
                with_contributors(over_budget_error("the heap", summary.heap_bytes, heap, describe_bytes,
                                                    heap_help(outcome, summary, run.reasons.empty(), heap.most), kind),
                                  "largest at the peak", live_at_peak(outcome, run), frame));
        }
    };
    if (outcome.options.max_heap) {
        check_heap({*outcome.options.max_heap, frame.location}, "limit");
    }
    if (frame.budgets.heap) {
        check_heap(*frame.budgets.heap, "budget");
    }
    if (const auto& memory = frame.budgets.memory; memory && summary.total_bytes > memory->most) {
        errors.push_back(with_contributors(over_budget_error("the total memory", summary.total_bytes, *memory,
                                                             describe_bytes, memory_help(summary, memory->most)),
                                           "largest", memory_users(outcome, run), frame));
    }
    if (const auto& time = frame.budgets.frame_time; time && summary.frame > time->most) {
        errors.push_back(with_contributors(
            over_budget_error(
                "the frame time", summary.frame, *time, show_time,
                summary.critical_path > time->most
                    ? fmt::format("shorten these passes; no schedule meets the budget while the critical path takes {}",
                                  describe(summary.critical_path))
                    : "shorten these passes, or let more work overlap on other queues"),
            "longest on the limiting chain", longest_passes(outcome, run), frame));
        errors.back().message += estimate_remark("; ", summary.estimated_passes, summary.passes);
    }
    if (const auto& barriers = frame.budgets.barriers; barriers && summary.barriers > barriers->most) {
        errors.push_back(with_contributors(
            over_budget_error<std::uint64_t>("the number of barriers", summary.barriers, *barriers, show_count,
                                             "have these resources change state less often"),
            "most are on", barriers_by_resource(outcome, run), frame));
    }
    if (const auto& waits = frame.budgets.waits; waits && summary.waits > waits->most) {
        errors.push_back(
            with_contributors(over_budget_error<std::uint64_t>("the number of waits", summary.waits, *waits, show_count,
                                                               "keep passes that share resources on one queue"),
                              "held up longest", waits_by_stall(outcome, run), frame));
    }
    // Advice is about the compiler's plan, and cannot change a given one.
    if (!run.reasons.empty()) {
        std::ranges::for_each(errors, [&outcome](Diagnostic& error) { point_to_advise(outcome, error); });
    }
    sort_by_location(errors);
    return errors;
}

} // namespace fgsim
