#include "report/diagram/resource_versions.hpp"
#include "report/fences.hpp"
#include "report/json/json_value.hpp"
#include "report/overview/overview.hpp"
#include "report/overview/titles.hpp"
#include "report/page/page_data.hpp"
#include "support/display.hpp"

#include <chrono>

namespace fgsim {
namespace {

const char* page_group_form(overview::GroupKind kind) {
    switch (kind) {
    case overview::GroupKind::Pass: return "pass";
    case overview::GroupKind::Run: return "run";
    case overview::GroupKind::Scope: return "scope";
    case overview::GroupKind::Neighbors: return "neighbors";
    }
    return "";
}

} // namespace

std::string page_groups(const Outcome& outcome) {
    const overview::FlowGraph flow = overview::flow_graph(outcome);
    JsonValue items = JsonValue::array();
    if (flow.steps.empty()) {
        return json_text(items);
    }
    const overview::Overview whole = overview::make_overview(flow, overview::group_passes(flow));
    for (const overview::GroupId id : whole.grouping.groups.ids()) {
        const overview::Group& group = whole.grouping.groups[id];
        JsonValue& item = items.emplace_back();
        item["form"] = page_group_form(group.kind);
        item["title"] = display_text(overview::group_title(flow, whole.grouping, id));
        bool estimated = false;
        for (const overview::StepId step : group.steps) {
            estimated = estimated || flow.steps[step].estimated;
        }
        item["costText"] = overview::cost_text(group.cost, estimated, Duration::max());
        if (group.kind == overview::GroupKind::Pass) {
            item["cost"] = std::chrono::duration<double, std::micro>(group.cost).count();
            item["pass"] = flow.steps[group.steps.first].pass.index();
            continue;
        }
        if (group.kind == overview::GroupKind::Scope) {
            item["path"] = display_text(group.name);
        }
        item["collapsed"] = static_cast<bool>(whole.collapsed[id]);
        item["children"] = JsonValue::array();
        for (const overview::GroupId child : group.children) {
            item["children"].push_back(child.index());
        }
    }
    return json_text(items);
}

std::string page_edges(const Outcome& outcome) {
    JsonValue items = JsonValue::array();
    for (const ResourceVersion& version : resource_versions(outcome.frame, outcome.analysis->flow)) {
        for (const PassId reader : version.readers) {
            if (version.writer.valid() && version.writer != reader) {
                items.push_back({version.writer.index(), reader.index(), "data", version.resource.index()});
            }
        }
    }
    const Dependencies& dependencies = outcome.run->dependencies;
    for (const PassId pass : dependencies.ids()) {
        for (const Dependency& each : dependencies[pass]) {
            if (each.kind != DependencyKind::ReadAfterWrite) {
                items.push_back({each.pass.index(), pass.index(), "order"});
            }
        }
    }
    for (const Fence& fence : fences_of(outcome)) {
        if (fence.frames_ago == 0 && !fence.image.valid() && outcome.frame.passes.has(fence.pass_before_signal) &&
            outcome.frame.passes.has(fence.pass_after_wait)) {
            items.push_back({fence.pass_before_signal.index(), fence.pass_after_wait.index(), "fence"});
        }
    }
    return json_text(items);
}

} // namespace fgsim
