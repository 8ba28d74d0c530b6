// A memoryless resource exists only in tile memory, so all of its users must be in one render pass, together with any
// pass that must run between them.
//
// To find those groups, consecutive users are linked by edges in both directions, on top of the dependency graph. Each
// strongly connected component of the result is one group.
//
// Example: Opaque writes a memoryless Depth and Color, Decals modifies Color, and Particles tests against Depth and
// modifies Color. The link between Opaque and Particles closes a cycle through Decals, so all three form one group.

#include <algorithm>

#include <fmt/format.h>

#include "compile/tiles/pass_groups.hpp"
#include "compile/tiles/render_pass_draft.hpp"
#include "graph/graph_algorithms.hpp"
#include "model/describe.hpp"

namespace fgsim::compiler {
namespace {

/// Two passes that use one memoryless resource, with no other user between them.
struct MemorylessLink {
    ResourceId resource;
    PassId earlier;
    PassId later;
};

std::vector<MemorylessLink> find_links(const CompileContext& context, const std::vector<PassId>& order) {
    std::vector<MemorylessLink> links;
    IdVector<ResourceId, PassId> last_users(context.frame.resources.size());
    for (const PassId pass : order) {
        for (const ResolvedUse& use : context.analysis.uses[pass]) {
            const PassId earlier = std::exchange(last_users[use.resource], pass);
            if (context.frame.resources[use.resource].memoryless && earlier.valid() && earlier != pass) {
                links.push_back({use.resource, earlier, pass});
            }
        }
    }
    return links;
}

/// Maps each pass to the first pass of its strongly connected component.
IdVector<PassId, PassId> find_group_roots(const CompileContext& context, const std::vector<PassId>& order,
                                          const std::vector<MemorylessLink>& links) {
    std::vector<std::pair<PassId, Dependency>> edges;
    for (const PassId pass : order) {
        for (const Dependency& dependency : context.dependencies[pass]) {
            edges.emplace_back(pass, dependency);
        }
    }
    for (const MemorylessLink& link : links) {
        edges.push_back({link.later, {link.earlier}});
        edges.push_back({link.earlier, {link.later}});
    }
    const auto components = strong_components(Dependencies(context.frame.passes.size(), edges), &Dependency::pass);
    std::vector<PassId> firsts(components.size());
    IdVector<PassId, PassId> roots(components.size());
    for (const PassId pass : order) {
        PassId& first = firsts[components[pass]];
        roots[pass] = first = first.valid() ? first : pass;
    }
    return roots;
}

/// The error for two linked passes that `blocker` keeps out of one render pass.
Diagnostic explain_escape(const Frame& frame, const MemorylessLink& link, const MergeRefusal& blocker) {
    const Resource& resource = frame.resources[link.resource];
    const auto named = [&frame](PassId pass) { return quote(frame.passes[pass].name); };
    const bool is_between = blocker.pass != link.earlier && blocker.pass != link.later;
    return {.message = fmt::format(
                "{} is memoryless, so {} and {} must be in one render pass{}, but {}", quote(resource.name),
                named(link.earlier), named(link.later),
                is_between ? fmt::format(", with {}, which must run between them", named(blocker.pass)) : "",
                describe(frame, blocker)),
            .location = frame.passes[blocker.pass].location,
            .help = "remove 'memoryless', or change the passes so that they can be merged",
            .notes = {{"it is declared here", resource.location}},
            .passes = {blocker.pass, link.earlier, link.later},
            .resources = {link.resource}};
}

/// Reports the first pass of each group that cannot share a render pass with the passes before it.
void check_groups(const CompileContext& context, const PassGroups& groups, const std::vector<MemorylessLink>& links,
                  const IdVector<PassId, PassId>& roots, DiagnosticCollector& diagnostics) {
    IdVector<PassId, std::uint32_t> positions(roots.size());
    for (const TaskId group : groups.ids()) {
        RenderPassDraft draft(context);
        const std::span<const PassId> passes = groups[group];
        for (std::uint32_t position = 0; position < passes.size(); ++position) {
            positions[passes[position]] = position;
        }
        for (const PassId pass : passes.size() > 1 ? passes : std::span<const PassId>()) {
            if (const auto blocker = draft.merge_blocker(pass)) {
                diagnostics.report(Code::MemorylessEscape, [&] {
                    const auto spans = [&](const MemorylessLink& link) {
                        return roots[link.later] == roots[pass] && positions[link.later] >= positions[pass];
                    };
                    return explain_escape(context.frame, *std::ranges::find_if(links, spans), *blocker);
                });
                break;
            }
            draft.add(pass);
        }
    }
}

} // namespace

PassGroups group_memoryless_users(const CompileContext& context, DiagnosticCollector& diagnostics) {
    const std::vector<PassId> order = declared_order(context.dependencies, context.running);
    const std::vector<MemorylessLink> links = std::ranges::any_of(context.frame.resources, &Resource::memoryless)
                                                  ? find_links(context, order)
                                                  : std::vector<MemorylessLink>();
    if (links.empty()) {
        PassGroups single_passes;
        for (const PassId pass : order) {
            single_passes.push(pass);
            single_passes.close();
        }
        return single_passes;
    }
    const auto roots = find_group_roots(context, order, links);
    PassGroups groups = groups_in_order(context, order, roots);
    check_groups(context, groups, links, roots, diagnostics);
    return groups;
}

} // namespace fgsim::compiler
