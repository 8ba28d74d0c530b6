#include "compile/store_discards.hpp"

#include <algorithm>
#include <ranges>

#include "model/states.hpp"

namespace fgsim::compiler {
namespace {

bool insists_on_store(const Job& job, const CellUse& use) {
    return job.frame.passes[use.pass].uses[use.declared].store == StoreOp::Store;
}

bool outlives_frame(const Job& job, const Resource& resource, CellId cell) {
    const auto runs = [&job](const CellUse& use) -> bool { return job.running[use.pass]; };
    return final_state(resource) != State::Undefined || std::ranges::any_of(job.analysis.flow.previous[cell], runs);
}

/// Calls `discard` with the last use in each task that writes the cell and leaves nothing that is wanted.
template <class Discard>
void find_dead_ends(const Job& job, const Tasks& tasks, std::span<const CellUse> uses, bool wanted_at_end,
                    Discard discard) {
    // Backwards, one write's readers at a time. They may be listed in any order among themselves.
    std::vector<const CellUse*> readers;
    const CellUse* replacer = nullptr;
    bool lost = false;
    for (const CellUse& use : std::views::reverse(uses)) {
        if (!job.running[use.pass]) {
            continue;
        }
        lost = lost || use.discards;
        if (!use.writes) {
            readers.push_back(&use);
            continue;
        }
        const TaskId task = tasks.of_pass[use.pass];
        const auto is_inside = [&](const CellUse* other) { return tasks.of_pass[other->pass] == task; };
        const bool wanted = replacer == nullptr ? wanted_at_end : replacer->needs_contents || is_inside(replacer);
        readers.push_back(&use);
        if (!wanted && !lost && attachment_states.includes(use.states) && std::ranges::all_of(readers, is_inside) &&
            std::ranges::none_of(readers, [&job](const CellUse* each) { return insists_on_store(job, *each); })) {
            discard(*readers.front());
        }
        readers.clear();
        replacer = &use;
        lost = false;
    }
}

} // namespace

std::vector<CellBarrier> discards_of_unread_attachments(const Job& job, const Tasks& tasks, const Schedule& schedule) {
    IdVector<TaskId, Position> positions(tasks.size());
    for (std::size_t index = 0; index < schedule.order.size(); ++index) {
        positions[schedule.order[index]] = Position(index);
    }
    std::vector<CellBarrier> discards;
    for (const ResourceId id : job.frame.resources.ids()) {
        const Resource& resource = job.frame.resources[id];
        for (const CellId cell : resource.memoryless ? IdRange<CellId>() : job.analysis.flow.partition.cells(id)) {
            find_dead_ends(job, tasks, job.analysis.flow.current[cell], outlives_frame(job, resource, cell),
                           [&](const CellUse& last) {
                               discards.push_back({.spot = {positions[tasks.of_pass[last.pass]], Spot::Kind::Inside},
                                                   .cell = cell,
                                                   .is_discard = true,
                                                   .reason = {CommandCause::NotStored, id, last.pass}});
                           });
        }
    }
    return discards;
}

} // namespace fgsim::compiler
