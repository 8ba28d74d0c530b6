// Changes of one number or option: the order, the CPU's settings, and the cost of a pass.

#include <algorithm>

#include <fmt/format.h>

#include "advise/changes/changes.hpp"
#include "support/limits.hpp"
#include "support/text.hpp"

namespace fgsim::advising {
namespace {

Change set_cpu(AdviceKind kind, Setting setting, std::uint32_t FrameCpu::* member, std::uint32_t value) {
    const auto edit = [member, value](EditedFrame& edited) {
        FrameCpu cpu = edited.frame.cpu.value_or(FrameCpu());
        cpu.*member = value;
        edited.frame.cpu = cpu;
    };
    return {.kind = kind, .aim = Aim::Pacing, .decisions = {setting}, .edits = {edit}};
}

Change set_frames_in_flight(std::uint32_t from, std::uint32_t to) {
    Change change = set_cpu(AdviceKind::FramesInFlight, Setting::FramesInFlight, &FrameCpu::frames_in_flight, to);
    change.action = fmt::format("Allow {} in flight in place of {}.", pluralize(to, "frame"), from);
    if (to > from) {
        change.reason = "The render thread waits for the GPU to finish an earlier frame.";
        change.risks = {"The engine needs more copies of what the CPU writes each frame, which the figures leave out."};
    } else {
        change.reason = "The others only queue up, and add latency.";
        change.risks = {"A frame that is slow on the CPU is then more likely to leave the GPU idle."};
    }
    return change;
}

Change set_task_threads(std::uint32_t from, std::uint32_t to) {
    Change change = set_cpu(AdviceKind::TaskThreads, Setting::TaskThreads, &FrameCpu::task_threads, to);
    change.action = fmt::format("Record on {} in place of {}.", pluralize(to, "task thread"), from);
    change.reason = "Passes wait for a thread to record them.";
    change.risks = {"The model gives each thread a core of its own."};
    return change;
}

} // namespace

Change use_order(Order order) {
    Change change{.kind = AdviceKind::Order, .decisions = {Setting::OrderOption}};
    switch (order) {
    case Order::Levels: change.action = "Run the passes level by level, with --order levels."; break;
    case Order::Declared: change.action = "Run the passes in the order listed, with --order declared."; break;
    case Order::Time: change.action = "Reorder the passes for the shortest frame, with --order time."; break;
    case Order::Memory: change.action = "Reorder the passes for the least memory, with --order memory."; break;
    }
    if (order != Order::Declared) {
        change.risks = {"The engine must submit the passes in the new order, which 'fgsim plan' lists."};
    }
    change.edits.emplace_back([order](EditedFrame& edited) { edited.options.order = order; });
    // A change to a few passes is easier to make, so it wins at equal gain.
    change.weight = order == Order::Declared ? 99 : 95;
    return change;
}

Changes order_changes(const Baseline& baseline, const Goal& goal) {
    Changes changes;
    for (const Order order : {Order::Time, Order::Memory, Order::Declared, Order::Levels}) {
        // An engine needs no advice to use the order that it has.
        const bool is_engine_order = order == Order::Declared && !baseline.frame.engine.empty();
        if (order != baseline.outcome.options.order && !is_engine_order) {
            changes.push_back(use_order(order));
        }
    }
    if (goal.heap && *goal.heap < baseline.run.summary.heap_bytes) {
        Change& change = changes.emplace_back(use_order(Order::Time));
        change.action = fmt::format("Reorder the passes for the shortest frame within {}, with --order time and "
                                    "--max-heap.",
                                    describe_bytes(*goal.heap));
        change.edits.emplace_back([most = *goal.heap](EditedFrame& edited) { edited.options.max_heap = most; });
    }
    return changes;
}

Changes pacing_changes(const Baseline& baseline) {
    if (!baseline.run.steady) {
        return {};
    }
    const FrameCpu& cpu = baseline.run.steady->settings;
    Changes changes;
    const std::uint32_t frames = cpu.frames_in_flight;
    // The last two counts are for a frame that has far too many.
    for (const std::uint32_t count : {frames + 1, frames + 2, frames - 1, frames > 3 ? 2U : 0U, frames > 4 ? 3U : 0U}) {
        if (count != 0 && count <= limits::frames_in_flight) {
            changes.push_back(set_frames_in_flight(frames, count));
        }
    }
    const std::uint32_t threads = cpu.task_threads;
    for (const std::uint32_t more : {1U, 2U, 3U, std::max(4U, threads), std::max(7U, 3 * threads)}) {
        if (threads + more <= limits::task_threads) {
            changes.push_back(set_task_threads(threads, threads + more));
        }
    }
    return changes;
}

Changes cost_changes(Baseline& baseline) {
    std::vector<PassId> passes;
    for (const PassId pass : baseline.frame.passes.ids()) {
        if (baseline.runs(pass) && baseline.cost(pass) * 200 >= baseline.run.summary.frame) {
            passes.push_back(pass);
        }
    }
    std::ranges::stable_sort(passes, std::greater(), [&](PassId pass) { return baseline.cost(pass); });
    baseline.keep_first(passes, baseline.trial_limit());
    Changes changes;
    for (const PassId pass : passes) {
        const Duration half = baseline.cost(pass) / 2;
        Change& change = changes.emplace_back(
            Change{.kind = AdviceKind::Cost,
                   .action = fmt::format("Make {} twice as fast: {} in place of {}.", baseline.quoted(pass),
                                         describe(half), describe(baseline.cost(pass))),
                   .passes = {pass},
                   .edits = {[pass, half](EditedFrame& edited) { edited.frame.passes[pass].cost = half; }}});
        if (baseline.run.timing.passes[pass]->estimated) {
            change.risks = {"Its cost is estimated from the bytes that it touches, so measure it first."};
        }
    }
    return changes;
}

} // namespace fgsim::advising
