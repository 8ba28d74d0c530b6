// How near the searches come to their bounds. Each benchmark runs once, and its counters are the result.
#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <numeric>
#include <set>

#include <benchmark/benchmark.h>

#include "helpers/workloads.hpp"
#include "helpers/yaml.hpp"

using namespace fgsim;
using namespace fgsim::test;

namespace {

/// The mean and the worst of some ratios.
class Ratios {
public:
    template <class Value>
    void add(Value value, Value reference) {
        if constexpr (std::is_same_v<Value, Duration>) {
            add(value.count(), reference.count());
        } else {
            ratios_.push_back(static_cast<double>(value) / static_cast<double>(reference));
        }
    }
    void report(benchmark::State& state, const std::string& name) const {
        state.counters[name + "_mean"] =
            std::accumulate(ratios_.begin(), ratios_.end(), 0.0) / static_cast<double>(ratios_.size());
        state.counters[name + "_worst"] = std::ranges::max(ratios_);
    }

private:
    std::vector<double> ratios_;
};

Summary summary_of(const std::string& text, const CompileOptions& options, std::string_view on = "generic") {
    return check(text, options, device(on)).run.value().summary;
}

void minimalloc(benchmark::State& state) {
    const char* data = std::getenv("FGSIM_DATA");
    if (data == nullptr) {
        state.SkipWithError("FGSIM_DATA is not set");
        return;
    }
    const std::filesystem::directory_iterator folder(std::filesystem::path(data) / "minimalloc");
    Ratios ratios;
    for ([[maybe_unused]] auto once : state) {
        for (const std::filesystem::path& path : std::set<std::filesystem::path>(begin(folder), end(folder))) {
            if (std::ifstream csv(path); path.extension() == ".csv") {
                const std::clock_t start = std::clock();
                const Summary summary = summary_of(
                    packing_text(csv), {.order = Order::Declared, .effort = static_cast<Effort>(state.range(0))});
                state.counters["longest_s"] = std::max<double>(
                    state.counters["longest_s"], static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
                state.counters["within"] += summary.heap_bytes <= 1'048'576 ? 1 : 0;
                ++state.counters["files"].value;
                ratios.add(summary.heap_bytes, summary.peak_live_bytes);
            }
        }
    }
    ratios.report(state, "heap");
}

void benchmark_heaps(benchmark::State& state) {
    Ratios packing;
    Ratios levels;
    for ([[maybe_unused]] auto once : state) {
        for (const std::uint32_t passes : {100U, 1000U, 10'000U, 50'000U}) {
            for (const char* queue : {"graphics", "compute"}) {
                const std::string text = workload_text({.passes = passes, .compute_queue = queue});
                const Summary declared = summary_of(text, {.order = Order::Declared});
                const Summary by_levels = summary_of(text, {});
                for (const Summary& summary : {declared, by_levels}) {
                    packing.add(summary.heap_bytes,
                                summary.heap_is_best ? summary.heap_bytes : summary.peak_live_bytes);
                }
                levels.add(by_levels.heap_bytes, declared.heap_bytes);
            }
        }
    }
    packing.report(state, "packing");
    levels.report(state, "levels");
}

void memory_order(benchmark::State& state) {
    Ratios optimum;
    Ratios declared;
    for ([[maybe_unused]] auto once : state) {
        for (std::uint64_t seed = 0; seed < 200; ++seed) {
            const std::string text =
                workload_text({.passes = 16, .compute_queue = seed % 2 == 0 ? "graphics" : "compute", .seed = seed});
            const Outcome outcome = check(text, {.order = Order::Memory});
            optimum.add(outcome.run->summary.heap_bytes, least_possible_peak(outcome.frame));
            declared.add(outcome.run->summary.heap_bytes, summary_of(text, {.order = Order::Declared}).heap_bytes);
        }
    }
    optimum.report(state, "optimum");
    declared.report(state, "declared");
}

void time_order(benchmark::State& state) {
    Ratios listed;
    Ratios bound;
    Ratios plain;
    for ([[maybe_unused]] auto once : state) {
        for (std::uint64_t seed = 0; seed < 20; ++seed) {
            const std::string text = workload_text(
                {.passes = 80, .compute_percent = 50, .compute_queue = "auto", .costs = true, .seed = seed});
            const Outcome outcome = check(text, {.order = Order::Time}, device("ideal"));
            const Summary& summary = outcome.run->summary;
            listed.add(summary.frame, list_scheduled_time(outcome.frame));
            bound.add(summary.frame, summary.frame_bound);
            plain.add(summary.frame, std::min(summary_of(text, {}, "ideal").frame,
                                              summary_of(text, {.order = Order::Declared}, "ideal").frame));
        }
    }
    listed.report(state, "list");
    bound.report(state, "bound");
    plain.report(state, "plain");
}

} // namespace

BENCHMARK(minimalloc)->Arg(static_cast<int>(Effort::Normal))->Arg(static_cast<int>(Effort::Max))->Iterations(1);
BENCHMARK(benchmark_heaps)->Iterations(1);
BENCHMARK(memory_order)->Iterations(1);
BENCHMARK(time_order)->Iterations(1);
