#include "rhi/aliasing.hpp"

#include <algorithm>
#include <map>

namespace fgsim::rhi {
namespace {

/// The resource that last claimed each stretch of one heap.
class HeapMap {
public:
    /// Appends the others that held any of it.
    void assign(const Region& region, ResourceId owner, std::vector<ResourceId>& displaced) {
        auto piece = pieces_.upper_bound(region.start);
        while (piece != pieces_.end() && piece->second.start < region.end) {
            const Piece old = piece->second;
            if (old.owner != owner) {
                displaced.push_back(old.owner);
            }
            if (old.start < region.start) {
                pieces_.emplace_hint(piece, region.start, old);
            }
            if (piece->first > region.end) {
                piece->second.start = region.end;
                break;
            }
            piece = pieces_.erase(piece);
        }
        pieces_.emplace_hint(piece, region.end, Piece{region.start, owner});
    }

private:
    struct Piece {
        Bytes start = 0;
        ResourceId owner;
    };
    /// By where they end.
    std::map<Bytes, Piece> pieces_;
};

/// Buffers and textures that share a page of the device's granularity without sharing a byte.
JaggedArray<ResourceId, ResourceId> page_neighbors(const Program& program,
                                                   const IdVector<ResourceId, Region>& regions) {
    const Bytes page = program.device.memory.granularity;
    struct Edges {
        std::vector<ResourceId> ending;
        std::vector<ResourceId> starting;
    };
    std::map<std::pair<HeapId, Bytes>, Edges> pages;
    for (const ResourceId id : regions.ids()) {
        const Region& region = regions[id];
        if (region.heap.valid() && region.end % page != 0) {
            pages[{region.heap, region.end / page}].ending.push_back(id);
        }
        if (region.heap.valid() && region.start % page != 0) {
            pages[{region.heap, region.start / page}].starting.push_back(id);
        }
    }
    std::vector<std::pair<ResourceId, ResourceId>> pairs;
    const auto is_texture = [&](ResourceId id) { return program.frame.resources[id].format.has_value(); };
    for (auto& [key, edges] : pages) {
        const auto buffers = std::ranges::stable_partition(edges.starting, is_texture);
        for (const ResourceId low : edges.ending) {
            for (const ResourceId high :
                 is_texture(low) ? std::span(buffers) : std::span(edges.starting.begin(), buffers.begin())) {
                if (regions[low].end <= regions[high].start) {
                    pairs.emplace_back(low, high);
                    pairs.emplace_back(high, low);
                }
            }
        }
    }
    return {regions.size(), pairs};
}

class HeapReplay {
public:
    HeapReplay(const Program& program, const IdVector<ResourceId, Region>& regions, Timeline& timeline,
               Findings& findings)
        : program_(program), regions_(regions), timeline_(timeline), findings_(findings),
          queues_(program.device.queues.size()), neighbors_(page_neighbors(program, regions)),
          heaps_(program.plan.heaps.size()), tenures_(regions.size()), last_uses_(regions.size() * queues_),
          inherited_(regions.size() * queues_) {}

    Evictions run() {
        for (std::uint32_t frame = 0; frame < replayed_frames && !heaps_.empty(); ++frame) {
            for (const CommandId id : timeline_.order()) {
                now_ = {frame, id};
                if (const auto* run = program_.as<RunPass>(id); run != nullptr && program_.run_of(run->pass) == id) {
                    for (const ResolvedUse& use : program_.analysis.uses[run->pass]) {
                        touch(use.resource, Touch::Use);
                    }
                } else if (const auto* barrier = program_.as<Barrier>(id)) {
                    touch(barrier->resource, claims_memory(*barrier) ? Touch::Claim : Touch::Use);
                } else if (const auto* discard = program_.as<Discard>(id)) {
                    touch(discard->resource, Touch::Discard);
                }
            }
        }
        return {regions_.size(), evictions_};
    }

private:
    enum class Touch : std::uint8_t { Use, Claim, Discard };
    enum class Tenure : std::uint8_t { Untouched, Holding, Evicted };
    struct PastUse {
        Moment moment;
        ResourceId resource;
    };

    std::span<PastUse> row(std::vector<PastUse>& table, ResourceId id) const {
        return std::span(table).subspan(id.index() * queues_, queues_);
    }

    void touch(ResourceId id, Touch kind) {
        if (!regions_[id].heap.valid()) {
            return;
        }
        // A use after an eviction is left to the replay of states, which finds the state and the contents gone.
        const bool takes_over =
            tenures_[id] == Tenure::Untouched || (tenures_[id] == Tenure::Evicted && kind != Touch::Use);
        if (takes_over) {
            take_over(id, kind);
        }
        if (kind != Touch::Use) {
            check_order(id);
        }
        if (tenures_[id] == Tenure::Holding) {
            row(last_uses_, id)[program_.queue(now_.command).index()] = {now_, id};
        }
    }

    void take_over(ResourceId id, Touch kind) {
        displaced_.assign(neighbors_[id].begin(), neighbors_[id].end());
        std::erase_if(displaced_, [this](ResourceId other) { return tenures_[other] == Tenure::Untouched; });
        heaps_[regions_[id].heap].assign(regions_[id], id, displaced_);
        tenures_[id] = Tenure::Holding;

        const std::span<PastUse> inherited = row(inherited_, id);
        for (const ResourceId other : displaced_) {
            for (std::size_t queue = 0; queue < queues_; ++queue) {
                const PastUse& use = row(last_uses_, other)[queue];
                if (use.moment.valid() && (!inherited[queue].moment.valid() || inherited[queue].moment < use.moment)) {
                    inherited[queue] = use;
                }
            }
            if (std::exchange(tenures_[other], Tenure::Evicted) == Tenure::Holding) {
                evictions_.push_back({other, {now_, id}});
            }
        }
        if (kind == Touch::Use && !displaced_.empty()) {
            const PastUse& use =
                *std::ranges::find_if(inherited, [](const PastUse& each) { return each.moment.valid(); });
            findings_.add(
                {.fault = Fault::Unclaimed, .at = now_, .other = use.moment, .resource = id, .neighbor = use.resource});
        }
    }

    /// Every claim and discard is checked: one for other subresources, on another queue, may be the first to run.
    void check_order(ResourceId id) {
        for (const PastUse& use : row(inherited_, id)) {
            if (use.moment.valid() && program_.queue(use.moment.command) != program_.queue(now_.command) &&
                !timeline_.require(use.moment, now_)) {
                findings_.add({.fault = Fault::AliasRace,
                               .at = now_,
                               .other = use.moment,
                               .resource = id,
                               .neighbor = use.resource});
            }
        }
    }

    const Program& program_;
    const IdVector<ResourceId, Region>& regions_;
    Timeline& timeline_;
    Findings& findings_;
    std::size_t queues_;
    JaggedArray<ResourceId, ResourceId> neighbors_;
    IdVector<HeapId, HeapMap> heaps_;
    IdVector<ResourceId, Tenure> tenures_;
    /// For each resource and queue: its own last use, and the last use of its memory by those that it displaced.
    std::vector<PastUse> last_uses_;
    std::vector<PastUse> inherited_;
    std::vector<ResourceId> displaced_;
    std::vector<std::pair<ResourceId, Eviction>> evictions_;
    Moment now_;
};

} // namespace

Evictions replay_heaps(const Program& program, const IdVector<ResourceId, Region>& regions, Timeline& timeline,
                       Findings& findings) {
    return HeapReplay(program, regions, timeline, findings).run();
}

} // namespace fgsim::rhi
