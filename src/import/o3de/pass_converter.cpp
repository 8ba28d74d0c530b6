#include "import/o3de/pass_converter.hpp"

#include <fmt/format.h>

#include "import/o3de/engine.hpp"
#include "import/o3de/use_converter.hpp"
#include "model/resources.hpp"
#include "support/text.hpp"

namespace fgsim::o3de {
namespace {

bool runs(const Instance& pass) {
    return pass.enabled && (pass.parent == nullptr || runs(*pass.parent));
}

class Builder {
public:
    Builder(Resources& resources, Draft& draft) : resources_(resources), draft_(draft), frame_(draft.frame()) {}

    PassId add(Instance& leaf) {
        skip_needless_resolve(leaf);
        const PassId id = frame_.passes.add({.name = leaf.label,
                                             .type = type_of(leaf),
                                             .enabled = runs(leaf),
                                             .scope = leaf.parent != nullptr ? path_of(*leaf.parent, "/") : "",
                                             .allow = leaf.allow});
        for (const std::string& assumption : leaf.assumptions) {
            draft_.assume(id, assumption);
        }
        for (const Slot& slot : leaf.slots) {
            add_slot(id, slot);
        }
        if (leaf.slots.empty()) {
            frame_.passes[id].side_effect = true;
            draft_.assume(id, "a side effect, as it has no slots: only the engine's code knows what it writes");
        }
        choose_queue(id, leaf);
        return id;
    }

    /// Keeps the attachments of disabled passes from being reported as unused.
    void excuse_unused() {
        for (const ResourceId id : frame_.resources.ids()) {
            frame_.resources[id].optional = !used_.contains(id);
        }
    }

private:
    void skip_needless_resolve(Instance& leaf) {
        const Slot* input = is_resolve_pass(leaf) && leaf.enabled ? named(leaf.slots, "Input") : nullptr;
        const ResourceId id = input != nullptr ? resources_.of(*input) : ResourceId();
        if (id.valid() && frame_.resources[id].samples == 1) {
            leaf.enabled = false;
            leaf.assumptions.emplace_back("disabled, as the engine skips the resolve of an image with one sample");
        }
    }

    void choose_queue(PassId id, const Instance& leaf) {
        const Object data =
            (leaf.request.find("PassData") != nullptr ? leaf.request : leaf.definition).object("PassData");
        // The key's spelling depends on the engine's version.
        const bool async = data.flag("UseAsyncCompute", false) || data.flag("Use Async Compute", false);
        if (async && frame_.passes[id].type == PassType::Compute) {
            frame_.passes[id].queue = "compute";
        }
    }

    void add_slot(PassId pass, const Slot& slot) {
        const ResourceId id = resources_.of(slot);
        if (!id.valid()) {
            return;
        }
        if (slot.usage == Usage::Uninitialized && frame_.resources[id].export_state == StateSet(State::Present)) {
            draft_.assume(pass, fmt::format("slot {} has no usage, and only tells the pass the size and format of {}",
                                            quote(slot.name), quote(frame_.resources[id].name)));
            return;
        }
        for (Use use : uses_of(slot, id, frame_.resources[id])) {
            fit_to_contents(pass, slot, use);
            frame_.passes[pass].uses.push_back(std::move(use));
        }
    }

    /// The engine lets a pass load or read an image that nothing has written. A frame does not.
    void fit_to_contents(PassId pass, const Slot& slot, Use& use) {
        Resource& resource = frame_.resources[use.resource];
        const bool enabled = frame_.passes[pass].enabled;
        const auto& written = enabled ? written_ : written_by_any_;
        const auto has = [&](Aspect aspect) { return written.contains({use.resource, aspect}); };
        const bool filled = resource.import_state || use.previous ||
                            (use.range.aspect ? has(*use.range.aspect) : has(Aspect::Depth) || has(Aspect::Stencil));
        if (!filled && use.access == Access::Modify) {
            use.access = Access::Write;
            if (slot.type != SlotType::Output) {
                draft_.assume(pass, fmt::format("it replaces {}, which no earlier pass writes", quote(resource.name)));
            }
        } else if (!filled && use.access == Access::Read && enabled && is_transient(resource)) {
            resource.import_state = StateSet{State::SrvGraphics, State::SrvCompute};
            draft_.assume(use.resource, fmt::format("imported, as {} reads it before any enabled pass writes it",
                                                    quote(frame_.passes[pass].name)));
        }
        record(use, enabled);
    }

    void record(const Use& use, bool enabled) {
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

    Resources& resources_;
    Draft& draft_;
    Frame& frame_;
    std::set<ResourceId> used_;
    std::set<std::pair<ResourceId, Aspect>> written_;
    std::set<std::pair<ResourceId, Aspect>> written_by_any_;
};

using Leaves = std::map<const Instance*, std::vector<PassId>>;

void run_after(Frame& frame, const std::vector<PassId>& later, const std::vector<PassId>& earlier) {
    for (const PassId pass : later) {
        for (const PassId other : earlier) {
            frame.passes[pass].after.push_back({other});
        }
    }
}

void add_order(const Instance& pass, const Leaves& leaves, Draft& draft) {
    for (const bool after : {true, false}) {
        const std::string_view key = after ? "ExecuteAfter" : "ExecuteBefore";
        for (const Node* name : pass.request.words(key)) {
            if (const Instance* other = adjacent(pass, name->text())) {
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

void add_passes(Tree& tree, Resources& resources, Draft& draft, ReadDiagnostics& diagnostics) {
    Builder builder(resources, draft);
    Leaves leaves;
    for (Instance& pass : tree) {
        if (pass.children.empty()) {
            const PassId id = builder.add(pass);
            for (const Instance* above = &pass; above != nullptr; above = above->parent) {
                leaves[above].push_back(id);
            }
        }
    }
    if (diagnostics.has_errors()) {
        return;
    }
    builder.excuse_unused();
    for (const Instance& pass : tree) {
        add_order(pass, leaves, draft);
    }
    draft.assume("a pass runs unless its request disables it, though the engine also skips effects that a level does "
                 "not use; children that a pass makes in code count as that one pass");
}

} // namespace fgsim::o3de
