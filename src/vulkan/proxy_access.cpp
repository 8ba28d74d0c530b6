#include "vulkan/proxy_access.hpp"

#include <algorithm>
#include <tuple>

namespace fgsim::vulkan {

std::vector<Touch> touches_of(const Stage& stage, StandIns& stand_ins, PassId pass, std::uint32_t frame) {
    const DataFlow& flow = stage.analysis.flow;
    std::set<std::tuple<ResourceId, bool, CellId>> cells;
    for (const ResolvedUse& use : stage.analysis.uses[pass]) {
        flow.partition.for_each(use.resource, use.box,
                                [&](CellId cell) { cells.emplace(use.resource, use.previous, cell); });
    }

    using Kind = std::tuple<ResourceId, bool, State, bool, bool, bool, StateSet, std::uint32_t>;
    std::map<Kind, std::vector<SubresourceBox>> alike;
    for (const auto& [id, previous, cell] : cells) {
        const CellUse& use =
            *std::ranges::lower_bound((previous ? flow.previous : flow.current)[cell], pass, {}, &CellUse::pass);
        StandIn& stand_in = stand_ins.in_frame(id, frame, previous);
        // A plan's barriers can cut finer than the frame's uses do.
        for_each_subresource(
            flow.partition.box(id, cell),
            [&, id = id, previous = previous](std::uint32_t plane, std::uint32_t mip, std::uint32_t layer) {
                stand_in.at(plane, mip, layer).used_since_barrier = true;
                const StateSet current = stand_in.at(plane, mip, layer).state;
                for (const State state : use.states) {
                    alike[{id, previous, state, use.needs_contents, use.writes, use.clears,
                           current.includes(state) ? current : state, plane}]
                        .push_back({{mip, mip}, {layer, layer}, {plane, plane}});
                }
            });
    }

    std::vector<Touch> touches;
    for (auto& [kind, boxes] : alike) {
        const auto& [id, previous, state, reads, writes, clears, found, plane] = kind;
        coalesce(boxes);
        for (const SubresourceBox& box : boxes) {
            touches.push_back(
                {id, &stand_ins.in_frame(id, frame, previous), previous, box, state, reads, writes, clears, found});
        }
    }
    return touches;
}

} // namespace fgsim::vulkan
