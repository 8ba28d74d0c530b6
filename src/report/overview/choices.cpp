#include "report/overview/choices.hpp"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "report/overview/labels.hpp"
#include "report/overview/titles.hpp"
#include "support/text.hpp"

namespace fgsim::overview {
namespace {

Result<Choices> refused_choice(Code code, std::string message, std::string help) {
    return {.diagnostics = {{.code = code, .message = std::move(message), .help = std::move(help)}}};
}

/// What selects a group: a pass's name, or a scope's or a run's path, the last part of that, and its title.
std::vector<std::string> names_of_group(const FlowGraph& flow, const Grouping& grouping, GroupId id) {
    const Group& group = grouping.groups[id];
    if (group.kind == GroupKind::Pass) {
        return {group.name};
    }
    if (group.kind == GroupKind::Neighbors || id == grouping.root()) {
        return {};
    }
    return {group.name, std::string(last_of_path(group.name)), group_title(flow, grouping, id)};
}

/// The scopes and runs that have the name. If there is none, it is the pass of that name.
std::vector<GroupId> groups_named(const FlowGraph& flow, const Grouping& grouping, std::string_view name) {
    std::vector<GroupId> groups;
    std::vector<GroupId> passes;
    for (const GroupId id : grouping.groups.ids()) {
        if (const auto names = names_of_group(flow, grouping, id); std::ranges::find(names, name) != names.end()) {
            (grouping.groups[id].kind == GroupKind::Pass ? passes : groups).push_back(id);
        }
    }
    return groups.empty() ? passes : groups;
}

Result<Choices> unknown_choice(const FlowGraph& flow, const Grouping& grouping, std::string_view name, bool to_expand) {
    std::vector<std::string> names;
    for (const GroupId id : grouping.groups.ids()) {
        if (to_expand || grouping.groups[id].kind != GroupKind::Pass) {
            std::ranges::move(names_of_group(flow, grouping, id), std::back_inserter(names));
        }
    }
    const auto guess = closest_match(name, std::vector<std::string_view>(names.begin(), names.end()));
    return refused_choice(
        Code::UnknownName,
        fmt::format("{} named {}",
                    to_expand ? "--expand: the overview has no scope, run or pass"
                              : "--collapse: the overview has no scope or run",
                    quote(name)),
        guess ? "did you mean " + quote(*guess) + '?'
              : "culled and disabled passes are not drawn; to open a box of several passes, name one of them");
}

} // namespace

Result<Choices> find_choices(const FlowGraph& flow, const Grouping& grouping, std::span<const std::string> expand,
                             std::span<const std::string> collapse) {
    Choices choices;
    std::map<GroupId, std::string_view> collapsed_as;
    for (const std::string& name : collapse) {
        const std::vector<GroupId> groups = groups_named(flow, grouping, name);
        if (groups.empty()) {
            return unknown_choice(flow, grouping, name, false);
        }
        if (const Group& first = grouping.groups[groups.front()]; first.kind == GroupKind::Pass) {
            const std::string& scope = flow.steps[first.steps.first].scope;
            return refused_choice(Code::BadValue, "--collapse: " + quote(name) + " is a single pass",
                                  scope.empty() ? "name a scope, or a run of passes"
                                                : "did you mean its scope, " + quote(scope) + '?');
        }
        for (const GroupId id : groups) {
            choices.collapse.push_back(id);
            collapsed_as.emplace(id, name);
        }
    }
    for (const std::string& name : expand) {
        const std::vector<GroupId> groups = groups_named(flow, grouping, name);
        if (groups.empty()) {
            return unknown_choice(flow, grouping, name, true);
        }
        for (const GroupId id : groups) {
            for (GroupId around = id; around.valid(); around = grouping.groups[around].parent) {
                if (const auto found = collapsed_as.find(around); found != collapsed_as.end()) {
                    return refused_choice(
                        Code::BadValue,
                        around == id ? quote(name) + " cannot be both expanded and collapsed"
                                     : fmt::format("{} cannot be expanded, because it is within {}, which is collapsed",
                                                   quote(name), quote(found->second)),
                        fmt::format("leave out --expand {} or --collapse {}", quote(name), quote(found->second)));
                }
            }
            choices.expand.push_back(id);
        }
    }
    return {.value = std::move(choices)};
}

} // namespace fgsim::overview
