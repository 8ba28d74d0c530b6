#pragma once

#include "analysis/analysis.hpp"
#include "diagnostics/collector.hpp"

// The steps of `analyze`, in order.
namespace fgsim::analysis {

struct AnalysisContext {
    const Frame& frame;
    const Device& device;
    /// Grows as faults are found.
    InvalidEntities invalid;
    DiagnosticCollector collector;
    /// The damaged resources as they stood before any use was looked at.
    std::set<ResourceId> faulty_declarations;

    bool is_invalid(ResourceId resource) const { return invalid.resources.contains(resource); }
    const Use& declared(PassId pass, std::uint32_t index) const { return frame.passes[pass].uses[index]; }
};

/// False if the frame is too broken for any later step.
bool check_declarations(AnalysisContext& context);
JaggedArray<PassId, ResolvedUse> resolve_uses(AnalysisContext& context);
PassFacts pass_facts(AnalysisContext& context, PassId id, std::span<const ResolvedUse> uses);
std::optional<RenderArea> check_attachments(AnalysisContext& context, PassId id, std::span<const ResolvedUse> uses);
IdVector<ResourceId, ResourceFacts> resource_facts(const AnalysisContext& context,
                                                   const JaggedArray<PassId, ResolvedUse>& uses);
std::optional<DataFlow> trace_data_flow(AnalysisContext& context, const JaggedArray<PassId, ResolvedUse>& uses);
void check_contents(AnalysisContext& context, const DataFlow& flow);
void check_cycles(AnalysisContext& context, const DataFlow& flow);
IdVector<PassId, Liveness> find_liveness(const Frame& frame, const DataFlow& flow);
void warn_of_waste(AnalysisContext& context, const Analysis& analysis);
std::vector<UniformLayout> check_uniforms(AnalysisContext& context);
void check_cpu(AnalysisContext& context, const Analysis& analysis);

} // namespace fgsim::analysis
