#include <algorithm>

#include "report/advice/advice_phrases.hpp"
#include "report/json/json_value.hpp"
#include "report/page/page_data.hpp"
#include "report/report_helpers.hpp"
#include "support/display.hpp"

namespace fgsim {
namespace {

JsonValue displayed_lines(const std::vector<std::string>& lines) {
    JsonValue json = JsonValue::array();
    for (const std::string& line : lines) {
        json.push_back(display_text(line));
    }
    return json;
}

/// The indices of the passes or resources that have these names.
template <class Items>
JsonValue indices_of_names(const Items& items, const std::vector<std::string>& names) {
    JsonValue json = JsonValue::array();
    for (const auto id : items.ids()) {
        if (std::ranges::count(names, items[id].name) != 0) {
            json.push_back(id.index());
        }
    }
    return json;
}

JsonValue page_advice_item(const Outcome& outcome, const Figures& before, const Advice& advice) {
    JsonValue changes = JsonValue::array();
    for (const FigureChange& change : figure_changes(before, advice.figures)) {
        changes.push_back({{"text", change.text}, {"gain", change.is_gain}});
    }
    return {{"id", advice.id},
            {"label", kind_label(advice.kind)},
            {"changes", std::move(changes)},
            {"message", display_text(advice.message)},
            {"steps", displayed_lines(advice.steps)},
            {"risks", displayed_lines(advice.risks)},
            {"options", changed_options(outcome, advice)},
            {"passes", indices_of_names(outcome.frame.passes, advice.passes)},
            {"resources", indices_of_names(outcome.frame.resources, advice.resources)}};
}

std::string_view why_no_advice(const Outcome& outcome) {
    if (outcome.capture) {
        return "For changes to the captured frame, run this in the capture's folder:";
    }
    return outcome.plan_file ? "Advice is about fgsim's own plan, and this page shows a given one. To get it, run:"
                             : "A search for changes would slow this report down, so it was left out. To search, run:";
}

} // namespace

std::string page_advice(const Outcome& outcome, const PageAdvice& advice) {
    JsonValue json = {{"items", JsonValue::array()}};
    std::string command = advise_command(outcome, advice.arguments);
    if (!advice.list) {
        json["remark"] = why_no_advice(outcome);
    } else if (advice.list->advice.empty()) {
        json["remark"] = search_remark(*advice.list);
        command.clear();
    } else {
        for (const Advice& each : advice.list->advice) {
            json["items"].push_back(page_advice_item(outcome, advice.list->before, each));
        }
        json["remark"] = search_remark(*advice.list) + " To write one of these:";
        command += " --apply ID -o FILE";
    }
    json["command"] = display_text(command);
    json["estimated"] = estimate_remark(", with ", outcome.run->summary);
    return json_text(json);
}

} // namespace fgsim
