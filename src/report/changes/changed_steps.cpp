// Merges the passes of two versions of a frame, as a text diff merges lines.
//
// Of the passes on both sides, the longest subsequence that is in the same order on both stays in place, and the others
// have moved. Names are unique, so this is a longest increasing subsequence of the old positions. Among equally long
// ones, it prefers the passes that kept their queue, since the others are marked anyway. A removed pass follows the
// last pass that was above it and stayed in place.
//
//     old     A  B  C  D  E
//     new     A  D  B  X  E
//     merged  A  D (moved)  B  C (removed)  X (added)  E

#include "report/changes/changed_steps.hpp"

#include <iterator>
#include <map>
#include <utility>

namespace fgsim {
namespace {

using overview::Mark;
using overview::Step;
using overview::StepId;

/// For each new step, the old step of the same name, if there is one.
IdVector<StepId, StepId> old_steps_of(const Steps& before, const Steps& after) {
    std::map<std::string_view, StepId> by_name;
    for (const StepId id : before.ids()) {
        by_name.emplace(before[id].name, id);
    }
    IdVector<StepId, StepId> old_steps;
    for (const Step& step : after) {
        const auto found = by_name.find(step.name);
        old_steps.add(found == by_name.end() ? StepId() : found->second);
    }
    return old_steps;
}

/// For each old step, whether it stays in place.
IdVector<StepId, bool> steps_in_place(const Steps& before, const Steps& after,
                                      const IdVector<StepId, StepId>& old_steps) {
    // A subsequence's length, and how many of its passes kept their queue.
    using Score = std::pair<std::size_t, std::size_t>;
    // The best subsequence that ends at each old step. It holds only those that beat all that end earlier.
    std::map<StepId, Score> best;
    IdVector<StepId, StepId> previous(before.size());
    for (const StepId id : after.ids()) {
        const StepId old = old_steps[id];
        if (!old.valid()) {
            continue;
        }
        auto next = best.upper_bound(old);
        Score score;
        if (next != best.begin()) {
            previous[old] = std::prev(next)->first;
            score = std::prev(next)->second;
        }
        score = {score.first + 1, score.second + (before[old].queue == after[id].queue ? 1 : 0)};
        while (next != best.end() && next->second <= score) {
            next = best.erase(next);
        }
        best.emplace_hint(next, old, score);
    }
    IdVector<StepId, bool> in_place(before.size());
    for (StepId old = best.empty() ? StepId() : best.rbegin()->first; old.valid(); old = previous[old]) {
        in_place[old] = true;
    }
    return in_place;
}

Step as_removed(Step step) {
    step.pass = PassId();
    step.mark = Mark::Removed;
    step.old_cost = std::exchange(step.cost, Duration());
    step.old_estimated = std::exchange(step.estimated, false);
    return step;
}

} // namespace

Steps merged_steps(const Steps& before, const Steps& after, const IdVector<QueueId, Queue>& queues) {
    const IdVector<StepId, StepId> old_steps = old_steps_of(before, after);
    const IdVector<StepId, bool> in_place = steps_in_place(before, after, old_steps);
    IdVector<StepId, bool> survives(before.size());
    for (const StepId old : old_steps) {
        if (old.valid()) {
            survives[old] = true;
        }
    }
    // For each old step, the last one above it that stays in place. The invalid id stands for the top of the file.
    IdVector<StepId, StepId> above;
    std::map<StepId, std::vector<StepId>> removed_below;
    for (StepId last; const StepId old : before.ids()) {
        above.add(last);
        if (!survives[old]) {
            removed_below[last].push_back(old);
        }
        last = in_place[old] ? old : last;
    }

    Steps merged;
    std::vector<StepId> waiting = removed_below[StepId()];
    const auto add_waiting = [&] {
        for (const StepId old : std::exchange(waiting, {})) {
            merged.add(as_removed(before[old]));
        }
    };
    for (const StepId id : after.ids()) {
        Step step = after[id];
        const StepId old = old_steps[id];
        const bool stays = old.valid() && in_place[old];
        // A removed pass does not part a new one from the rest of its scope.
        const bool continues_scope = id.index() != 0 && step.scope == after[StepId(id.index() - 1)].scope;
        if (stays || !continues_scope || (!waiting.empty() && before[waiting.front()].scope == step.scope)) {
            add_waiting();
        }
        if (old.valid() && before[old].queue != step.queue) {
            step.note = "was on " + queues[before[old].queue].name;
        }
        if (old.valid() && !stays) {
            step.note += step.note.empty() ? "was " : ", ";
            step.note += above[old].valid() ? "after " + before[above[old]].name : "at the top";
        }
        step.mark = !old.valid() ? Mark::Added : step.note.empty() ? Mark::None : Mark::Moved;
        merged.add(std::move(step));
        if (stays) {
            waiting = std::move(removed_below[old]);
        }
    }
    add_waiting();
    return merged;
}

} // namespace fgsim
