#include "diff/comparison.hpp"

#include <algorithm>
#include <tuple>

#include "diff/error_matching.hpp"

namespace fgsim {
namespace {

/// Pairs the results that are still unmatched and whose key occurs once on each side. With `in_order`, it also pairs
/// results that share a key with others, in their order.
template <class KeyOf>
void match_by(KeyOf key_of, bool in_order, std::span<const Snapshot> before, std::vector<bool>& taken,
              std::vector<SnapshotPair>& pairs) {
    std::map<decltype(key_of(before.front())), std::array<std::vector<std::size_t>, 2>> groups;
    for (std::size_t index = 0; index < before.size(); ++index) {
        groups[key_of(before[index])][0].push_back(index);
    }
    for (std::size_t index = 0; index < pairs.size(); ++index) {
        groups[key_of(*pairs[index].after)][1].push_back(index);
    }
    for (const auto& [key, sides] : groups) {
        const auto& [old_indices, new_indices] = sides;
        const bool unambiguous = in_order || (old_indices.size() == 1 && new_indices.size() == 1);
        for (std::size_t turn = 0; unambiguous && turn < std::min(old_indices.size(), new_indices.size()); ++turn) {
            if (!taken[old_indices[turn]] && pairs[new_indices[turn]].before == nullptr) {
                taken[old_indices[turn]] = true;
                pairs[new_indices[turn]].before = &before[old_indices[turn]];
            }
        }
    }
}

bool is_of_one_file(std::span<const Snapshot> results) {
    return std::ranges::all_of(results, [&](const Snapshot& each) { return each.file == results.front().file; });
}

/// With `strict`, warnings count as errors.
std::vector<SavedDiagnostic> errors_among(std::vector<SavedDiagnostic> diagnostics, bool strict) {
    std::erase_if(diagnostics, [strict](const SavedDiagnostic& each) { return !strict && each.severity != "error"; });
    return diagnostics;
}

void compare_passes(const std::vector<SavedPass>& before, const std::vector<SavedPass>& after, Comparison& result) {
    std::map<std::string_view, const SavedPass*> left;
    for (const SavedPass& pass : before) {
        left.emplace(pass.name, &pass);
    }
    for (const SavedPass& pass : after) {
        const auto found = left.extract(pass.name);
        if (found.empty()) {
            result.added.push_back(pass.name);
        } else if (const SavedPass& old = *found.mapped(); old.culled != pass.culled) {
            (pass.culled ? result.newly_culled : result.no_longer_culled).push_back(pass.name);
        } else if (old.queue != pass.queue && !old.queue.empty() && !pass.queue.empty()) {
            result.moved.push_back({pass.name, old.queue, pass.queue});
        }
    }
    for (const SavedPass& pass : before) {
        if (left.contains(pass.name)) {
            result.removed.push_back(pass.name);
        }
    }
}

} // namespace

std::vector<SnapshotPair> match_results(std::span<const Snapshot> before, std::span<const Snapshot> after) {
    if (before.size() == 1 && after.size() == 1) {
        return {{&before.front(), &after.front()}};
    }
    std::vector<SnapshotPair> pairs;
    for (const Snapshot& each : after) {
        pairs.push_back({.after = &each});
    }
    std::vector<bool> taken(before.size());
    match_by([](const Snapshot& each) { return std::tie(each.file, each.plan, each.params); }, true, before, taken,
             pairs);
    match_by([](const Snapshot& each) { return each.file; }, false, before, taken, pairs);
    if (is_of_one_file(before) && is_of_one_file(after)) {
        match_by([](const Snapshot& each) { return each.params; }, false, before, taken, pairs);
    }
    for (std::size_t index = 0; index < before.size(); ++index) {
        if (!taken[index]) {
            pairs.push_back({.before = &before[index]});
        }
    }
    return pairs;
}

bool Comparison::ok() const {
    return new_errors.empty() && std::ranges::none_of(metrics, &MetricChange::past_tolerance);
}

Comparison compare(SnapshotPair sides, const Tolerances& tolerances, bool strict) {
    const Snapshot nothing;
    const Snapshot& before = sides.before != nullptr ? *sides.before : nothing;
    const Snapshot& after = sides.after != nullptr ? *sides.after : nothing;
    UnmatchedDiagnostics changed = match_diagnostics(before.diagnostics, after.diagnostics);
    Comparison result{.sides = sides, .new_errors = errors_among(std::move(changed.only_after), strict)};
    // An error that stops a frame early hides the later errors, so those count as fixed only if the new side ran.
    if (!after.metrics.empty()) {
        result.fixed_errors = errors_among(std::move(changed.only_before), strict);
    }
    if (before.passes && after.passes) {
        compare_passes(*before.passes, *after.passes, result);
    }
    for (const Metric& metric : summary_metrics) {
        if (before.metrics.contains(metric.key) && after.metrics.contains(metric.key)) {
            const std::uint64_t from = before.metrics.at(metric.key);
            const std::uint64_t to = after.metrics.at(metric.key);
            const bool can_fail = tolerances.applies_to(metric);
            result.metrics.push_back({metric, from, to, can_fail,
                                      can_fail && to > from && to - from > tolerances.allowed_growth(metric, from)});
        } else if (tolerances.applies_to(metric) && !before.metrics.empty() && !after.metrics.empty()) {
            result.not_compared.push_back(metric);
        }
    }
    return result;
}

} // namespace fgsim
