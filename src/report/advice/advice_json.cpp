#include "report/advice/advice_report.hpp"
#include "report/json/json_value.hpp"

namespace fgsim {
namespace {

JsonValue figures_json(const Figures& figures) {
    JsonValue json = {{"frame_us", to_microseconds(figures.frame)},
                      {"heap_bytes", figures.heap},
                      {"total_bytes", figures.total},
                      {"waits", figures.waits}};
    if (figures.pacing) {
        json["interval_us"] = to_microseconds(figures.pacing->interval);
        json["latency_us"] = to_microseconds(figures.pacing->latency);
    }
    return json;
}

JsonValue goal_json(const AdviceReport& report) {
    const Goal& goal = report.list.goal;
    JsonValue json = {{"reached", report.reaches_goal()}};
    if (goal.frame_time) {
        json["frame_us"] = to_microseconds(*goal.frame_time);
    }
    if (goal.heap) {
        json["heap_bytes"] = *goal.heap;
    }
    if (goal.memory) {
        json["total_bytes"] = *goal.memory;
    }
    return json;
}

JsonValue one_advice_json(const AdviceReport& report, const Advice& advice) {
    JsonValue json = {{"id", advice.id}, {"kind", name(advice.kind)}, {"message", advice.message}};
    json.update(figures_json(advice.figures));
    json["options"] = check_options(report.outcome, report.arguments, advice);
    json["risks"] = advice.risks;
    json["passes"] = advice.passes;
    json["resources"] = advice.resources;
    if (advice.kind == AdviceKind::Combination) {
        json["steps"] = advice.steps;
    }
    return json;
}

} // namespace

std::string advice_json(const AdviceReport& report) {
    const Outcome& outcome = report.outcome;
    JsonValue json = {{"fgsim_advice", 1},
                      {"file", outcome.file},
                      {"device", outcome.device.name},
                      {"estimated", outcome.run->summary.estimated_passes != 0},
                      {"before", figures_json(report.list.before)}};
    if (const auto& own = outcome.engine_order) {
        json["engine_order"] = figures_json({own->frame, own->heap_bytes, own->total_bytes, own->waits});
    }
    if (report.list.goal.any()) {
        json["goal"] = goal_json(report);
    }
    json["trials"] = report.list.trials;
    json["limited"] = report.list.limited;
    json["advice"] = JsonValue::array();
    for (const Advice& advice : report.list.advice) {
        json["advice"].push_back(one_advice_json(report, advice));
    }
    // Characters outside ASCII are escaped, so that a user's text cannot control the terminal that shows it.
    return json_text(json, 2, true) + '\n';
}

} // namespace fgsim
