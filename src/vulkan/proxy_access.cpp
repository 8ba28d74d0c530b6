#include "vulkan/proxy_access.hpp"

#include <algorithm>
#include <tuple>

namespace fgsim::vulkan {

std::vector<ProxyAccess> accesses_of(const ReplayContext& context, ProxyResources& proxies, PassId pass,
                                     std::uint32_t frame) {
    const DataFlow& flow = context.analysis.flow;
    std::set<std::tuple<ResourceId, bool, CellId>> cells;
    for (const ResolvedUse& use : context.analysis.uses[pass]) {
        flow.partition.for_each(use.resource, use.box,
                                [&](CellId cell) { cells.emplace(use.resource, use.previous, cell); });
    }

    using GroupKey = std::tuple<ResourceId, bool, State, bool, bool, bool, StateSet, std::uint32_t>;
    std::map<GroupKey, std::vector<SubresourceBox>> groups;
    for (const auto& [id, previous, cell] : cells) {
        const CellUse& use =
            *std::ranges::lower_bound((previous ? flow.previous : flow.current)[cell], pass, {}, &CellUse::pass);
        ProxyResource& proxy = proxies.in_frame(id, frame, previous);
        // Go by subresource, because the plan's barriers can leave parts of one cell in different states.
        for_each_subresource(
            flow.partition.box(id, cell),
            [&, id = id, previous = previous](std::uint32_t plane, std::uint32_t mip, std::uint32_t layer) {
                proxy.at(plane, mip, layer).used_since_barrier = true;
                const StateSet current = proxy.at(plane, mip, layer).state;
                for (const State state : use.states) {
                    groups[{id, previous, state, use.needs_contents, use.writes, use.clears,
                            current.includes(state) ? current : state, plane}]
                        .push_back({{mip, mip}, {layer, layer}, {plane, plane}});
                }
            });
    }

    std::vector<ProxyAccess> accesses;
    for (auto& [key, boxes] : groups) {
        const auto& [id, previous, state, reads, writes, clears, current_state, plane] = key;
        coalesce(boxes);
        for (const SubresourceBox& box : boxes) {
            accesses.push_back({id, &proxies.in_frame(id, frame, previous), previous, box, state, reads, writes, clears,
                                current_state});
        }
    }
    return accesses;
}

} // namespace fgsim::vulkan
