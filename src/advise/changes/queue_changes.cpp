// Finds the sets of passes that might gain on another queue.
//
// One pass seldom gains alone, because it pays for two fences. So the passes that a queue could take are joined into
// chains, which are the connected components of the data flow among them, and each run of neighbors in a chain is
// tried. For the chain Setup > Trace > Blur those are the three passes, the two pairs and the whole.

#include <algorithm>
#include <map>
#include <set>

#include <fmt/format.h>

#include "advise/changes/changes.hpp"
#include "graph/graph_algorithms.hpp"
#include "model/queues.hpp"

namespace fgsim::advising {
namespace {

using PassList = std::vector<PassId>;

bool can_move(const Baseline& baseline, PassId pass, QueueId queue) {
    const Outcome& outcome = baseline.outcome;
    // With --order time, the search has chosen the queue of an `auto` pass already.
    const bool is_chosen = outcome.options.order == Order::Time && !baseline.analysis.passes[pass].queue.valid();
    return baseline.runs(pass) && baseline.queue(pass) != queue && !baseline.frame.passes[pass].pinned && !is_chosen &&
           !outcome.options.single_queue &&
           can_run(outcome.device.queues[queue].kind, baseline.analysis.passes[pass].needs);
}

std::set<PassList> sets_to_move(const Baseline& baseline, QueueId queue) {
    // Of a long chain, only short runs and the whole are tried, which keeps their number linear.
    constexpr std::ptrdiff_t longest_run = 8;
    std::set<PassList> sets;
    std::map<std::string_view, PassList> by_scope;
    std::map<std::string_view, PassList> by_stem;
    PassList movable;
    for (const PassId pass : baseline.frame.passes.ids()) {
        if (can_move(baseline, pass, queue)) {
            movable.push_back(pass);
        }
    }
    for (const PassList& chain : chains_among(baseline, movable)) {
        sets.insert(chain);
        for (auto first = chain.begin(); first != chain.end(); ++first) {
            for (auto last = first; last != chain.end() && last - first < longest_run; ++last) {
                sets.emplace(first, last + 1);
            }
            const Pass& pass = baseline.frame.passes[*first];
            by_scope[pass.scope].push_back(*first);
            by_stem[name_stem(pass.name)].push_back(*first);
        }
    }
    for (auto* groups : {&by_scope, &by_stem}) {
        groups->erase("");
        for (auto& [name, passes] : *groups) {
            std::ranges::sort(passes);
            sets.insert(std::move(passes));
        }
    }
    return sets;
}

} // namespace

std::vector<PassList> chains_among(const Baseline& baseline, const PassList& passes) {
    std::vector<std::pair<PassId, PassId>> links;
    for (const PassId pass : passes) {
        for (const Dependency& dependency : baseline.run.dependencies[pass]) {
            if (dependency.kind == DependencyKind::ReadAfterWrite &&
                std::ranges::binary_search(passes, dependency.pass)) {
                links.emplace_back(pass, dependency.pass);
                links.emplace_back(dependency.pass, pass);
            }
        }
    }
    const auto components = strong_components(JaggedArray<PassId, PassId>(baseline.frame.passes.size(), links));
    std::map<std::uint32_t, std::size_t> chain_of;
    std::vector<PassList> chains;
    for (const PassId pass : passes) {
        const std::size_t chain = chain_of.emplace(components[pass], chains.size()).first->second;
        chains.resize(chain_of.size());
        chains[chain].push_back(pass);
    }
    return chains;
}

Change move_to_queue(const Baseline& baseline, const std::vector<PassId>& passes, QueueId queue) {
    const Device& device = baseline.outcome.device;
    const Queue& target = device.queues[queue];
    Change change{.kind = AdviceKind::Queue,
                  .action = fmt::format("Move {} to the queue '{}'.", baseline.quoted(passes), target.name),
                  .passes = passes,
                  .decisions = {passes.begin(), passes.end()}};
    if (target.kind == QueueKind::Copy) {
        change.risks = {"The model gives a copy the same cost on every queue, but a copy engine can be slower."};
    } else if (queue != main_queue(device)) {
        change.risks = {"Passes with the same bottleneck overlap less well than the model assumes."};
    }
    change.edits.emplace_back([passes, name = target.name](EditedFrame& edited) {
        for (const PassId pass : passes) {
            edited.frame.passes[pass].queue = name;
        }
    });
    return change;
}

std::vector<PassId> offloadable_passes(const Baseline& baseline) {
    const Device& device = baseline.outcome.device;
    std::vector<PassId> passes;
    for (const PassId pass : baseline.frame.passes.ids()) {
        for (const QueueId queue : device.queues.ids()) {
            if (can_move(baseline, pass, queue) && baseline.queue(pass) == main_queue(device)) {
                passes.push_back(pass);
                break;
            }
        }
    }
    return passes;
}

Changes queue_changes(Baseline& baseline) {
    struct Move {
        PassList passes;
        QueueId queue;
        Duration cost;
    };
    std::vector<Move> moves;
    for (const QueueId queue : baseline.outcome.device.queues.ids()) {
        for (const PassList& passes : sets_to_move(baseline, queue)) {
            Duration cost{};
            for (const PassId pass : passes) {
                cost += baseline.cost(pass);
            }
            // A move off the main queue saves at most its cost, and one back to it also saves the fences.
            if (cost * 250 >= baseline.run.summary.frame || queue == main_queue(baseline.outcome.device)) {
                moves.push_back({passes, queue, cost});
            }
        }
    }
    std::ranges::stable_sort(moves, std::greater(), &Move::cost);
    baseline.keep_first(moves, baseline.trial_limit());
    Changes changes;
    for (const Move& move : moves) {
        changes.push_back(move_to_queue(baseline, move.passes, move.queue));
    }
    return changes;
}

} // namespace fgsim::advising
