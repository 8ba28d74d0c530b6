#include "pipeline/pipeline.hpp"

#include <algorithm>
#include <chrono>

#include "compile/compile.hpp"
#include "diagnostics/collector.hpp"
#include "io/frame/frame_reader.hpp"
#include "model/device_rules.hpp"
#include "model/queues.hpp"
#include "native/native_plan.hpp"
#include "pipeline/budgets.hpp"
#include "pipeline/measure.hpp"
#include "pipeline/verify_parsed.hpp"
#include "rhi/verify.hpp"
#include "timing/simulate.hpp"

namespace fgsim {
namespace {

class Stopwatch {
public:
    explicit Stopwatch(Outcome& outcome) : outcome_(outcome) {}
    void finished(std::string_view stage) {
        const auto now = std::chrono::steady_clock::now();
        outcome_.stage_times.push_back({stage, now - std::exchange(start_, now)});
    }

private:
    Outcome& outcome_;
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

void append(Diagnostics& all, Diagnostics more) {
    std::ranges::move(more, std::back_inserter(all));
}

/// Whether the plan has commands on the queue, or names it in a wait or an ownership transfer.
bool refers_to_queue(const Plan& plan, QueueId queue) {
    const auto transfers = [queue](const auto& barrier) {
        return barrier.release == queue || barrier.acquire == queue;
    };
    const auto names_it = [&](const Command& command) {
        const auto* wait = command.as<Wait>();
        const auto* barrier = command.as<Barrier>();
        const auto* call = command.as<PipelineBarrier>();
        return (wait != nullptr && wait->queue == queue) || (barrier != nullptr && transfers(*barrier)) ||
               (call != nullptr && std::ranges::any_of(call->barriers, transfers));
    };
    return (plan.queues.has(queue) && !plan.queues[queue].empty()) ||
           std::ranges::any_of(plan.queues, [&](const auto& list) { return std::ranges::any_of(list, names_it); });
}

/// Gives the device its host queue if the plan needs it, and otherwise drops the plan's empty list for that queue.
void match_host_queue(Plan& plan, Device& device) {
    if (const QueueId host = host_queue(device); host.valid() && refers_to_queue(plan, host)) {
        add_host_queue(device);
    } else if (!device.queues.has(host) && plan.queues.has(host)) {
        plan.queues.resize(device.queues.size());
    }
}

void analyze_frame(const InvalidEntities& invalid_entities, Outcome& outcome) {
    Stopwatch watch(outcome);
    if (std::ranges::find(outcome.frame.passes, PassType::Host, &Pass::type) != outcome.frame.passes.end()) {
        add_host_queue(outcome.device);
    }
    device_rules::add_rules_of_api(outcome.device);
    Analysis analysis = analyze(outcome.frame, outcome.device, invalid_entities);
    append(outcome.diagnostics, std::exchange(analysis.diagnostics, {}));
    sort_by_location(outcome.diagnostics);
    if (!has_errors(outcome.diagnostics)) {
        outcome.analysis = std::move(analysis);
    }
    watch.finished("analyze");
}

InvalidEntities load_into(std::string text, const LoadOptions& load, Outcome& outcome) {
    Stopwatch watch(outcome);
    LoadedFrame loaded = read_frame(std::move(text), outcome.file, load);
    outcome.params = std::move(loaded.params);
    outcome.included_files = std::move(loaded.included_files);
    outcome.frame = std::move(loaded.frame);
    outcome.diagnostics = std::move(loaded.diagnostics);
    watch.finished("load");
    return std::move(loaded.invalid);
}

void compile_and_measure(Outcome& outcome) {
    Stopwatch watch(outcome);
    const Frame& frame = outcome.frame;
    const Analysis& analysis = *outcome.analysis;
    const PassSet running = outcome.options.cull ? live_passes(analysis) : enabled_passes(frame);
    MeasuredPlan run{.dependencies = find_dependencies(frame, analysis.flow, running)};
    const auto frame_time = [&](const Plan& plan) {
        return simulate_queues(frame, analysis, plan, outcome.device).frame;
    };
    Result<Compiled> result = compile_frame(frame, analysis, running, run.dependencies, outcome.device,
                                            within_budgets(outcome, running), frame_time);
    watch.finished("compile");
    if (!result.value) {
        // A given plan has been judged already, and only loses its comparison.
        if (!outcome.plan_file) {
            append(outcome.diagnostics, std::move(result.diagnostics));
        }
        return;
    }
    Compiled& compiled = *result.value;

    const Diagnostics errors = verify_plan(frame, analysis, compiled.plan, outcome.device, VerifyLevel::ErrorsOnly);
    watch.finished("verify");
    if (!errors.empty()) {
        outcome.diagnostics.push_back(compiler_bug(frame, errors));
        return;
    }

    run.plan = std::move(compiled.plan);
    run.levels = std::move(compiled.levels);
    run.merge_refusals = std::move(compiled.merge_refusals);
    run.reasons = std::move(compiled.reasons);
    run.live_at_peak = std::move(compiled.live_at_peak);
    run.summary.peak_live_bytes = compiled.peak_live_bytes;
    run.summary.heap_is_best = compiled.heap_is_best;
    measure(frame, analysis, outcome.device, running,
            outcome.options.single_queue ? QueueChoice::MainOnly : QueueChoice::AsRequested, run);
    if (!outcome.plan_file) {
        append(outcome.diagnostics, broken_budgets(outcome, run));
    }
    outcome.run = std::move(run);
    watch.finished("time");
}

void analyze_and_compile(const InvalidEntities& invalid_entities, Outcome& outcome) {
    if (outcome.frame.recording) {
        outcome.diagnostics.push_back(
            {.code = Code::IllegalUse,
             .message = "the frame is a recording, which cannot be compiled",
             .location = outcome.frame.location,
             .help = "verify it against its plan, as in 'fgsim verify frame.yaml plan.yaml'; a capture also writes an "
                     "ordinary frame.yaml, in the folder above"});
        return;
    }
    analyze_frame(invalid_entities, outcome);
    if (outcome.analysis) {
        compile_and_measure(outcome);
    }
}

/// Compiles the frame once more, with its passes as listed. That plan is only for comparison, so no budget applies.
void measure_engine_order(const Device& device, Outcome& outcome) {
    Stopwatch watch(outcome);
    CompileOptions options = outcome.options;
    options.order = Order::Declared;
    options.max_heap.reset();
    Outcome declared = check_built_frame(outcome.frame, device, options);
    if (declared.run) {
        outcome.engine_order = declared.run->summary;
    }
    std::erase_if(declared.diagnostics, [](const Diagnostic& each) { return each.code != Code::Internal; });
    append(outcome.diagnostics, std::move(declared.diagnostics));
    watch.finished("engine's order");
}

std::optional<MeasuredPlan> verify_and_measure(Plan plan, Outcome& outcome) {
    Stopwatch watch(outcome);
    match_host_queue(plan, outcome.device);
    append(outcome.diagnostics,
           verify_plan(outcome.frame, *outcome.analysis, plan, outcome.device, VerifyLevel::ErrorsAndRedundancy));
    watch.finished("verify plan");
    if (has_errors(outcome.diagnostics)) {
        if (is_well_formed(outcome.frame, *outcome.analysis, plan, outcome.device)) {
            outcome.rejected = measure_given(outcome.frame, *outcome.analysis, outcome.device, std::move(plan));
        }
        return std::nullopt;
    }
    MeasuredPlan run = measure_given(outcome.frame, *outcome.analysis, outcome.device, std::move(plan));
    append(outcome.diagnostics, broken_budgets(outcome, run));
    watch.finished("time plan");
    return run;
}

std::optional<MeasuredPlan> load_verify_and_measure(const std::function<ParsedPlan()>& parsed_plan, Outcome& outcome) {
    Stopwatch watch(outcome);
    Result<Plan> plan = read_parsed_plan(parsed_plan(), outcome.frame, outcome.device);
    append(outcome.diagnostics, std::move(plan.diagnostics));
    watch.finished("load plan");
    return plan.value ? verify_and_measure(std::move(*plan.value), outcome) : std::nullopt;
}

} // namespace

Diagnostic compiler_bug(const Frame& frame, const Diagnostics& errors) {
    Diagnostic bug{
        .code = Code::Internal,
        .message = "the software RHI rejected the plan that fgsim compiled; this is a bug in fgsim, not in the frame",
        .location = frame.location,
        .help = "please report it, with the frame and the options"};
    for (const Diagnostic& error : errors) {
        bug.notes.push_back({std::string(name(error.code)) + ": " + error.message, {}});
    }
    return bug;
}

Result<Plan> verified_native_plan(const Outcome& outcome) {
    Plan plan = native_plan(outcome.frame, *outcome.analysis, outcome.run->plan, outcome.device);
    const Diagnostics errors =
        verify_plan(outcome.frame, *outcome.analysis, plan, outcome.device, VerifyLevel::ErrorsOnly);
    if (!errors.empty()) {
        return {.diagnostics = {compiler_bug(outcome.frame, errors)}};
    }
    return {.value = std::move(plan)};
}

Outcome check_frame(std::string text, const std::string& path, const Device& device, const CompileOptions& options,
                    const LoadOptions& load) {
    Outcome outcome{.file = path, .device = device, .options = options};
    analyze_and_compile(load_into(std::move(text), load, outcome), outcome);
    if (outcome.run && !outcome.frame.engine.empty() && options.order != Order::Declared) {
        measure_engine_order(device, outcome);
    }
    return outcome;
}

Outcome verify_frame(std::string text, const std::string& path, std::string plan_text, const std::string& plan_path,
                     const Device& device, const CompileOptions& options, const LoadOptions& load) {
    const auto parse = [&] { return parse_plan(std::move(plan_text), plan_path); };
    return verify_parsed_plan(std::move(text), path, parse, plan_path, device, options, load);
}

Outcome verify_parsed_plan(std::string text, const std::string& path, const std::function<ParsedPlan()>& parsed_plan,
                           const std::string& plan_path, const Device& device, const CompileOptions& options,
                           const LoadOptions& load) {
    Outcome outcome{.file = path, .device = device, .options = options, .plan_file = plan_path};
    analyze_frame(load_into(std::move(text), load, outcome), outcome);
    if (std::optional<MeasuredPlan> given =
            outcome.analysis ? load_verify_and_measure(parsed_plan, outcome) : std::nullopt) {
        if (!outcome.frame.recording) {
            compile_and_measure(outcome);
        }
        outcome.compiled = outcome.run ? std::optional(outcome.run->summary) : std::nullopt;
        outcome.run = std::move(given);
    }
    return outcome;
}

Outcome check_built_frame(const Frame& frame, const Device& device, const CompileOptions& options) {
    Outcome outcome{.device = device, .options = options, .frame = frame};
    analyze_and_compile({}, outcome);
    return outcome;
}

Outcome verify_built_plan(const Frame& frame, const Plan& plan, const Device& device) {
    Outcome outcome{.device = device, .frame = frame};
    analyze_frame({}, outcome);
    if (outcome.analysis) {
        outcome.run = verify_and_measure(plan, outcome);
    }
    return outcome;
}

} // namespace fgsim
