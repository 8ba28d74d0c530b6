// A resource may derive its size or format from another resource, which may itself be derived or be declared later.
// This file evaluates those references in topological order, and finds cycles.
//
// Each resource has at most one reference, so a depth-first search follows a single chain. The search pushes resources
// on an explicit stack until it reaches one that needs no more work, and then derives each one as it pops it. For
// A -> B -> C, where C has a size of its own, it pushes A and B, and then derives B from C and A from B. If the chain
// reaches a resource that is on the stack, as in A -> B -> C -> B, the stack from that resource on is a cycle.

#include "io/frame/reference_chains.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "support/text.hpp"

namespace fgsim {

std::optional<OfReference> read_of_reference(const Fields& fields, std::string_view example,
                                             FrameReadContext& context) {
    const Entry* of = fields.require("of", example);
    if (of == nullptr) {
        return std::nullopt;
    }
    const auto match = context.resource_names.resolve(*of, context.diagnostics);
    return match.exact ? std::optional(OfReference{ResourceId(*match.index), &of->value}) : std::nullopt;
}

void ReferenceChains::resolve(std::string_view properties, std::string_view cycle_help, const Derive& derive) {
    std::vector<ResourceId> stack;
    for (ResourceId next : links_.ids()) {
        for (; links_[next].status == LinkStatus::Waiting; next = links_[next].reference.target) {
            links_[next].status = LinkStatus::OnStack;
            stack.push_back(next);
        }
        if (links_[next].status == LinkStatus::OnStack) {
            report_cycle({std::ranges::find(stack, next), stack.end()}, properties, cycle_help);
            context_.invalid.resources.insert(next);
        }
        for (; !stack.empty(); stack.pop_back()) {
            const ResourceId id = stack.back();
            const ReadDiagnostics::MessagePrefix prefix(context_.diagnostics, "resource",
                                                        context_.frame.resources[id].name);
            if (!derive(id, links_[id].reference)) {
                context_.invalid.resources.insert(id);
            }
            links_[id].status = LinkStatus::Done;
        }
    }
}

void ReferenceChains::report_cycle(std::span<const ResourceId> cycle, std::string_view properties,
                                   std::string_view help) {
    std::string names;
    for (const ResourceId id : cycle) {
        names += quote(context_.frame.resources[id].name) + " -> ";
    }
    names += quote(context_.frame.resources[cycle.front()].name);
    if (Diagnostic* added =
            context_.diagnostics.add(Code::Cycle, *links_[cycle.front()].reference.node,
                                     fmt::format("{} refer to each other: {}", properties, names), std::string(help))) {
        added->resources.assign(cycle.begin(), cycle.end());
    }
}

} // namespace fgsim
