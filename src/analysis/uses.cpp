#include <algorithm>

#include <fmt/format.h>

#include "analysis/analysis_steps.hpp"
#include "model/describe.hpp"
#include "model/keywords.hpp"
#include "model/states.hpp"

namespace fgsim::analysis {
namespace {

struct UseError {
    Code code;
    std::string problem;
    std::string help;
};

std::optional<UseError> state_error(const Pass& pass, const Use& use, const Resource& resource, State state) {
    const auto illegal = [state](std::string_view why, std::string help) {
        return UseError{Code::IllegalUse, fmt::format("as {}, {}", name(state), why), std::move(help)};
    };
    const bool reads = use.access == Access::Read;
    if (!(read_only_states | write_states).includes(state)) {
        return illegal("a state that no pass can use", "put it under the resource's 'import' or 'export'");
    }
    if (reads && write_states.includes(state) && state != State::Storage) {
        return illegal("a write state", "list it under 'writes' or 'modifies'");
    }
    if (!reads && read_only_states.includes(state)) {
        return illegal("a read state", "list it under 'reads'");
    }
    if (allowed_states(resource).includes(state) && allowed_states(pass.type).includes(state)) {
        return std::nullopt;
    }
    StateSet fitting;
    for (const State other : reads ? read_only_states | State::Storage : write_states) {
        if (allowed_states(resource).includes(other) && allowed_states(pass.type).includes(other)) {
            fitting |= other;
        }
    }
    return illegal(allowed_states(resource).includes(state)
                       ? fmt::format("which a {} pass cannot do", keyword(pass.type))
                       : fmt::format("which does not fit {}", describe_kind(resource)),
                   fmt::format("here 'as' can be {}", describe(fitting)));
}

std::optional<UseError> option_error(const Use& use, const Resource& resource, State state) {
    if (use.previous && !resource.history) {
        return UseError{Code::IllegalUse, "with 'previous', but it keeps no history",
                        "add 'history: true' to the resource"};
    }
    if (use.previous && (use.access != Access::Read || use.store == StoreOp::DontCare)) {
        return UseError{Code::IllegalUse, "with 'previous', but last frame's copy can only be read",
                        "remove 'previous' to change this frame's copy"};
    }
    if ((use.load || use.store) && !attachment_states.includes(state)) {
        return UseError{
            Code::IllegalUse,
            fmt::format("as {} with '{}', which only attachments have", name(state), use.load ? "load" : "store"),
            "remove it"};
    }
    if (use.load && use.load != LoadOp::Load && use.access != Access::Write) {
        return UseError{Code::IllegalUse,
                        fmt::format("with 'load: {}', which loses the contents that it needs", keyword(*use.load)),
                        "list it under 'writes', or remove 'load'"};
    }
    if (resource.memoryless && !attachment_states.includes(state)) {
        return UseError{
            Code::MemorylessEscape,
            fmt::format("as {}, but it is memoryless, so it exists only as an attachment within one render pass",
                        name(state)),
            use.access == Access::Read
                ? "read it 'as: input_attachment' in the same render pass, or remove 'memoryless'"
                : "remove 'memoryless'"};
    }
    if (resource.memoryless && use.store == StoreOp::Store) {
        return UseError{Code::MemorylessEscape,
                        "with 'store: store', but it is memoryless, so there is nowhere to store it",
                        "remove one of the two"};
    }
    return std::nullopt;
}

std::optional<ResolvedUse> resolve(AnalysisContext& context, PassId id, std::uint32_t index) {
    const Pass& pass = context.frame.passes[id];
    const Use& use = pass.uses[index];
    const Resource& resource = context.frame.resources[use.resource];
    const State state = use.state.value_or(default_state(pass.type, use.access, resource));
    std::optional<SubresourceBox> box = box_of(resource, use.range);

    std::optional<UseError> error;
    if (!box) {
        error = UseError{Code::BadRange, "beyond what it has", describe_parts(resource)};
    } else if (error = state_error(pass, use, resource, state); !error) {
        error = option_error(use, resource, state);
    }
    if (error) {
        // The real mistake may be in the resource's declaration or the pass's type, and has then been reported already.
        if (!context.invalid_declarations.contains(use.resource) && !context.invalid_entities.passes.contains(id)) {
            context.collector.report(error->code, [&] {
                return Diagnostic{.message = fmt::format("pass {} {} {} {}", quote(pass.name), keyword(use.access),
                                                         describe(resource, use.range), error->problem),
                                  .location = use.location,
                                  .help = error->help,
                                  .passes = {id},
                                  .resources = {use.resource}};
            });
        }
        context.invalid_entities.resources.insert(use.resource);
        return std::nullopt;
    }
    if (!use.range.mips && attachment_states.includes(state)) {
        box->mips = {0, 0};
    }
    return ResolvedUse{.resource = use.resource,
                       .box = *box,
                       .state = state,
                       .previous = use.previous,
                       .needs_contents = use.access != Access::Write || use.load == LoadOp::Load,
                       .writes = use.access != Access::Read,
                       .clears = use.load == LoadOp::Clear,
                       .discards = use.store == StoreOp::DontCare,
                       .stores = use.store.has_value(),
                       .overlap = use.overlap,
                       .declared = index};
}

} // namespace

JaggedArray<PassId, ResolvedUse> resolve_uses(AnalysisContext& context) {
    context.invalid_declarations = context.invalid_entities.resources;
    JaggedArray<PassId, ResolvedUse> result;
    for (const PassId id : context.frame.passes.ids()) {
        const Pass& pass = context.frame.passes[id];
        for (std::uint32_t index = 0; pass.enabled && index < pass.uses.size(); ++index) {
            if (const auto use = resolve(context, id, index)) {
                result.push(*use);
            }
        }
        result.close();
    }
    return result;
}

} // namespace fgsim::analysis
