#pragma once

#include <vector>

#include "analysis/analysis.hpp"

namespace fgsim {

/// `Pinned` means that one of the two passes is pinned, or both.
enum class DependencyKind : std::uint8_t { ReadAfterWrite, WriteAfterRead, WriteAfterWrite, After, Pinned };

/// An edge of the dependency graph: `pass` must run earlier, because of `resource`. The resource is invalid for
/// `After` and `Pinned`.
struct Dependency {
    PassId pass;
    DependencyKind kind = DependencyKind::ReadAfterWrite;
    ResourceId resource;
};

using PassSet = IdVector<PassId, bool>;
/// For each pass, the passes that it depends on within one frame. Each is listed once, in file order.
using Dependencies = JaggedArray<PassId, Dependency>;

PassSet live_passes(const Analysis& analysis);
PassSet enabled_passes(const Frame& frame);

struct PassPair {
    PassId earlier;
    PassId later;
};

/// The orderings that keep each pinned pass in its place among the `running` passes. There are at most two for each
/// pass, and the others follow from these.
std::vector<PassPair> pinned_orderings(const Frame& frame, const PassSet& running);

Dependencies find_dependencies(const Frame& frame, const DataFlow& flow, const PassSet& running);

/// The topological order that is closest to file order: a pass is only held back until its dependencies have run.
std::vector<PassId> declared_order(const Dependencies& dependencies, const PassSet& running);

} // namespace fgsim
