#include "compile/transitions.hpp"

#include <algorithm>

#include "compile/phases.hpp"
#include "model/queues.hpp"
#include "model/states.hpp"

namespace fgsim::compiler {
namespace {

using Kind = Spot::Kind;

/// Whether the visits that can run first all run on one queue: a write, or else every read up to the next write.
template <class Iterator>
bool lead_on_one_queue(const Iterator& first, const Iterator& end) {
    const auto other =
        std::find_if(first, end, [&](const Visit& visit) { return visit.writes || visit.queue != first->queue; });
    return other == end || other->writes;
}
bool starts_on_one_queue(const Phase& phase) {
    return lead_on_one_queue(phase.visits.begin(), phase.visits.end());
}
bool ends_on_one_queue(const Phase& phase) {
    return lead_on_one_queue(phase.visits.rbegin(), phase.visits.rend());
}

Spot spot_after(const Phase& phase, QueueId queue) {
    if (phase.visits.empty()) {
        return {Position(0), Kind::FrameStart, queue};
    }
    const Visit& last = phase.visits.back();
    return {last.position, last.queue == queue && ends_on_one_queue(phase) ? Kind::After : Kind::AloneAfter, queue};
}

Spot spot_before(const Phase& phase, QueueId queue) {
    if (phase.visits.empty()) {
        return {Position(), Kind::FrameEnd, queue};
    }
    const Visit& first = phase.visits.front();
    return {first.position, first.queue == queue && starts_on_one_queue(phase) ? Kind::Before : Kind::AloneBefore,
            queue};
}

class TransitionFinder {
public:
    TransitionFinder(const Job& job, const Tasks& tasks, const Schedule& schedule)
        : job_(job), flow_(job.analysis.flow), current_(job, tasks, schedule), last_frames_(job, tasks, schedule),
          main_(main_queue(job.device)) {}

    Transitions run() {
        result_.barriers.reserve(flow_.current.total());
        result_.touches.reserve(2 * flow_.current.total());
        for (const ResourceId id : job_.frame.resources.ids()) {
            resource_ = id;
            const Resource& resource = job_.frame.resources[id];
            exclusive_ = resource.sharing == Sharing::Exclusive;
            const StateSet hand_over = resource.history ? history_state() : State::Undefined;
            if (hand_over != State::Undefined) {
                result_.history_states.emplace_back(id, hand_over);
            }
            for (const CellId cell : flow_.partition.cells(id)) {
                cell_ = cell;
                resource.history ? follow_history(hand_over) : follow(initial_state(resource), final_state(resource));
                result_.touches.close();
            }
        }
        return std::move(result_);
    }

private:
    /// One state for the whole resource, as a plan can name only one: the reads on both sides of the frame's end.
    StateSet history_state() {
        StateSet needed;
        StateSet left;
        for (const CellId cell : flow_.partition.cells(resource_)) {
            const auto reads = last_frames_.find(resource_, flow_.previous[cell], State::Undefined, State::Undefined);
            if (reads.size() > 2) {
                needed = are_compatible(needed | reads[1].entry) ? needed | reads[1].entry : needed;
                const auto writes = current_.find(resource_, flow_.current[cell], State::Undefined, State::Undefined);
                left |= read_only_states.includes(writes[writes.size() - 2].exit) ? writes[writes.size() - 2].exit
                                                                                  : StateSet();
            }
        }
        if (needed.empty()) {
            return State::Undefined;
        }
        return are_compatible(needed | left) && !exclusive_ ? needed | left : needed;
    }

    /// The queue that holds an exclusive resource at the frame's edge: that of the phase next to it, if it can.
    QueueId edge_owner(const Phase& neighbor, StateSet state) const {
        const bool able = !neighbor.visits.empty() && (neighbor.entry == state || can(neighbor.owner, state, state));
        return able ? neighbor.owner : main_;
    }

    void follow(StateSet arrival, StateSet departure) {
        const std::span<Phase> phases = current_.find(resource_, flow_.current[cell_], arrival, departure);
        phases.front().owner = edge_owner(phases[1], arrival);
        const bool read_next_frame =
            arrival == departure && phases.size() > 2 && phases[1].visits.front().needs_contents;
        phases.back().owner = read_next_frame ? phases.front().owner : edge_owner(phases[phases.size() - 2], departure);
        walk(phases, false);
    }

    void follow_history(StateSet hand_over) {
        const std::span<Phase> reads = last_frames_.find(resource_, flow_.previous[cell_], hand_over, State::Undefined);
        const std::span<Phase> writes = current_.find(resource_, flow_.current[cell_], State::Undefined,
                                                      reads.size() > 2 ? hand_over : State::Undefined);
        writes.back().owner = reads.front().owner = edge_owner(reads[1], hand_over);
        const StateSet written = writes[writes.size() - 2].exit;
        const auto served = [&](const Visit& visit) { return written.includes(visit.entry); };
        const bool changes_hands = exclusive_ && writes[writes.size() - 2].owner != reads[1].owner;
        if (!changes_hands && reads.size() == 3 && reads[1].entry == hand_over && written != hand_over &&
            std::ranges::all_of(reads[1].visits, served)) {
            // Either state serves the next frame's reads, and no barrier has to name it.
            writes.back().entry = State::Undefined;
        } else if ((reads.size() > 2 ? reads[reads.size() - 2].exit : written) == hand_over &&
                   writes[1].entry == hand_over) {
            // The copy always comes back in the state that its first write needs.
            writes.front().exit = hand_over;
        }
        walk(writes, false);
        walk(reads, true);
    }

    void walk(std::span<const Phase> phases, bool previous) {
        previous_ = previous;
        for (std::size_t index = 1; index < phases.size(); ++index) {
            if (phases[index].entry != State::Undefined) {
                connect(phases[index - 1], phases[index]);
            }
            for (const Visit& visit : phases[index].visits) {
                result_.touches.push({.spot = {visit.position, Kind::Inside, visit.queue},
                                      .writes = visit.writes,
                                      .starts_writing = visit.uses.front()->writes,
                                      .ends_writing = visit.uses.back()->changes_contents(),
                                      .previous = previous,
                                      .entry = phases[index].entry,
                                      .exit = phases[index].exit,
                                      .first_pass = visit.first_pass(),
                                      .last_pass = visit.last_pass()});
                if (visit.sealed) {
                    add_barriers_inside(visit);
                }
            }
        }
    }

    bool can(QueueId queue, StateSet from, StateSet to) const {
        return can_transition(job_, resource_, queue, from, to);
    }

    void connect(const Phase& earlier, const Phase& later) {
        CellBarrier barrier{.cell = cell_,
                            .previous = previous_,
                            .from = earlier.exit,
                            .to = later.entry,
                            .reason = {CommandCause::Transition, resource_}};
        if (!earlier.visits.empty()) {
            barrier.after = earlier.visits.back().position;
            barrier.reason.earlier = earlier.visits.back().last_pass();
        }
        bool keeps_contents = earlier.exit != State::Undefined;
        if (later.visits.empty()) {
            barrier.reason.why = CommandCause::EndOfFrame;
        } else {
            const Visit& first = later.visits.front();
            barrier.before = first.position;
            barrier.reason.later = first.first_pass();
            keeps_contents = keeps_contents && first.needs_contents;
        }
        if (exclusive_ && keeps_contents && earlier.owner != later.owner) {
            hand_over(barrier, earlier, later);
            return;
        }
        if (barrier.from == barrier.to) {
            return;
        }
        if (!keeps_contents && !later.visits.empty() && !can(later.visits.front().queue, barrier.from, barrier.to)) {
            barrier.from = State::Undefined;
        }
        if (barrier.from == State::Undefined && !later.visits.empty()) {
            const CellUse& use = *later.visits.front().uses.front();
            barrier.reason.why = CommandCause::FirstUse;
            barrier.leaves_uninitialized = earlier.visits.empty() && !use.clears && use.states != State::CopyDst;
        }
        add(barrier, choose_spot(barrier, earlier, later));
    }

    Spot choose_spot(const CellBarrier& barrier, const Phase& earlier, const Phase& later) const {
        const auto able = [&](const Visit& visit) { return can(visit.queue, barrier.from, barrier.to); };
        if (!later.visits.empty() && able(later.visits.front()) && starts_on_one_queue(later)) {
            return spot_before(later, later.visits.front().queue);
        }
        // As early as can be, so that the other queues start soon.
        if (!earlier.visits.empty() && able(earlier.visits.back())) {
            return spot_after(earlier, earlier.visits.back().queue);
        }
        const auto reader = std::ranges::find_if(later.visits, able);
        const QueueId queue = reader == later.visits.end() || exclusive_ ? main_ : reader->queue;
        // A claim must not come early, as it would lengthen the lifetime.
        const bool at_start = earlier.visits.empty() && !later.visits.empty() && !job_.takes_heap_memory(resource_);
        return at_start ? spot_after(earlier, queue) : spot_before(later, queue);
    }

    /// Both halves name the same states, so both queues must support them; a plain barrier does the rest.
    void hand_over(CellBarrier barrier, const Phase& earlier, const Phase& later) {
        const StateSet from = barrier.from;
        const StateSet to = barrier.to;
        const auto both_can = [&](StateSet first, StateSet second) {
            return can(earlier.owner, first, second) && can(later.owner, first, second);
        };
        StateSet sent = from;
        StateSet received = to;
        if (!both_can(from, to)) {
            sent = received = both_can(to, to) ? to : (both_can(from, from) ? from : State::Common);
        }
        barrier.reason.why = CommandCause::Ownership;
        const auto hop = [&](StateSet before, StateSet after, const Spot& spot, QueueId release, QueueId acquire) {
            ++barrier.hop;
            if (before != after || release.valid() || acquire.valid()) {
                barrier.from = before;
                barrier.to = after;
                barrier.release = release;
                barrier.acquire = acquire;
                add(barrier, spot);
            }
        };
        hop(from, sent, spot_after(earlier, earlier.owner), {}, {});
        hop(sent, received, spot_after(earlier, earlier.owner), later.owner, {});
        hop(sent, received, spot_before(later, later.owner), {}, earlier.owner);
        hop(received, to, spot_before(later, later.owner), {}, {});
    }

    void add(CellBarrier barrier, const Spot& spot) {
        barrier.spot = spot;
        result_.barriers.push_back(barrier);
        result_.touches.push(
            {.spot = spot,
             .is_barrier = true,
             .writes = true,
             .previous = previous_,
             .first_pass = barrier.reason.later,
             .last_pass = barrier.reason.earlier.valid() ? barrier.reason.earlier : barrier.reason.later});
    }

    void add_barriers_inside(const Visit& visit) {
        for (std::size_t index = 1; index < visit.uses.size(); ++index) {
            const CellUse& earlier = *visit.uses[index - 1];
            const CellUse& later = *visit.uses[index];
            if (!are_compatible(earlier.states | later.states)) {
                result_.barriers.push_back({.spot = {visit.position, Kind::Inside, visit.queue},
                                            .cell = cell_,
                                            .from = state_within(visit.uses, index - 1),
                                            .to = state_within(visit.uses, index),
                                            .reason = {CommandCause::Transition, resource_, earlier.pass, later.pass}});
            }
        }
    }

    const Job& job_;
    const DataFlow& flow_;
    PhaseFinder current_;
    PhaseFinder last_frames_;
    QueueId main_;
    ResourceId resource_;
    CellId cell_;
    bool exclusive_ = false;
    bool previous_ = false;
    Transitions result_;
};

} // namespace

std::vector<Spot> Transitions::spots_alone() const {
    std::vector<Spot> spots;
    for (const CellBarrier& barrier : barriers) {
        if (barrier.spot.is_alone()) {
            spots.push_back(barrier.spot);
        }
    }
    return spots;
}

Transitions find_transitions(const Job& job, const Tasks& tasks, const Schedule& schedule) {
    return TransitionFinder(job, tasks, schedule).run();
}

} // namespace fgsim::compiler
