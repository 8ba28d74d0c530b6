#include "model/cpu_costs.hpp"

#include <fmt/format.h>

#include "analysis/analysis_steps.hpp"
#include "model/describe.hpp"
#include "support/limits.hpp"

namespace fgsim::analysis {
namespace {

bool is_cost(Duration time) {
    return time >= Duration::zero() && time <= limits::cost;
}

bool is_in_range(const PassCpu& cpu, const DeviceCpu& prices) {
    if (const auto* draws = std::get_if<Draws>(&cpu)) {
        return draws->count <= limits::cost / std::max({prices.record_draw, prices.translate_draw, Duration(1)});
    }
    return is_cost(std::get<Duration>(cpu));
}

void check_settings(const FrameCpu& cpu, DiagnosticCollector& collector) {
    const auto require = [&](bool met, std::string_view key, int least, const std::string& most) {
        if (!met) {
            collector.report(Code::Limit, cpu.location, fmt::format("'{}' of the frame's 'cpu' is out of range", key),
                             fmt::format("it is from {} to {}", least, most));
        }
    };
    require(is_cost(cpu.game_thread), "game_thread", 0, describe(limits::cost));
    require(is_cost(cpu.render_thread), "render_thread", 0, describe(limits::cost));
    require(cpu.task_threads <= limits::task_threads, "task_threads", 0, std::to_string(limits::task_threads));
    require(cpu.frames_in_flight >= 1 && cpu.frames_in_flight <= limits::frames_in_flight, "frames_in_flight", 1,
            std::to_string(limits::frames_in_flight));
}

} // namespace

void check_cpu(AnalysisContext& context, const Analysis& analysis) {
    const Frame& frame = context.frame;
    if (!has_cpu_model(frame)) {
        return;
    }
    check_settings(frame.cpu.value_or(FrameCpu()), context.collector);
    Duration work{};
    for (const PassId id : frame.passes.ids()) {
        const Pass& pass = frame.passes[id];
        if (pass.enabled && pass.cpu && !is_in_range(*pass.cpu, context.device.cpu)) {
            context.collector.report(
                Code::Limit, pass.location, fmt::format("the CPU cost of pass {} is out of range", quote(pass.name)),
                fmt::format("recording and translating each take from 0 to {}", describe(limits::cost)));
        } else if (pass.enabled && is_cost(analysis.passes[id].cost)) {
            const ListCost cost = list_cost(pass, context.device.cpu);
            work += cost.record + cost.translate + analysis.passes[id].cost;
        }
    }
    if (work > limits::pipelined_work) {
        context.collector.report(Code::Limit, frame.cpu ? frame.cpu->location : frame.location,
                                 "the passes' CPU and GPU costs add up to over an hour, which is too long to repeat",
                                 "check the costs' units, or remove the 'cpu' keys");
    }
}

} // namespace fgsim::analysis
