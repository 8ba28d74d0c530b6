#include "report/changes/changes.hpp"
#include "report/json/json_value.hpp"

namespace fgsim {
namespace {

JsonValue side_json(const Snapshot* side) {
    if (side == nullptr) {
        return nullptr;
    }
    JsonValue json;
    json["file"] = side->file;
    if (!side->plan.empty()) {
        json["plan"] = side->plan;
    }
    if (!side->params.empty()) {
        json["params"] = side->params;
    }
    return json;
}

JsonValue moved_json(const std::vector<MovedPass>& passes) {
    JsonValue json = JsonValue::array();
    for (const MovedPass& pass : passes) {
        json.push_back({{"name", pass.name}, {"from", pass.from}, {"to", pass.to}});
    }
    return json;
}

JsonValue errors_json(const std::vector<SavedDiagnostic>& errors) {
    JsonValue json = JsonValue::array();
    for (const SavedDiagnostic& error : errors) {
        json.push_back({{"severity", error.severity},
                        {"code", error.code},
                        {"message", error.message},
                        {"file", error.file},
                        {"line", error.line}});
    }
    return json;
}

JsonValue metric_json(const MetricChange& change) {
    const auto value = [&change](auto amount) {
        return change.metric.unit == MetricUnit::Time ? to_microseconds(Duration(amount)) : JsonValue(amount);
    };
    const JsonValue difference = change.after < change.before
                                     ? value(static_cast<std::int64_t>(change.after - change.before))
                                     : value(change.after - change.before);
    return {{"old", value(change.before)},
            {"new", value(change.after)},
            {"change", difference},
            {"ok", !change.past_tolerance}};
}

JsonValue comparison_json(const Comparison& result) {
    JsonValue json;
    json["old"] = side_json(result.sides.before);
    json["new"] = side_json(result.sides.after);
    json["ok"] = result.ok();
    json["added"] = result.added;
    json["removed"] = result.removed;
    json["newly_culled"] = result.newly_culled;
    json["no_longer_culled"] = result.no_longer_culled;
    json["moved"] = moved_json(result.moved);
    json["new_errors"] = errors_json(result.new_errors);
    json["fixed_errors"] = errors_json(result.fixed_errors);
    for (const MetricChange& change : result.metrics) {
        json["summary"][std::string(change.metric.key)] = metric_json(change);
    }
    return json;
}

} // namespace

std::string changes_json(const Changes& changes) {
    JsonValue json = {{"fgsim_diff", 1}, {"ok", changes.ok()}, {"results", JsonValue::array()}};
    for (const Comparison& result : changes.results) {
        json["results"].push_back(comparison_json(result));
    }
    // Characters outside ASCII are escaped, so that a user's text cannot control the terminal that shows it.
    return json_text(json, 2, true) + '\n';
}

} // namespace fgsim
