#include "compile/phases.hpp"

#include <algorithm>

#include "model/states.hpp"

namespace fgsim::compiler {
namespace {

bool stays_common(const Job& job, ResourceId resource, QueueId queue) {
    return job.device.rules.common_on_copy_queue && job.device.queues[queue].kind == QueueKind::Copy &&
           job.frame.resources[resource].format;
}

} // namespace

bool can_transition(const Job& job, ResourceId resource, QueueId queue, StateSet from, StateSet to) {
    if (stays_common(job, resource, queue)) {
        return from == State::Common && to == State::Common;
    }
    return job.device.queues[queue].kind >= queue_kind_for(from | to);
}

StateSet state_within(std::span<const CellUse* const> uses, std::size_t index) {
    StateSet state = uses[index]->states;
    for (std::size_t later = index + 1; later < uses.size() && read_only_states.includes(state | uses[later]->states);
         ++later) {
        state |= uses[later]->states;
    }
    for (; index > 0 && read_only_states.includes(state | uses[index - 1]->states); --index) {
        state |= uses[index - 1]->states;
    }
    return state;
}

PhaseFinder::PhaseFinder(const Job& job, const Tasks& tasks, const Schedule& schedule)
    : job_(job), schedule_(schedule), places_(job.frame.passes.size()) {
    for (std::size_t position = 0; position < schedule.order.size(); ++position) {
        std::uint32_t place = 0;
        for (const PassId pass : tasks.passes[schedule.order[position]]) {
            places_[pass] = {Position(position), place++};
        }
    }
}

void PhaseFinder::collect_visits(std::span<const CellUse> uses) {
    sorted_.clear();
    for (const CellUse& use : uses) {
        if (places_[use.pass].first.valid()) {
            sorted_.push_back(&use);
        }
    }
    std::ranges::sort(sorted_, {}, [this](const CellUse* use) { return places_[use->pass]; });

    visits_.clear();
    for (auto first = sorted_.begin(); first != sorted_.end();) {
        const Position position = places_[(*first)->pass].first;
        const auto end = std::find_if(first, sorted_.end(),
                                      [&](const CellUse* use) { return places_[use->pass].first != position; });
        const std::span<const CellUse* const> own(first, end);
        Visit visit{.position = position,
                    .queue = schedule_.queues[schedule_.order[position.index()]],
                    .entry = state_within(own, 0),
                    .exit = state_within(own, own.size() - 1),
                    .needs_contents = own.front()->needs_contents,
                    .writes = std::ranges::any_of(own, &CellUse::changes_contents),
                    .uses = own};
        visit.sealed = visit.writes && own.size() > 1;
        if (stays_common(job_, resource_, visit.queue)) {
            visit.entry = visit.exit = State::Common;
        }
        visits_.push_back(visit);
        first = end;
    }
}

/// Whether the last phase can start in `state` without a detour through a third queue, which would stall all three.
bool PhaseFinder::can_open(StateSet state) const {
    const auto supports = [&](QueueId queue) { return job_.device.queues[queue].kind >= queue_kind_for(state); };
    if (supports(phases_.back().visits.front().queue)) {
        return true;
    }
    const std::span<const Visit> before = phases_[phases_.size() - 2].visits;
    return !exclusive_ && (before.empty() || supports(before.back().queue));
}

bool PhaseFinder::can_join(const Visit& visit) const {
    const Phase& phase = phases_.back();
    if (phase.visits.empty() || visit.sealed || phase.visits.back().sealed ||
        (exclusive_ && visit.queue != phase.owner)) {
        return false;
    }
    const StateSet joined = phase.exit | visit.entry;
    return joined == phase.exit || (are_compatible(joined) && can_open(joined));
}

/// Readers at either end of the frame use the state that the resource has there anyway, if it serves them.
void PhaseFinder::fit_to_frame_ends(StateSet arrival, StateSet departure) {
    const auto serves = [](StateSet state, const Phase& phase) {
        return state.includes(phase.entry) && !phase.visits.front().sealed;
    };
    Phase& first = phases_[1];
    Phase& last = phases_.back();
    const bool untouched = phases_.size() == 2 && arrival == departure && !first.visits.front().writes;
    if (serves(arrival, first) &&
        (!exclusive_ || untouched || job_.device.queues[first.owner].kind >= queue_kind_for(arrival))) {
        first.entry = first.exit = arrival;
        if (&first == &last) {
            return;
        }
    }
    if (serves(departure, last) && can_open(departure)) {
        last.entry = last.exit = departure;
    }
}

std::span<Phase> PhaseFinder::find(ResourceId resource, std::span<const CellUse> uses, StateSet arrival,
                                   StateSet departure) {
    resource_ = resource;
    exclusive_ = job_.frame.resources[resource].sharing == Sharing::Exclusive;
    collect_visits(uses);

    phases_.assign(1, {arrival, arrival});
    for (const Visit& visit : visits_) {
        if (can_join(visit)) {
            Phase& phase = phases_.back();
            phase.entry = phase.exit |= visit.entry;
            phase.visits = {phase.visits.data(), phase.visits.size() + 1};
        } else {
            phases_.push_back({visit.entry, visit.exit, {&visit, 1}, visit.queue});
        }
    }
    if (!visits_.empty()) {
        fit_to_frame_ends(arrival, departure);
    }
    phases_.push_back({departure, departure});
    return phases_;
}

} // namespace fgsim::compiler
