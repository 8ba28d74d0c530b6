#pragma once

#include <vector>

#include "analysis/analysis.hpp"

namespace fgsim {

enum class DependencyKind : std::uint8_t { ReadAfterWrite, WriteAfterRead, WriteAfterWrite, After };

/// `pass` must run earlier. `resource` is invalid for `After`.
struct Dependency {
    PassId pass;
    DependencyKind kind = DependencyKind::ReadAfterWrite;
    ResourceId resource;
};

using PassSet = IdVector<PassId, bool>;
/// For each pass, what it depends on within one frame: each other pass at most once, in file order.
using Dependencies = JaggedArray<PassId, Dependency>;

PassSet live_passes(const Analysis& analysis);
PassSet enabled_passes(const Frame& frame);

Dependencies find_dependencies(const Frame& frame, const DataFlow& flow, const PassSet& running);

/// File order, except that a pass is held back until what it depends on has run.
std::vector<PassId> declared_order(const Dependencies& dependencies, const PassSet& running);

} // namespace fgsim
