// Decides which passes are live; the others are culled. This is the marking phase of dead-code elimination.
//
// The roots are the passes with a side effect, which in a recording are all, the pinned passes, and the last writers of
// imported or exported resources. A breadth-first search from the roots follows each read to the pass that wrote the
// contents, and marks that pass live.
//
//   GBuffer   writes Albedo                   live, because Lighting reads Albedo
//   Debug     reads Albedo, writes Overlay    culled, because no live pass reads Overlay
//   Lighting  reads Albedo, writes Screen     a root, because Screen is exported
//
// Each live pass records the reader that reached it first, so `explain` can show the shortest way to a root.
#include "analysis/analysis_steps.hpp"
#include "graph/graph_algorithms.hpp"

namespace fgsim::analysis {
namespace {

/// A pass whose write a reader sees, and the reason that it is live if that reader is.
struct Producer {
    PassId pass;
    Liveness reason;
};

JaggedArray<PassId, Producer> find_producers(const Frame& frame, const DataFlow& flow) {
    std::vector<std::pair<PassId, Producer>> pairs;
    pairs.reserve(flow.current.total());
    const auto add = [&](std::span<const CellUse> uses, ResourceId resource, LivenessReason reason) {
        for (const CellUse& use : uses) {
            if (use.needs_contents && use.source.valid()) {
                pairs.push_back({use.pass, {use.source, {reason, resource, use.pass}}});
            }
        }
    };
    for (const ResourceId resource : frame.resources.ids()) {
        for (const CellId cell : flow.partition.cells(resource)) {
            add(flow.current[cell], resource, LivenessReason::Read);
            add(flow.previous[cell], resource, LivenessReason::ReadNextFrame);
        }
    }
    return {frame.passes.size(), pairs};
}

} // namespace

IdVector<PassId, Liveness> find_liveness(const Frame& frame, const DataFlow& flow) {
    IdVector<PassId, Liveness> result(frame.passes.size());
    std::vector<PassId> roots;
    const auto add_root = [&](PassId pass, const Liveness& reason) {
        if (pass.valid() && !result[pass].live()) {
            result[pass] = reason;
            roots.push_back(pass);
        }
    };
    for (const PassId id : frame.passes.ids()) {
        if (frame.passes[id].enabled) {
            result[id].reason = LivenessReason::Culled;
            if (frame.passes[id].side_effect || frame.recording) {
                add_root(id, {LivenessReason::SideEffect});
            } else if (frame.passes[id].pinned) {
                add_root(id, {LivenessReason::Pinned});
            }
        }
    }
    for (const ResourceId resource : frame.resources.ids()) {
        if (is_external(frame.resources[resource])) {
            for (const CellId cell : flow.partition.cells(resource)) {
                add_root(final_contents(flow.current[cell]).writer, {LivenessReason::WritesOutput, resource});
            }
        }
    }
    for (const auto& [reader, producer] : breadth_first_tree(find_producers(frame, flow), roots, &Producer::pass)) {
        result[producer.pass] = producer.reason;
    }
    return result;
}

} // namespace fgsim::analysis
