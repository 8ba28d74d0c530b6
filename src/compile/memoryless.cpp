#include <algorithm>

#include <fmt/format.h>

#include "compile/merging.hpp"
#include "compile/render_pass.hpp"
#include "graph/graph_algorithms.hpp"
#include "model/describe.hpp"

namespace fgsim::compiler {
namespace {

/// Two passes that use one memoryless resource, with no other user between them.
struct Tie {
    ResourceId resource;
    PassId earlier;
    PassId later;
};

std::vector<Tie> find_ties(const Job& job, const std::vector<PassId>& order) {
    std::vector<Tie> ties;
    IdVector<ResourceId, PassId> last_users(job.frame.resources.size());
    for (const PassId pass : order) {
        for (const ResolvedUse& use : job.analysis.uses[pass]) {
            const PassId earlier = std::exchange(last_users[use.resource], pass);
            if (job.frame.resources[use.resource].memoryless && earlier.valid() && earlier != pass) {
                ties.push_back({use.resource, earlier, pass});
            }
        }
    }
    return ties;
}

/// With each tie as a loop, what must run between two users falls into their strong component.
IdVector<PassId, PassId> find_leaders(const Job& job, const std::vector<PassId>& order, const std::vector<Tie>& ties) {
    std::vector<std::pair<PassId, Dependency>> edges;
    for (const PassId pass : order) {
        for (const Dependency& dependency : job.dependencies[pass]) {
            edges.emplace_back(pass, dependency);
        }
    }
    for (const Tie& tie : ties) {
        edges.push_back({tie.later, {tie.earlier}});
        edges.push_back({tie.earlier, {tie.later}});
    }
    const auto components = strong_components(Dependencies(job.frame.passes.size(), edges), &Dependency::pass);
    std::vector<PassId> firsts(components.size());
    IdVector<PassId, PassId> leaders(components.size());
    for (const PassId pass : order) {
        PassId& first = firsts[components[pass]];
        leaders[pass] = first = first.valid() ? first : pass;
    }
    return leaders;
}

Diagnostic explain_escape(const Frame& frame, const Tie& tie, const MergeRefusal& objection) {
    const Resource& resource = frame.resources[tie.resource];
    const auto named = [&frame](PassId pass) { return quote(frame.passes[pass].name); };
    const bool outsider = objection.pass != tie.earlier && objection.pass != tie.later;
    return {.message = fmt::format(
                "{} is memoryless, so {} and {} must be in one render pass{}, but {}", quote(resource.name),
                named(tie.earlier), named(tie.later),
                outsider ? fmt::format(", with {}, which must run between them", named(objection.pass)) : "",
                describe(frame, objection)),
            .location = frame.passes[objection.pass].location,
            .help = "remove 'memoryless', or change the passes so that they can be merged",
            .notes = {{"it is declared here", resource.location}},
            .passes = {objection.pass, tie.earlier, tie.later},
            .resources = {tie.resource}};
}

void check_groups(const Job& job, const Groups& groups, const std::vector<Tie>& ties,
                  const IdVector<PassId, PassId>& leaders, DiagnosticCollector& collector) {
    IdVector<PassId, std::uint32_t> places(leaders.size());
    for (const TaskId group : groups.ids()) {
        RenderPassDraft draft(job);
        const std::span<const PassId> passes = groups[group];
        for (std::uint32_t place = 0; place < passes.size(); ++place) {
            places[passes[place]] = place;
        }
        for (const PassId pass : passes.size() > 1 ? passes : std::span<const PassId>()) {
            if (const auto objection = draft.objection(pass)) {
                collector.report(Code::MemorylessEscape, [&] {
                    const auto spans = [&](const Tie& tie) {
                        return leaders[tie.later] == leaders[pass] && places[tie.later] >= places[pass];
                    };
                    return explain_escape(job.frame, *std::ranges::find_if(ties, spans), *objection);
                });
                break;
            }
            draft.add(pass);
        }
    }
}

} // namespace

Groups group_memoryless_users(const Job& job, DiagnosticCollector& collector) {
    const std::vector<PassId> order = declared_order(job.dependencies, job.running);
    const std::vector<Tie> ties =
        std::ranges::any_of(job.frame.resources, &Resource::memoryless) ? find_ties(job, order) : std::vector<Tie>();
    if (ties.empty()) {
        Groups alone;
        for (const PassId pass : order) {
            alone.push(pass);
            alone.close();
        }
        return alone;
    }
    const auto leaders = find_leaders(job, order, ties);
    Groups groups = groups_in_order(job, order, leaders);
    check_groups(job, groups, ties, leaders, collector);
    return groups;
}

} // namespace fgsim::compiler
