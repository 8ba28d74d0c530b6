#include "diff/changes.hpp"
#include "report/facts.hpp"
#include "yaml/inline_writer.hpp"

namespace fgsim {
namespace {

template <class Item, class Write>
std::string list_of(const std::vector<Item>& items, Write write) {
    std::vector<std::string> texts(items.size());
    std::ranges::transform(items, texts.begin(), write);
    return inline_list(texts);
}

std::string json_text(const std::string& text) {
    return inline_text(text, Syntax::Json);
}

std::string side_value(const Snapshot* side) {
    if (side == nullptr) {
        return "null";
    }
    InlineMap map(Syntax::Json);
    map.text("file", side->file);
    if (!side->plan.empty()) {
        map.text("plan", side->plan);
    }
    std::vector<std::string> params;
    params.reserve(side->params.size());
    for (const auto& [name, value] : side->params) {
        params.push_back(json_text(name) + ": " + json_text(value));
    }
    return params.empty() ? map.str() : map.raw("params", fmt::format("{{{}}}", fmt::join(params, ", "))).str();
}

std::string moved_item(const MovedPass& pass) {
    return InlineMap(Syntax::Json).text("name", pass.name).text("from", pass.from).text("to", pass.to).str();
}

std::string error_item(const SavedDiagnostic& error) {
    InlineMap map(Syntax::Json);
    map.text("severity", error.severity).text("code", error.code).text("message", error.message);
    return map.text("file", error.file).number("line", error.line).str();
}

std::string metric_member(const MetricChange& change) {
    const auto value = [&change](std::uint64_t amount) {
        return change.metric.unit == MetricUnit::Time ? time_value(Duration(amount)) : fmt::to_string(amount);
    };
    return fmt::format(R"("{}": {{"old": {}, "new": {}, "change": {}, "ok": {}}})", change.metric.key,
                       value(change.before), value(change.after),
                       change.after < change.before ? '-' + value(change.before - change.after)
                                                    : value(change.after - change.before),
                       !change.past_tolerance);
}

std::string result_item(const Comparison& result) {
    std::vector<std::string> members{R"("old": )" + side_value(result.sides.before),
                                     R"("new": )" + side_value(result.sides.after),
                                     fmt::format(R"("ok": {})", result.ok()),
                                     R"("added": )" + list_of(result.added, json_text),
                                     R"("removed": )" + list_of(result.removed, json_text),
                                     R"("newly_culled": )" + list_of(result.newly_culled, json_text),
                                     R"("no_longer_culled": )" + list_of(result.no_longer_culled, json_text),
                                     R"("moved": )" + list_of(result.moved, moved_item),
                                     R"("new_errors": )" + list_of(result.new_errors, error_item),
                                     R"("fixed_errors": )" + list_of(result.fixed_errors, error_item)};
    if (!result.metrics.empty()) {
        std::vector<std::string> metrics(result.metrics.size());
        std::ranges::transform(result.metrics, metrics.begin(), metric_member);
        members.push_back(fmt::format("\"summary\": {{\n        {}\n      }}", fmt::join(metrics, ",\n        ")));
    }
    return fmt::format("    {{\n      {}\n    }}", fmt::join(members, ",\n      "));
}

} // namespace

std::string changes_json(const Changes& changes) {
    std::vector<std::string> results(changes.results.size());
    std::ranges::transform(changes.results, results.begin(), result_item);
    return fmt::format("{{\n  \"fgsim_diff\": 1,\n  \"ok\": {},\n  \"results\": [\n{}\n  ]\n}}\n", changes.ok(),
                       fmt::join(results, ",\n"));
}

} // namespace fgsim
