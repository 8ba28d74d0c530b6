#include <algorithm>

#include "model/resources.hpp"
#include "model/states.hpp"
#include "reference/rules.hpp"

namespace fgsim::reference {
namespace {

Bytes alignment_of(const Case& test, ResourceId id) {
    const Resource& resource = test.frame.resources[id];
    return resource.alignment.value_or(resource.samples > 1 ? test.device.memory.multisample_alignment
                                                            : test.device.memory.alignment);
}

Bytes end_of(const Case& test, ResourceId id) {
    const Placement& place = test.plan.resources[id];
    return place.offset +
           place.bytes.value_or(round_up(resource_bytes(test.frame.resources[id]), alignment_of(test, id)));
}

void check_placements(Case& test) {
    for (const ResourceId id : test.plan.resources.ids()) {
        const Placement& place = test.plan.resources[id];
        if (place.heap.valid()) {
            test.require(is_transient(test.frame.resources[id]) && place.offset % alignment_of(test, id) == 0 &&
                             end_of(test, id) <= test.plan.heaps[place.heap].bytes,
                         Code::BadPlacement);
        }
    }
}

struct RenderArea {
    Extent size;
    std::uint32_t samples = 1;
    bool operator==(const RenderArea&) const = default;
};

/// What all the attachments cover. Nothing for a pass that has none.
std::optional<RenderArea> render_area(const Case& test, PassId pass) {
    std::optional<RenderArea> area;
    for (const auto& [target, touch] : test.meaning.touches[pass]) {
        if (touch.states.intersects(attachment_states)) {
            const Resource& resource = test.frame.resources[target.subresource.resource];
            const Extent size = mip_extent(resource.size, target.subresource.mip);
            const Extent limit = area ? area->size : size;
            area = {{std::min(size.width, limit.width), std::min(size.height, limit.height), 1}, resource.samples};
        }
    }
    return area;
}

bool fits_in_render_pass(const Command& command) {
    if (const auto* barrier = std::get_if<Barrier>(&command.action)) {
        return attachment_states.includes(barrier->to) &&
               (attachment_states.includes(barrier->from) || barrier->from == State::Undefined);
    }
    return std::holds_alternative<Discard>(command.action);
}

/// A pass with no attachment fits any render area.
void check_merges(Case& test, const std::vector<Command>& commands) {
    bool open = false;
    std::optional<RenderArea> area;
    for (const Command& command : commands) {
        const auto* run = std::get_if<RunPass>(&command.action);
        if (run == nullptr) {
            open = open && fits_in_render_pass(command);
            continue;
        }
        const bool raster = test.frame.passes[run->pass].type == PassType::Raster;
        const std::optional<RenderArea> own = render_area(test, run->pass);
        test.require(!run->merge || (open && raster && (!own || !area || own == area)), Code::BadMerge);
        area = own || !run->merge ? own : area;
        open = raster;
    }
}

void check_support(Case& test, QueueKind kind, const Command& command) {
    StateSet needed;
    if (const auto* run = std::get_if<RunPass>(&command.action)) {
        test.require(kind >= queue_kind_for(test.frame.passes[run->pass].type), Code::IllegalQueue);
        for (const auto& [target, touch] : test.meaning.touches[run->pass]) {
            needed |= touch.states;
        }
    } else if (const auto* barrier = std::get_if<Barrier>(&command.action)) {
        needed |= barrier->acquire.valid() ? StateSet() : barrier->from;
        needed |= barrier->release.valid() ? StateSet() : barrier->to;
    }
    test.require(allowed_states(kind).includes(needed), Code::IllegalQueue);
}

void check_signals_rise(Case& test, const std::vector<Command>& commands) {
    std::optional<std::uint64_t> last;
    for (const Command& command : commands) {
        if (const auto* signal = std::get_if<Signal>(&command.action)) {
            test.require(!last || signal->value > *last, Code::BadValue);
            last = signal->value;
        }
    }
}

void check_passes_run_once(Case& test) {
    std::set<PassId> seen;
    for (const std::vector<Command>& commands : test.plan.queues) {
        for (const Command& command : commands) {
            if (const auto* run = std::get_if<RunPass>(&command.action)) {
                test.require(seen.insert(run->pass).second, Code::DuplicatePass);
            }
        }
    }
    test.require(std::ranges::includes(seen, test.meaning.live), Code::MissingPass);
}

} // namespace

bool share_memory(const Case& test, ResourceId left, ResourceId right) {
    const auto& places = test.plan.resources;
    return left != right && places.has(left) && places.has(right) && places[left].heap.valid() &&
           places[left].heap == places[right].heap && places[left].offset < end_of(test, right) &&
           places[right].offset < end_of(test, left);
}

void check_lists(Case& test) {
    check_placements(test);
    check_passes_run_once(test);
    for (const QueueId queue : test.plan.queues.ids()) {
        check_merges(test, test.plan.queues[queue]);
        check_signals_rise(test, test.plan.queues[queue]);
        for (const Command& command : test.plan.queues[queue]) {
            check_support(test, test.device.queues[queue].kind, command);
        }
    }
}

} // namespace fgsim::reference
