#include "analysis/analysis_steps.hpp"

namespace fgsim::analysis {
namespace {

/// A pass that a reader needs, and the reason that it would then live for.
struct Supplier {
    PassId pass;
    Liveness reason;
};

JaggedArray<PassId, Supplier> find_suppliers(const Frame& frame, const DataFlow& flow) {
    std::vector<std::pair<PassId, Supplier>> pairs;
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
    // Breadth first, so that following the reasons gives the shortest way to a root.
    std::vector<PassId> reached;
    const auto keep = [&](PassId pass, const Liveness& reason) {
        if (pass.valid() && !result[pass].live()) {
            result[pass] = reason;
            reached.push_back(pass);
        }
    };
    for (const PassId id : frame.passes.ids()) {
        if (frame.passes[id].enabled) {
            result[id].reason = LivenessReason::Culled;
            if (frame.passes[id].side_effect) {
                keep(id, {LivenessReason::SideEffect});
            }
        }
    }
    for (const ResourceId resource : frame.resources.ids()) {
        if (is_external(frame.resources[resource])) {
            for (const CellId cell : flow.partition.cells(resource)) {
                keep(final_contents(flow.current[cell]).writer, {LivenessReason::WritesOutput, resource});
            }
        }
    }
    const auto suppliers = find_suppliers(frame, flow);
    for (std::size_t next = 0; next < reached.size();) {
        for (const Supplier& supplier : suppliers[reached[next++]]) {
            keep(supplier.pass, supplier.reason);
        }
    }
    return result;
}

} // namespace fgsim::analysis
