#include "compile/memory.hpp"

#include <algorithm>
#include <map>

namespace fgsim::compiler {
namespace {

std::vector<std::vector<BlockId>> blocks_by_heap(const Job& job, const Lifetimes& lifetimes) {
    std::vector<std::vector<BlockId>> heaps(3);
    for (const BlockId block : lifetimes.resources.ids()) {
        const MemoryClass memory_class = job.analysis.resources[lifetimes.resources[block]].memory_class;
        heaps[job.device.memory.separate_heaps ? static_cast<std::size_t>(memory_class) : 0].push_back(block);
    }
    std::erase_if(heaps, [](const auto& blocks) { return blocks.empty(); });
    return heaps;
}

/// Gives every buffer whole pages, so that none shares one with a texture.
void keep_buffers_off_texture_pages(const Job& job, const Lifetimes& lifetimes, std::span<const BlockId> blocks,
                                    PackingProblem& problem) {
    const auto is_buffer = [&](BlockId block) {
        return job.analysis.resources[lifetimes.resources[block]].memory_class == MemoryClass::Buffer;
    };
    if (job.device.memory.granularity == 1 || std::ranges::all_of(blocks, is_buffer)) {
        return;
    }
    for (const BlockId id : problem.blocks.ids()) {
        if (is_buffer(blocks[id.index()])) {
            Block& block = problem.blocks[id];
            block.alignment = std::max(block.alignment, job.device.memory.granularity);
            block.bytes = round_up(block.bytes, block.alignment);
        }
    }
}

/// Who holds each stretch of a heap, as blocks take it over one after another.
class Succession {
public:
    /// `replaced` is called with each holder, which is invalid for bytes that had none.
    template <class Replaced>
    void take(BlockId block, Bytes start, Bytes end, Replaced replaced) {
        const auto first = split(start);
        const auto limit = split(end);
        for (auto held = first; held != limit; ++held) {
            if (held->second != block) {
                replaced(held->second);
            }
        }
        first->second = block;
        holders_.erase(std::next(first), limit);
    }

private:
    std::map<Bytes, BlockId>::iterator split(Bytes at) {
        const auto above = holders_.upper_bound(at);
        return holders_.try_emplace(above, at, std::prev(above)->second);
    }

    std::map<Bytes, BlockId> holders_{{0, BlockId()}};
};

void order_handover(const Job& job, const Lifetimes& lifetimes, BlockId giver, BlockId taker, Memory& memory) {
    for (const QueueId from : job.device.queues.ids()) {
        for (const QueueId to : job.device.queues.ids()) {
            const Progress end = lifetimes.last(giver, from);
            const Progress start = lifetimes.first(taker, to);
            if (from != to && end != 0 && start != 0) {
                memory.orderings.push_back({StepId(end - 1),
                                            StepId(start - 1),
                                            giver < taker ? 0U : 1U,
                                            {CommandCause::SharedMemory, lifetimes.resources[taker]}});
            }
        }
    }
}

void trace_succession(const Job& job, const Lifetimes& lifetimes, std::span<const BlockId> blocks,
                      const PackingProblem& problem, Memory& memory) {
    Succession succession;
    // The second lap is the next frame, where only the first holders of each byte meet anything new.
    IdVector<BlockId, bool> first_on_some_bytes(problem.blocks.size());
    for (int lap = 0; lap < 2; ++lap) {
        for (const BlockId id : problem.blocks.ids()) {
            const BlockId block = blocks[id.index()];
            if (lap == 1 && !first_on_some_bytes[id]) {
                continue;
            }
            Tenancy& tenancy = memory.tenancies[lifetimes.resources[block]];
            succession.take(block, tenancy.offset, tenancy.offset + problem.blocks[id].bytes, [&](BlockId replaced) {
                if (!replaced.valid()) {
                    first_on_some_bytes[id] = true;
                    return;
                }
                tenancy.shares_memory = true;
                if (replaced < block && lap == 0) {
                    tenancy.vacated = std::max(tenancy.vacated, std::ranges::max(lifetimes.last[replaced]));
                }
                if (replaced > block || (lifetimes.may_add_fences && lap == 0)) {
                    order_handover(job, lifetimes, replaced, block, memory);
                }
            });
        }
    }
}

} // namespace

Memory place_in_heaps(const Job& job, const Steps& steps, const Fences& fences, const Lifetimes& lifetimes) {
    Memory memory{.tenancies = IdVector<ResourceId, Tenancy>(job.frame.resources.size())};
    for (const std::vector<BlockId>& blocks : blocks_by_heap(job, lifetimes)) {
        const auto resource_of = [&](BlockId id) { return lifetimes.resources[blocks[id.index()]]; };
        PackingProblem problem = packing_problem(job, steps, fences, lifetimes, blocks);
        const Peak peak = find_peak(problem);
        memory.peak_bytes += peak.bytes;
        std::ranges::transform(peak.blocks, std::back_inserter(memory.live_at_peak), resource_of);

        keep_buffers_off_texture_pages(job, lifetimes, blocks, problem);
        const Packing packing = job.options.alias ? pack(problem, peak.bytes, job.options) : pack_apart(problem);
        memory.is_best =
            memory.is_best && packing.is_best && (job.device.memory.granularity == 1 || packing.height == peak.bytes);
        const HeapId heap = memory.heaps.add({packing.height});
        for (const BlockId id : problem.blocks.ids()) {
            memory.tenancies[resource_of(id)] = {heap, packing.offsets[id]};
        }
        trace_succession(job, lifetimes, blocks, problem, memory);
    }
    return memory;
}

std::vector<CellBarrier> initializing_discards(const Job& job, const Memory& memory,
                                               const std::vector<CellBarrier>& barriers) {
    std::vector<CellBarrier> discards;
    for (const CellBarrier& claim :
         job.device.rules.initialize_aliased_targets ? barriers : std::span<const CellBarrier>()) {
        const ResourceId id = claim.reason.resource;
        if (claim.leaves_uninitialized && memory.tenancies[id].shares_memory &&
            job.analysis.resources[id].memory_class == MemoryClass::Target) {
            discards.push_back({.spot = {claim.before, Spot::Kind::Inside},
                                .cell = claim.cell,
                                .is_discard = true,
                                .reason = {CommandCause::Initialize, id, {}, claim.reason.later}});
        }
    }
    return discards;
}

} // namespace fgsim::compiler
