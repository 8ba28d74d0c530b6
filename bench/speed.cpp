// How long the stages take on the benchmark frame, at the least effort.
#include <sstream>

#include <benchmark/benchmark.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/parser.h>

#include "compile/compile.hpp"
#include "helpers/workloads.hpp"
#include "helpers/yaml.hpp"
#include "pipeline/pipeline.hpp"
#include "report/json/json_report.hpp"
#include "timing/simulate.hpp"

using namespace fgsim;
using namespace fgsim::test;

namespace {

std::string frame_text(const benchmark::State& state) {
    return workload_text({.passes = 10'000, .compute_queue = state.range(0) == 0 ? "graphics" : "compute"});
}

class IgnoreEvents : public YAML::EventHandler {
    void OnDocumentStart(const YAML::Mark&) override {}
    void OnDocumentEnd() override {}
    void OnNull(const YAML::Mark&, YAML::anchor_t) override {}
    void OnAlias(const YAML::Mark&, YAML::anchor_t) override {}
    void OnScalar(const YAML::Mark&, const std::string&, YAML::anchor_t, const std::string&) override {}
    void OnSequenceStart(const YAML::Mark&, const std::string&, YAML::anchor_t, YAML::EmitterStyle::value) override {}
    void OnSequenceEnd() override {}
    void OnMapStart(const YAML::Mark&, const std::string&, YAML::anchor_t, YAML::EmitterStyle::value) override {}
    void OnMapEnd() override {}
};

void bare_parse(benchmark::State& state) {
    const std::string text = frame_text(state);
    for ([[maybe_unused]] auto each : state) {
        std::istringstream stream(text);
        IgnoreEvents events;
        YAML::Parser(stream).HandleNextDocument(events);
    }
}

void whole_check(benchmark::State& state) {
    const std::string text = frame_text(state);
    const Device generic = device();
    for ([[maybe_unused]] auto each : state) {
        benchmark::DoNotOptimize(json_result(check_frame(text, "frame.yaml", generic, {.effort = Effort::Fast}), true));
    }
}

void compile(benchmark::State& state) {
    const Outcome outcome = check(frame_text(state), {.effort = Effort::Fast});
    for ([[maybe_unused]] auto each : state) {
        const PassSet running = live_passes(*outcome.analysis);
        const Dependencies dependencies = find_dependencies(outcome.frame, outcome.analysis->flow, running);
        benchmark::DoNotOptimize(
            compile_frame(outcome.frame, *outcome.analysis, running, dependencies, outcome.device, outcome.options,
                          [&](const Plan& plan) {
                              return simulate_queues(outcome.frame, *outcome.analysis, plan, outcome.device).frame;
                          }));
    }
}

} // namespace

// The argument says whether compute passes are async.
BENCHMARK(bare_parse)->DenseRange(0, 1)->Unit(benchmark::kMillisecond);
BENCHMARK(whole_check)->DenseRange(0, 1)->Unit(benchmark::kMillisecond);
BENCHMARK(compile)->DenseRange(0, 1)->Unit(benchmark::kMillisecond);
