// Feeds each part of each resource, with the commands that access it, to the tracker in subresource.hpp.
//
// Tracking every mip, layer and plane would be slow for large arrays. So each resource is cut along the edges of all
// the ranges that passes, barriers and discards name. Each piece is a cell: a box of subresources that every command
// covers either whole or not at all. Cells are independent, apart from evictions, which aliasing.cpp has already
// computed. So the walk takes one cell at a time:
//
//   1. It collects the passes, barriers and discards that cover the cell, and sorts them in topological order.
//   2. It repeats them for each simulated frame, and adds the evictions and an event for the end of each frame.
//   3. It applies these events to a new `Subresource`, which reports the faults.
//   4. If there was a race, it reorders the events as the author probably intended, and repeats step 3.
//
// Example: texture T has three mips, and the plan is
//
//   b1: barrier T from undefined to storage
//   A:  pass that writes all of T
//   b2: barrier on mip 0 of T from storage to srv_compute
//   B:  pass that reads mips 0 to 1 of T
//
// T has three cells. Mip 0 gets the events b1, A, b2, B, and is valid. Mip 1 gets b1, A, B, and B finds it in the wrong
// state. Mip 2 gets b1, A. If several cells have the same fault at the same commands, `Findings` merges them.

#include "rhi/cell_walk.hpp"

#include <algorithm>
#include <deque>

#include <fmt/format.h>

namespace fgsim::rhi {
namespace {

/// A barrier or a discard, and the subresources that it covers.
struct RangedEvent {
    ResourceId resource;
    SubresourceBox box;
    CellEvent event;
};

/// Returns them in topological order.
std::vector<RangedEvent> barriers_and_discards(const IndexedPlan& indexed, const HappensBefore& happens_before) {
    std::vector<RangedEvent> ranged_events;
    const auto add = [&](const auto& action, const CellEvent& event) {
        ranged_events.push_back(
            {action.resource, *box_of(indexed.frame.resources[action.resource], action.range), event});
    };
    for (const CommandId id : happens_before.topological_order()) {
        if (const auto* barrier = indexed.as<Barrier>(id)) {
            add(*barrier, {.kind = CellEventKind::Barrier,
                           .previous = barrier->previous,
                           .instance = {0, id},
                           .barrier = barrier});
        } else if (const auto* discard = indexed.as<Discard>(id)) {
            add(*discard, {.kind = CellEventKind::Discard, .previous = discard->previous, .instance = {0, id}});
        }
    }
    return ranged_events;
}

/// After a race or a broken split barrier, the tracked state and contents are a guess, so later findings that depend on
/// them are dropped.
void drop_consequences(std::vector<Finding>& findings) {
    const auto makes_state_unknown = [](const Finding& finding) {
        return is_subresource_race(finding.fault) || code_of(finding) == Code::BadSplit;
    };
    const auto first = std::ranges::find_if(findings, makes_state_unknown);
    if (first != findings.end()) {
        const auto is_unreliable = [](const Finding& finding) { return depends_on_tracked_state(finding.fault); };
        findings.erase(std::remove_if(first + 1, findings.end(), is_unreliable), findings.end());
    }
}

/// Builds the list of events of one cell at a time, and applies it to a `Subresource`.
class CellWalker {
public:
    CellWalker(const IndexedPlan& indexed, const Evictions& evictions, HappensBefore& happens_before,
               Findings& findings, RedundantBarrierFinder* redundancy)
        : indexed_(indexed), evictions_(evictions), happens_before_(happens_before), findings_(findings),
          redundancy_(redundancy) {}

    void walk_cell(ResourceId id, const SubresourceBox& box, std::span<const RangedEvent* const> ranged_events) {
        const DataFlow& flow = indexed_.analysis.flow;
        const CellId declared = flow.partition.cell_at(id, box);
        frame_events_.clear();
        for (const RangedEvent* ranged : ranged_events) {
            frame_events_.push_back(ranged->event);
        }
        add_pass_events(flow.current[declared], false);
        add_pass_events(flow.previous[declared], true);
        std::ranges::sort(frame_events_, {},
                          [this](const CellEvent& event) { return happens_before_.rank(event.instance.command); });

        const Resource& resource = indexed_.frame.resources[id];
        const Subresource initial(indexed_, happens_before_, id,
                                  is_external(resource) ? final_contents(flow.current[declared]) : FinalContents());
        for (std::uint32_t copy = 0; copy < (resource.history ? 2U : 1U); ++copy) {
            unroll_frames(id, copy);
            check_events(initial, box);
        }
    }

private:
    void add_pass_events(std::span<const CellUse> uses, bool previous) {
        for (const CellUse& use : uses) {
            if (const CommandId run = indexed_.run_of(use.pass); run.valid()) {
                frame_events_.push_back({.previous = previous, .instance = {0, run}, .use = &use});
            }
        }
    }

    /// Fills `events_` for one copy of the cell: repeats the frame's events for each simulated frame, and merges in the
    /// evictions. The two copies of a history resource swap roles every frame.
    void unroll_frames(ResourceId id, std::uint32_t copy) {
        const bool history = indexed_.frame.resources[id].history;
        std::span<const Eviction> evictions = evictions_[id];
        events_.clear();
        for (std::uint32_t frame = 0; frame < simulated_frames; ++frame) {
            for (CellEvent event : frame_events_) {
                event.instance.frame = frame;
                for (; !evictions.empty() && happens_before_.sorts_before(evictions.front().claim, event.instance);
                     evictions = evictions.subspan(1)) {
                    events_.push_back({.kind = CellEventKind::Eviction,
                                       .instance = evictions.front().claim,
                                       .neighbor = evictions.front().by});
                }
                if (event.previous == (history && (frame + copy) % 2 == 1)) {
                    events_.push_back(event);
                }
            }
            events_.push_back({.kind = CellEventKind::FrameEnd, .instance = {frame, {}}});
        }
    }

    void apply_events(Subresource subresource) {
        observed_.clear();
        for (const CellEvent& event : events_) {
            subresource.apply(event, observed_);
        }
    }

    void check_events(const Subresource& initial, const SubresourceBox& box) {
        apply_events(initial);
        if (std::ranges::any_of(observed_.findings,
                                [](const Finding& finding) { return is_subresource_race(finding.fault); })) {
            reorder_as_intended(initial);
            apply_events(initial);
        }
        for (const auto& [earlier, later] : observed_.fenced) {
            happens_before_.require_fence(earlier, later);
        }
        drop_consequences(observed_.findings);
        for (Finding& finding : observed_.findings) {
            finding.boxes = {box};
            findings_.add(std::move(finding));
        }
        if (redundancy_ != nullptr && observed_.findings.empty()) {
            redundancy_->examine(initial, events_);
        }
    }

    /// Ranks an event as a candidate to run next; lower comes first. Events that find the state and contents that they
    /// expect come before those that do not, and among them reads come before writes, and writes before barriers.
    static std::pair<int, PassId> priority(const Subresource& subresource, const CellEvent& event) {
        if (event.kind == CellEventKind::Pass) {
            return {subresource.suits(event) ? (event.use->writes ? 1 : 0) : 4, event.use->pass};
        }
        return {subresource.suits(event) ? 2 : (event.barrier->from == State::Undefined ? 3 : 5), {}};
    }

    /// Racing queues can run in several orders, and the topological order is an arbitrary one. This greedily picks the
    /// order that best fits the states and contents. That order shows which queue lacks the wait, and keeps the race
    /// from also being reported as a wrong state or wrong contents.
    void reorder_as_intended(Subresource subresource) {
        IdVector<QueueId, std::deque<CellEvent>> lists(indexed_.device.queues.size());
        std::vector<CellEvent> ordered;
        const auto take = [&](const CellEvent& event) {
            ordered.push_back(event);
            subresource.apply(event, observed_);
        };
        for (const CellEvent& event : events_) {
            if (event.kind != CellEventKind::FrameEnd && event.kind != CellEventKind::Eviction) {
                lists[indexed_.queue(event.instance.command)].push_back(event);
                continue;
            }
            while (std::deque<CellEvent>* list = next_queue(lists, subresource)) {
                take(list->front());
                list->pop_front();
            }
            take(event);
        }
        events_ = std::move(ordered);
    }

    /// Of the queues whose first event need not follow another queue's, returns the one with the lowest `priority`
    /// value. Returns null when all are empty.
    std::deque<CellEvent>* next_queue(IdVector<QueueId, std::deque<CellEvent>>& lists,
                                      const Subresource& subresource) const {
        std::deque<CellEvent>* best = nullptr;
        for (std::deque<CellEvent>& list : lists) {
            const auto blocks = [&](const std::deque<CellEvent>& other) {
                return !other.empty() && happens_before_.precedes(other.front().instance, list.front().instance);
            };
            if (!list.empty() && std::ranges::none_of(lists, blocks) &&
                (best == nullptr || priority(subresource, list.front()) < priority(subresource, best->front()))) {
                best = &list;
            }
        }
        return best;
    }

    const IndexedPlan& indexed_;
    const Evictions& evictions_;
    HappensBefore& happens_before_;
    Findings& findings_;
    RedundantBarrierFinder* redundancy_;
    std::vector<CellEvent> frame_events_;
    std::vector<CellEvent> events_;
    CellObservations observed_;
};

} // namespace

void walk_cells(const IndexedPlan& indexed, const Evictions& evictions, HappensBefore& happens_before,
                Findings& findings, RedundantBarrierFinder* redundancy, DiagnosticCollector& collector) {
    const std::vector<RangedEvent> ranged_events = barriers_and_discards(indexed, happens_before);
    std::vector<std::pair<ResourceId, SubresourceBox>> boxes;
    boxes.reserve(ranged_events.size() + indexed.analysis.uses.total());
    for (const RangedEvent& ranged : ranged_events) {
        boxes.emplace_back(ranged.resource, ranged.box);
    }
    for (const PassId pass : indexed.analysis.uses.ids()) {
        for (const ResolvedUse& use : indexed.analysis.uses[pass]) {
            boxes.emplace_back(use.resource, use.box);
        }
    }
    const SubresourcePartition partition(indexed.frame, boxes);
    // The factor leaves room for the barriers that the largest allowed frame can need.
    constexpr std::size_t max_work = 6 * limits::subresource_uses;
    if (const std::size_t work = partition.work(boxes); work > max_work) {
        collector.report(Code::Limit, indexed.plan.location,
                         fmt::format("the commands touch {} distinct parts of resources in all", work),
                         fmt::format("the limit is {}; use fewer, larger ranges", max_work));
        return;
    }

    std::vector<std::pair<CellId, const RangedEvent*>> pairs;
    pairs.reserve(ranged_events.size());
    for (const RangedEvent& ranged : ranged_events) {
        partition.for_each(ranged.resource, ranged.box, [&](CellId cell) { pairs.emplace_back(cell, &ranged); });
    }
    const JaggedArray<CellId, const RangedEvent*> by_cell(partition.size(), pairs);
    CellWalker walker(indexed, evictions, happens_before, findings, redundancy);
    for (const ResourceId id : indexed.frame.resources.ids()) {
        for (const CellId cell : partition.cells(id)) {
            walker.walk_cell(id, partition.box(id, cell), by_cell[cell]);
        }
    }
}

} // namespace fgsim::rhi
