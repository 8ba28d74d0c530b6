#include "helpers/workloads.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <map>
#include <set>
#include <sstream>

#include <fmt/format.h>

#include "helpers/random.hpp"
#include "model/resources.hpp"

namespace fgsim::test {
namespace {

using Passes = std::vector<std::size_t>;

/// For each resource, the pass that writes it and then those that read it.
IdVector<ResourceId, Passes> users_of(const Frame& frame) {
    IdVector<ResourceId, Passes> users(frame.resources.size());
    for (const PassId pass : frame.passes.ids()) {
        for (const Use& use : frame.passes[pass].uses) {
            users[use.resource].push_back(pass.index());
        }
    }
    return users;
}

std::vector<Passes> predecessors_of(const Frame& frame) {
    std::vector<Passes> result(frame.passes.size());
    for (const Passes& users : users_of(frame)) {
        for (std::size_t index = 1; index < users.size(); ++index) {
            result[users[index]].push_back(users.front());
        }
    }
    return result;
}

Duration list_schedule(const Frame& frame, bool as_queues_fall_idle) {
    const std::vector<Passes> predecessors = predecessors_of(frame);
    const auto cost = [&frame](std::size_t pass) { return *frame.passes[PassId(pass)].cost; };
    std::vector<Duration> ranks(predecessors.size());
    for (std::size_t pass = ranks.size(); pass-- > 0;) {
        ranks[pass] += cost(pass);
        for (const std::size_t earlier : predecessors[pass]) {
            ranks[earlier] = std::max(ranks[earlier], ranks[pass]);
        }
    }
    std::map<std::size_t, Duration> ends;
    // Index 0 is the compute queue, and index 1 is the graphics queue.
    std::array<Duration, 2> free_at{};
    while (ends.size() < ranks.size()) {
        std::set<std::tuple<Duration, Duration, std::size_t, Duration, std::size_t>> options;
        for (std::size_t pass = 0; pass < ranks.size(); ++pass) {
            if (ends.contains(pass) ||
                !std::ranges::all_of(predecessors[pass], [&](std::size_t earlier) { return ends.contains(earlier); })) {
                continue;
            }
            for (std::size_t queue = frame.passes[PassId(pass)].queue == "auto" ? 0 : 1; queue < 2; ++queue) {
                Duration start = free_at[queue];
                for (const std::size_t earlier : predecessors[pass]) {
                    start = std::max(start, ends[earlier]);
                }
                options.emplace(as_queues_fall_idle ? start : Duration(), -ranks[pass], pass, start, queue);
            }
        }
        const auto& [key, rank, pass, start, queue] = *options.begin();
        free_at[queue] = ends[pass] = start + cost(pass);
    }
    return std::ranges::max(free_at);
}

} // namespace

std::string workload_text(const Workload& workload) {
    Random random(workload.seed);
    std::string resources = "resources:\n";
    std::string passes = "passes:\n";
    std::uint32_t textures = 0;
    for (std::uint32_t pass = 0; pass < workload.passes; ++pass) {
        std::set<std::string> reads;
        for (std::uint32_t count = textures == 0 ? 0 : random.between(1, 3); count > 0; --count) {
            reads.insert(fmt::format("T{}", textures - 1 - random.below(std::min(textures, 20U))));
        }
        std::vector<std::string> writes;
        for (std::uint32_t count = random.between(1, 2); count > 0; --count) {
            const std::uint32_t shift = random.below(4);
            writes.push_back(fmt::format("T{}", textures++));
            resources += fmt::format("  {}: {{format: {}, size: [{}, {}]}}\n", writes.back(),
                                     random.pick({"r8_unorm", "r16_float", "rgba8_unorm", "rgba16_float"}),
                                     1920 >> shift, 1080 >> shift);
        }
        std::string keys =
            random.percent(workload.compute_percent) ? "type: compute, queue: " + workload.compute_queue + ", " : "";
        keys += workload.costs ? fmt::format("cost: {}us, ", random.between(50, 1000)) : "";
        passes += fmt::format("  - {{name: P{}, {}side_effect: true, reads: [{}], writes: [{}]}}\n", pass, keys,
                              fmt::join(reads, ", "), fmt::join(writes, ", "));
    }
    return resources + passes;
}

std::string packing_text(std::istream& csv) {
    std::string text = "resources:\n";
    // At each time, the buffers that end and then those that start.
    std::map<std::pair<std::uint64_t, bool>, std::vector<std::string>> events;
    std::string line;
    for (std::getline(csv, line); std::getline(csv, line);) {
        std::ranges::replace(line, ',', ' ');
        std::string id;
        std::uint64_t lower = 0;
        std::uint64_t upper = 0;
        Bytes size = 0;
        if (std::istringstream(line) >> id >> lower >> upper >> size) {
            text += fmt::format("  B{}: {{bytes: {}, alignment: 1}}\n", id, size);
            events[{lower, true}].push_back('B' + id);
            events[{upper, false}].push_back('B' + id);
        }
    }
    text += "passes:\n";
    for (const auto& [event, buffers] : events) {
        const std::string_view key = event.second ? "writes" : "reads";
        text += fmt::format("  - {{name: {0}{1}, type: compute, side_effect: true, {0}: [{2}]}}\n", key, event.first,
                            fmt::join(buffers, ", "));
    }
    return text;
}

Bytes least_possible_peak(const Frame& frame) {
    constexpr Bytes unreachable = std::numeric_limits<Bytes>::max();
    const auto mask_of = [](const Passes& passes) {
        std::size_t mask = 0;
        for (const std::size_t pass : passes) {
            mask |= std::size_t{1} << pass;
        }
        return mask;
    };
    const auto users = users_of(frame);
    const std::vector<Passes> predecessors = predecessors_of(frame);
    std::vector<Bytes> peaks(std::size_t{1} << frame.passes.size(), unreachable);
    peaks.front() = 0;
    for (std::size_t done = 0; done < peaks.size(); ++done) {
        for (std::size_t pass = 0; pass < frame.passes.size() && peaks[done] != unreachable; ++pass) {
            const std::size_t next = done | std::size_t{1} << pass;
            if (next == done || (mask_of(predecessors[pass]) & ~done) != 0) {
                continue;
            }
            Bytes live = 0;
            for (const ResourceId id : users.ids()) {
                const bool is_live = (mask_of(users[id]) & next) != 0 && (mask_of(users[id]) & ~done) != 0;
                live += is_live ? round_up(resource_bytes(frame.resources[id]), 65536) : 0;
            }
            peaks[next] = std::min(peaks[next], std::max(peaks[done], live));
        }
    }
    return peaks.back();
}

Duration list_scheduled_time(const Frame& frame) {
    return std::min(list_schedule(frame, false), list_schedule(frame, true));
}

} // namespace fgsim::test
