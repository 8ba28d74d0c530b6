#include "report/overview/titles.hpp"

#include <algorithm>
#include <map>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "report/overview/labels.hpp"

namespace fgsim::overview {
namespace {

/// A name without the path of its scope, which the box around it shows.
std::string_view local_name(std::string_view name, std::string_view scope) {
    const std::size_t start = name.find_last_of("/.") + 1;
    const auto same = [](char one, char other) { return one == other || (one == '/' && other == '.'); };
    const std::string_view prefix = name.substr(0, start == 0 ? 0 : start - 1);
    const bool repeats_scope = start != 0 && start < name.size() && !std::ranges::search(scope, prefix, same).empty();
    return repeats_scope ? name.substr(start) : name;
}

/// The children of a group, with those of neighbors in their place.
std::vector<GroupId> named_parts(const Grouping& grouping, GroupId id) {
    std::vector<GroupId> parts;
    for (std::vector<GroupId> pending{id}; !pending.empty();) {
        const GroupId next = pending.back();
        pending.pop_back();
        const Group& group = grouping.groups[next];
        if (next == id || group.kind == GroupKind::Neighbors) {
            pending.insert(pending.end(), group.children.rbegin(), group.children.rend());
        } else {
            parts.push_back(next);
        }
    }
    return parts;
}

/// "Sky + Fog". If that is too long, it is the word that all parts start with, as in "Hair...", or else the costliest
/// parts, as in "Bloom x16 + Tonemap + more". With `as_instance`, the numbers in the names are left out.
std::string title_from_parts(const FlowGraph& graph, const Grouping& grouping, GroupId id, bool as_instance = false) {
    constexpr std::size_t most_columns = 48;
    constexpr std::size_t most_parts = 64;
    std::vector<GroupId> parts = named_parts(grouping, id);
    std::ranges::stable_sort(parts, std::greater(), [&](GroupId part) { return grouping.groups[part].cost; });
    std::map<StepId, std::string> shown;
    std::size_t columns = 0;
    std::optional<std::string> common_word;
    for (const GroupId part : std::span(parts).first(std::min(parts.size(), most_parts))) {
        std::string title = group_title(graph, grouping, part);
        title = as_instance ? without_number(title) : title;
        common_word =
            common_word.value_or(std::string(first_word(title))) == first_word(title) ? first_word(title) : "";
        columns += title.size() + (shown.empty() ? 0 : 3);
        if (shown.empty() || columns <= most_columns) {
            shown[grouping.groups[part].steps.first] = std::move(title);
        }
    }
    std::vector<std::string_view> titles;
    titles.reserve(shown.size());
    for (const auto& [step, title] : shown) {
        titles.emplace_back(title);
    }
    const bool is_whole = shown.size() == parts.size();
    // A capture's names start with a verb, which says less than one whole name does.
    const bool has_family_name = parts.size() <= most_parts && common_word && common_word->size() > 1 &&
                                 !titles.front().starts_with(*common_word + " to ");
    return !is_whole && has_family_name ? *common_word + "..."
                                        : fmt::format("{}{}", fmt::join(titles, " + "), is_whole ? "" : " + more");
}

std::string scope_title(const FlowGraph& graph, const Grouping& grouping, GroupId id) {
    const Group& scope = grouping.groups[id];
    if (is_instance_scope(scope.name)) {
        return title_from_parts(graph, grouping, id);
    }
    const std::string_view name = last_of_path(scope.name);
    const Group* only = scope.children.size() == 1 ? &grouping.groups[scope.children.front()] : nullptr;
    if (only != nullptr && only->kind == GroupKind::Run) {
        return fmt::format("{} x{}", name, only->children.size());
    }
    return scope.whole_cost ? fmt::format("{}: {}", name, title_from_parts(graph, grouping, id)) : std::string(name);
}

} // namespace

std::string group_title(const FlowGraph& graph, const Grouping& grouping, GroupId id) {
    const Group& group = grouping.groups[id];
    if (group.kind == GroupKind::Scope) {
        return scope_title(graph, grouping, id);
    }
    if (group.kind == GroupKind::Neighbors) {
        return title_from_parts(graph, grouping, id);
    }
    const bool repeats_a_list =
        group.kind == GroupKind::Run && grouping.groups[group.children.front()].kind != GroupKind::Pass;
    const std::string name = repeats_a_list
                                 ? title_from_parts(graph, grouping, group.children.front(), true)
                                 : without_folders(local_name(group.name, graph.steps[group.steps.first].scope));
    return group.kind == GroupKind::Run ? fmt::format("{} x{}", name, group.children.size()) : name;
}

} // namespace fgsim::overview
