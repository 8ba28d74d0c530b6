#include "rhi/cell_walk.hpp"

#include <algorithm>
#include <deque>

#include <fmt/format.h>

namespace fgsim::rhi {
namespace {

using Kind = Event::Kind;

struct Part {
    ResourceId resource;
    SubresourceBox box;
    Event event;
};

/// The barriers and discards, in the timeline's order.
std::vector<Part> plan_parts(const Program& program, const Timeline& timeline) {
    std::vector<Part> parts;
    const auto add = [&](const auto& action, const Event& event) {
        parts.push_back({action.resource, *box_of(program.frame.resources[action.resource], action.range), event});
    };
    for (const CommandId id : timeline.order()) {
        if (const auto* barrier = program.as<Barrier>(id)) {
            add(*barrier,
                {.kind = Kind::Barrier, .previous = barrier->previous, .moment = {0, id}, .barrier = barrier});
        } else if (const auto* discard = program.as<Discard>(id)) {
            add(*discard, {.kind = Kind::Discard, .previous = discard->previous, .moment = {0, id}});
        }
    }
    return parts;
}

/// After a race or a broken split barrier, the state and the contents of a subresource are a guess.
void drop_consequences(std::vector<Finding>& findings) {
    const auto unsettles = [](const Finding& finding) {
        return finding.fault <= Fault::Race || code_of(finding) == Code::BadSplit;
    };
    const auto first = std::ranges::find_if(findings, unsettles);
    if (first != findings.end()) {
        const auto rests_on_guess = [](const Finding& finding) {
            return finding.fault > Fault::After && finding.fault != Fault::Hazard;
        };
        findings.erase(std::remove_if(first + 1, findings.end(), rests_on_guess), findings.end());
    }
}

class Replay {
public:
    Replay(const Program& program, const Evictions& evictions, Timeline& timeline, Findings& findings,
           BarrierWaste* waste)
        : program_(program), evictions_(evictions), timeline_(timeline), findings_(findings), waste_(waste) {}

    void run_cell(ResourceId id, const SubresourceBox& box, std::span<const Part* const> parts) {
        const DataFlow& flow = program_.analysis.flow;
        const CellId declared = flow.partition.cell_at(id, box);
        one_frame_.clear();
        for (const Part* part : parts) {
            one_frame_.push_back(part->event);
        }
        add_passes(flow.current[declared], false);
        add_passes(flow.previous[declared], true);
        std::ranges::sort(one_frame_, {}, [this](const Event& event) { return timeline_.rank(event.moment.command); });

        const Resource& resource = program_.frame.resources[id];
        const Subresource fresh(program_, timeline_, id,
                                is_external(resource) ? final_contents(flow.current[declared]) : FinalContents());
        for (std::uint32_t copy = 0; copy < (resource.history ? 2U : 1U); ++copy) {
            lay_out_life(id, copy);
            run_life(fresh, box);
        }
    }

private:
    void add_passes(std::span<const CellUse> uses, bool previous) {
        for (const CellUse& use : uses) {
            if (const CommandId run = program_.run_of(use.pass); run.valid()) {
                one_frame_.push_back({.previous = previous, .moment = {0, run}, .use = &use});
            }
        }
    }

    void lay_out_life(ResourceId id, std::uint32_t copy) {
        const bool history = program_.frame.resources[id].history;
        std::span<const Eviction> evictions = evictions_[id];
        life_.clear();
        for (std::uint32_t frame = 0; frame < replayed_frames; ++frame) {
            for (Event event : one_frame_) {
                event.moment.frame = frame;
                for (; !evictions.empty() && timeline_.is_listed_before(evictions.front().claim, event.moment);
                     evictions = evictions.subspan(1)) {
                    life_.push_back(
                        {.kind = Kind::Eviction, .moment = evictions.front().claim, .neighbor = evictions.front().by});
                }
                if (event.previous == (history && (frame + copy) % 2 == 1)) {
                    life_.push_back(event);
                }
            }
            life_.push_back({.kind = Kind::FrameEnd, .moment = {frame, {}}});
        }
    }

    void play(Subresource subresource) {
        seen_.clear();
        for (const Event& event : life_) {
            subresource.apply(event, seen_);
        }
    }

    void run_life(const Subresource& fresh, const SubresourceBox& box) {
        play(fresh);
        if (std::ranges::any_of(seen_.findings, [](const Finding& finding) { return finding.fault <= Fault::Race; })) {
            reorder_as_meant(fresh);
            play(fresh);
        }
        for (const auto& [earlier, later] : seen_.fenced) {
            timeline_.require(earlier, later);
        }
        drop_consequences(seen_.findings);
        for (Finding& finding : seen_.findings) {
            finding.boxes = {box};
            findings_.add(std::move(finding));
        }
        if (waste_ != nullptr && seen_.findings.empty()) {
            waste_->examine(fresh, life_);
        }
    }

    /// Lower is likelier to be meant first: what finds the state it expects, and a use before a change.
    static std::pair<int, PassId> likelihood(const Subresource& subresource, const Event& event) {
        if (event.kind == Kind::Pass) {
            return {subresource.suits(event) ? (event.use->writes ? 1 : 0) : 4, event.use->pass};
        }
        return {subresource.suits(event) ? 2 : (event.barrier->from == State::Undefined ? 3 : 5), {}};
    }

    /// Queues that race have no one order. The one that makes sense of the states tells which side lacks the wait, and
    /// keeps the race from also showing as a wrong state or wrong contents.
    void reorder_as_meant(Subresource subresource) {
        IdVector<QueueId, std::deque<Event>> lists(program_.device.queues.size());
        std::vector<Event> ordered;
        const auto take = [&](const Event& event) {
            ordered.push_back(event);
            subresource.apply(event, seen_);
        };
        for (const Event& event : life_) {
            if (event.kind != Kind::FrameEnd && event.kind != Kind::Eviction) {
                lists[program_.queue(event.moment.command)].push_back(event);
                continue;
            }
            while (std::deque<Event>* list = likeliest(lists, subresource)) {
                take(list->front());
                list->pop_front();
            }
            take(event);
        }
        life_ = std::move(ordered);
    }

    std::deque<Event>* likeliest(IdVector<QueueId, std::deque<Event>>& lists, const Subresource& subresource) const {
        std::deque<Event>* best = nullptr;
        for (std::deque<Event>& list : lists) {
            const auto blocks = [&](const std::deque<Event>& other) {
                return !other.empty() && timeline_.precedes(other.front().moment, list.front().moment);
            };
            if (!list.empty() && std::ranges::none_of(lists, blocks) &&
                (best == nullptr || likelihood(subresource, list.front()) < likelihood(subresource, best->front()))) {
                best = &list;
            }
        }
        return best;
    }

    const Program& program_;
    const Evictions& evictions_;
    Timeline& timeline_;
    Findings& findings_;
    BarrierWaste* waste_;
    std::vector<Event> one_frame_;
    std::vector<Event> life_;
    Observations seen_;
};

} // namespace

void replay_subresources(const Program& program, const Evictions& evictions, Timeline& timeline, Findings& findings,
                         BarrierWaste* waste, DiagnosticCollector& collector) {
    const std::vector<Part> parts = plan_parts(program, timeline);
    std::vector<std::pair<ResourceId, SubresourceBox>> boxes;
    boxes.reserve(parts.size() + program.analysis.uses.total());
    for (const Part& part : parts) {
        boxes.emplace_back(part.resource, part.box);
    }
    for (const PassId pass : program.analysis.uses.ids()) {
        for (const ResolvedUse& use : program.analysis.uses[pass]) {
            boxes.emplace_back(use.resource, use.box);
        }
    }
    const SubresourcePartition partition(program.frame, boxes);
    // Room for the barriers that the largest frame can need.
    constexpr std::size_t max_work = 6 * limits::subresource_uses;
    if (const std::size_t work = partition.work(boxes); work > max_work) {
        collector.report(Code::Limit, program.plan.location,
                         fmt::format("the commands touch {} distinct parts of resources in all", work),
                         fmt::format("the limit is {}; use fewer, larger ranges", max_work));
        return;
    }

    std::vector<std::pair<CellId, const Part*>> pairs;
    pairs.reserve(parts.size());
    for (const Part& part : parts) {
        partition.for_each(part.resource, part.box, [&](CellId cell) { pairs.emplace_back(cell, &part); });
    }
    const JaggedArray<CellId, const Part*> by_cell(partition.size(), pairs);
    Replay replay(program, evictions, timeline, findings, waste);
    for (const ResourceId id : program.frame.resources.ids()) {
        for (const CellId cell : partition.cells(id)) {
            replay.run_cell(id, partition.box(id, cell), by_cell[cell]);
        }
    }
}

} // namespace fgsim::rhi
