#include "io/frame/fallbacks.hpp"

namespace fgsim {
namespace {

/// The first enabled pass and the first disabled pass that write a resource.
struct FirstWriters {
    std::optional<PassId> enabled;
    std::optional<PassId> disabled;
};

IdVector<ResourceId, FirstWriters> first_writers(const Frame& frame) {
    IdVector<ResourceId, FirstWriters> writers(frame.resources.size());
    for (const PassId id : frame.passes.ids()) {
        for (const Use& use : frame.passes[id].uses) {
            auto& first = frame.passes[id].enabled ? writers[use.resource].enabled : writers[use.resource].disabled;
            if (use.access != Access::Read && !first) {
                first = id;
            }
        }
    }
    return writers;
}

/// A producer that is only listed too late does not count as disabled. That is a mistake, which the analysis reports.
bool producer_is_disabled(const FirstWriters& writers, PassId reader, bool previous) {
    return !writers.enabled ||
           (!previous && *writers.enabled >= reader && writers.disabled && *writers.disabled < reader);
}

} // namespace

void Fallbacks::read(const Entry& fallback, const Use& use) {
    if (use.access != Access::Read) {
        context_.diagnostics.add(Code::BadValue, fallback.key, "'fallback' is only for uses under 'reads'",
                                 "remove it");
        return;
    }
    const PassId pass(context_.frame.passes.size() - 1);
    if (fallback.value.is_list() && fallback.value.size == 0) {
        fallbacks_.push_back({pass, use, {}});
    } else if (const auto match = context_.resource_names.resolve(fallback, context_.diagnostics); match.exact) {
        fallbacks_.push_back({pass, use, ResourceId(*match.index)});
        context_.frame.resources[fallbacks_.back().substitute].optional = true;
    } else if (match.index) {
        context_.invalid.resources.emplace(*match.index);
    }
}

void Fallbacks::resolve() {
    if (fallbacks_.empty()) {
        return;
    }
    const auto writers = first_writers(context_.frame);
    for (const Fallback& each : fallbacks_) {
        if (producer_is_disabled(writers[each.use.resource], each.pass, each.use.previous)) {
            replace(each);
        }
    }
}

void Fallbacks::replace(const Fallback& fallback) {
    const Use& wanted = fallback.use;
    context_.frame.resources[wanted.resource].optional = true;
    std::vector<Use>& uses = context_.frame.passes[fallback.pass].uses;
    for (Use& use : uses) {
        if (use.resource == wanted.resource && use.access == Access::Read &&
            use.location.line == wanted.location.line && use.location.column == wanted.location.column) {
            use = {.resource = fallback.substitute,
                   .state = use.state,
                   .location = use.location,
                   .stages = use.stages,
                   .overlap = use.overlap};
        }
    }
    std::erase_if(uses, [](const Use& use) { return !use.resource.valid(); });
}

} // namespace fgsim
