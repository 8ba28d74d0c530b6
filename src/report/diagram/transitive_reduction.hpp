#pragma once

#include <algorithm>

#include "analysis/dependencies.hpp"

namespace fgsim {

/// Returns the dependencies between running passes, without those that a longer chain of dependencies implies.
Dependencies transitive_reduction(const Dependencies& dependencies, const PassSet& running);

/// The same for any graph with no cycle, given as distinct pairs of ids below `count`. The result is sorted.
template <class Key>
std::vector<std::pair<Key, Key>> reduced_pairs(const std::vector<std::pair<Key, Key>>& pairs, std::size_t count) {
    const auto dependencies = Dependencies::gather(count, [&pairs](auto add) {
        for (const auto& [first, second] : pairs) {
            add(PassId(first.index()), {.pass = PassId(second.index())});
        }
    });
    const Dependencies kept = transitive_reduction(dependencies, PassSet(count, true));
    std::vector<std::pair<Key, Key>> result;
    result.reserve(kept.total());
    for (const PassId first : kept.ids()) {
        for (const Dependency& second : kept[first]) {
            result.emplace_back(Key(first.index()), Key(second.pass.index()));
        }
    }
    std::ranges::sort(result);
    return result;
}

} // namespace fgsim
