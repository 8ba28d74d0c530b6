#pragma once

#include <map>
#include <set>

#include "compile/compile_context.hpp"
#include "model/merge_refusal.hpp"

namespace fgsim::compiler {

/// Passes that are to be one render pass, and what a further one must agree with.
class RenderPassDraft {
public:
    explicit RenderPassDraft(const Job& job) : job_(&job) {}

    /// What the rules of a plan forbid.
    std::optional<MergeRefusal> objection(PassId pass) const;
    /// What the device's tile has no room for.
    std::optional<MergeRefusal> lack_of_room(std::span<const PassId> passes) const;
    void add(PassId pass);

    const std::vector<PassId>& passes() const { return passes_; }

private:
    struct CellState {
        PassId pass;
        StateSet states;
        bool changed = false;
    };
    /// A resource, a copy of it, a mip and some layers.
    using View = std::tuple<ResourceId, bool, IndexRange, IndexRange>;
    static View view_of(const ResolvedUse& use) { return {use.resource, use.previous, use.box.mips, use.box.layers}; }

    const Job* job_;
    std::vector<PassId> passes_;
    /// The latest that has attachments.
    PassId sized_;
    std::map<std::pair<CellId, bool>, CellState> cells_;
    std::set<View> attachments_;
    std::optional<std::pair<View, PassId>> depth_;
};

} // namespace fgsim::compiler
