#include "import/o3de/pass_converter.hpp"

#include <fmt/format.h>

#include "import/o3de/engine_behavior.hpp"
#include "import/o3de/use_converter.hpp"
#include "model/resources.hpp"
#include "support/text.hpp"

namespace fgsim::o3de {
namespace {

bool is_enabled(const PassInstance& pass) {
    return pass.enabled && (pass.parent == nullptr || is_enabled(*pass.parent));
}

/// Adds the leaves of the pass tree to the frame, in execution order. It tracks which resources have been written so
/// far, in order to tell `writes` from `modifies`.
class PassConverter {
public:
    PassConverter(ResourceConverter& resources, FrameDraft& draft)
        : resources_(resources), draft_(draft), frame_(draft.frame()) {}

    PassId add(PassInstance& leaf) {
        disable_single_sample_resolve(leaf);
        const PassId id = frame_.passes.add({.name = leaf.unique_name,
                                             .type = type_of(leaf),
                                             .enabled = is_enabled(leaf),
                                             .scope = leaf.parent != nullptr ? path_of(*leaf.parent, "/") : "",
                                             .allow = leaf.allow});
        for (const std::string& assumption : leaf.assumptions) {
            draft_.assume(id, assumption);
        }
        for (const PassSlot& slot : leaf.slots) {
            add_slot(id, slot);
        }
        add_blended_lut(id, leaf);
        pin_if_effects_are_unknown(id, leaf);
        choose_queue(id, leaf);
        return id;
    }

    /// Marks the resources that only disabled passes use as optional, so that they are not reported as unused.
    void mark_unused_optional() {
        for (const ResourceId id : frame_.resources.ids()) {
            frame_.resources[id].optional = !used_.contains(id);
        }
    }

private:
    /// The engine's code passes the blended color grading table from one pass to another, without a slot.
    void add_blended_lut(PassId id, const PassInstance& leaf) {
        if (leaf.pass_class == "BlendColorGradingLutsPass") {
            if (!blended_lut_.valid()) {
                blended_lut_ = resources_.add(guess_blended_lut(leaf));
                draft_.assume(blended_lut_, "the engine's code makes this table and keeps it between frames; its "
                                            "format and size are guesses");
            }
            frame_.passes[id].uses.push_back({blended_lut_, Access::Write});
        } else if (leaf.pass_class == "LookModificationCompositePass" && blended_lut_.valid()) {
            frame_.passes[id].uses.push_back({blended_lut_, Access::Read});
        } else {
            return;
        }
        record_use(frame_.passes[id].uses.back(), frame_.passes[id].enabled);
    }

    void pin_if_effects_are_unknown(PassId id, const PassInstance& leaf) {
        Pass& pass = frame_.passes[id];
        const auto is_input = [](const PassSlot& slot) { return slot.type == PassSlotType::Input; };
        const auto is_read = [](const Use& use) { return use.access == Access::Read; };
        if (std::ranges::all_of(leaf.slots, is_input) && std::ranges::all_of(pass.uses, is_read)) {
            pass.side_effect = pass.pinned = true;
            draft_.assume(id, fmt::format("pinned, with a side effect, as it has no {}: only the engine's code knows "
                                          "what it writes",
                                          leaf.slots.empty() ? "slots" : "output slot"));
        } else if (builds_acceleration_structure(leaf)) {
            pass.pinned = true;
            draft_.assume(id,
                          "pinned, as no slot shows the skinned meshes that it reads or the passes that trace rays");
        }
    }

    void disable_single_sample_resolve(PassInstance& leaf) {
        const PassSlot* input = is_resolve_pass(leaf) && leaf.enabled ? find_by_name(leaf.slots, "Input") : nullptr;
        const ResourceId id = input != nullptr ? resources_.resource_of(*input) : ResourceId();
        if (id.valid() && frame_.resources[id].samples == 1) {
            leaf.enabled = false;
            leaf.assumptions.emplace_back("disabled, as the engine skips the resolve of an image with one sample");
        }
    }

    void choose_queue(PassId id, const PassInstance& leaf) {
        const AssetObject data =
            (leaf.request.find("PassData") != nullptr ? leaf.request : leaf.definition).object("PassData");
        // The key's spelling depends on the engine's version.
        const bool async = data.flag("UseAsyncCompute", false) || data.flag("Use Async Compute", false);
        if (async && frame_.passes[id].type == PassType::Compute) {
            frame_.passes[id].queue = "compute";
        }
    }

    void add_slot(PassId pass, const PassSlot& slot) {
        const ResourceId id = resources_.resource_of(slot);
        if (!id.valid()) {
            return;
        }
        if (slot.usage == SlotUsage::Uninitialized && frame_.resources[id].export_state == StateSet(State::Present)) {
            draft_.assume(pass, fmt::format("slot {} has no usage, and only tells the pass the size and format of {}",
                                            quote(slot.name), quote(frame_.resources[id].name)));
            return;
        }
        for (Use use : uses_of(slot, id, frame_.resources[id])) {
            handle_undefined_contents(pass, slot, use);
            frame_.passes[pass].uses.push_back(std::move(use));
        }
    }

    /// The engine lets a pass load or read an image that nothing has written, but in fgsim that is an error. So such a
    /// load becomes a plain write, and such a read makes the resource an import.
    void handle_undefined_contents(PassId pass, const PassSlot& slot, Use& use) {
        Resource& resource = frame_.resources[use.resource];
        const bool enabled = frame_.passes[pass].enabled;
        const auto& written = enabled ? written_ : written_by_any_;
        const auto has = [&](Aspect aspect) { return written.contains({use.resource, aspect}); };
        const bool has_contents =
            resource.import_state || use.previous ||
            (use.range.aspect ? has(*use.range.aspect) : has(Aspect::Depth) || has(Aspect::Stencil));
        if (!has_contents && use.access == Access::Modify) {
            use.access = Access::Write;
            if (slot.type != PassSlotType::Output) {
                draft_.assume(pass, fmt::format("it replaces {}, which no earlier pass writes", quote(resource.name)));
            }
        } else if (!has_contents && use.access == Access::Read && enabled && is_transient(resource)) {
            resource.import_state = StateSet{State::SrvGraphics, State::SrvCompute};
            draft_.assume(use.resource, fmt::format("imported, as {} reads it before any enabled pass writes it",
                                                    quote(frame_.passes[pass].name)));
        }
        record_use(use, enabled);
    }

    void record_use(const Use& use, bool enabled) {
        if (enabled) {
            used_.insert(use.resource);
        }
        // A use of the whole resource counts for both aspects.
        for (const Aspect aspect : {Aspect::Depth, Aspect::Stencil}) {
            if (use.access != Access::Read && use.range.aspect.value_or(aspect) == aspect) {
                written_by_any_.emplace(use.resource, aspect);
                if (enabled) {
                    written_.emplace(use.resource, aspect);
                }
            }
        }
    }

    ResourceConverter& resources_;
    FrameDraft& draft_;
    Frame& frame_;
    ResourceId blended_lut_;
    std::set<ResourceId> used_;
    std::set<std::pair<ResourceId, Aspect>> written_;
    std::set<std::pair<ResourceId, Aspect>> written_by_any_;
};

/// For each pass of the tree, the frame's passes that were made from the leaves under it.
using LeafPasses = std::map<const PassInstance*, std::vector<PassId>>;

void run_after(Frame& frame, const std::vector<PassId>& later, const std::vector<PassId>& earlier) {
    for (const PassId pass : later) {
        for (const PassId other : earlier) {
            frame.passes[pass].after.push_back({other});
        }
    }
}

/// Turns `ExecuteAfter` and `ExecuteBefore` into `after` dependencies between leaves.
void add_explicit_order(const PassInstance& pass, const LeafPasses& leaves, FrameDraft& draft) {
    for (const bool after : {true, false}) {
        const std::string_view key = after ? "ExecuteAfter" : "ExecuteBefore";
        for (const Node* name : pass.request.words(key)) {
            if (const PassInstance* other = find_adjacent_pass(pass, name->text())) {
                run_after(draft.frame(), leaves.at(after ? &pass : other), leaves.at(after ? other : &pass));
            } else {
                draft.assume(leaves.at(&pass).front(),
                             fmt::format("'{}' has no effect, as in the engine: {} is not a sibling or a child", key,
                                         quote(name->text())));
            }
        }
    }
}

} // namespace

void add_passes(PassTree& tree, ResourceConverter& resources, FrameDraft& draft, ReadDiagnostics& diagnostics) {
    PassConverter converter(resources, draft);
    LeafPasses leaves;
    for (PassInstance& pass : tree) {
        if (pass.children.empty()) {
            const PassId id = converter.add(pass);
            for (const PassInstance* ancestor = &pass; ancestor != nullptr; ancestor = ancestor->parent) {
                leaves[ancestor].push_back(id);
            }
        }
    }
    if (diagnostics.has_errors()) {
        return;
    }
    converter.mark_unused_optional();
    for (const PassInstance& pass : tree) {
        add_explicit_order(pass, leaves, draft);
    }
    draft.assume("a pass runs unless its request disables it, though the engine also skips effects that a level does "
                 "not use; children that a pass makes in code count as that one pass");
}

} // namespace fgsim::o3de
