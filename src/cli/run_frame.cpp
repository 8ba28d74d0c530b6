#include "cli/run_frame.hpp"

#include <algorithm>

#include "cli/console.hpp"
#include "cli/terminal.hpp"
#include "io/device/device_reader.hpp"
#include "model/states.hpp"
#include "native/native_plan.hpp"
#include "pipeline/pipeline.hpp"
#include "report/text/summary.hpp"
#include "support/files.hpp"

namespace fgsim::cli {

void finish_run(const Outcome& outcome, const FrameOptions& options) {
    clear_progress();
    if (options.timings && !outcome.stage_times.empty()) {
        print_stderr(stage_times_text(outcome));
    }
}

PlanInput read_plan_input(const std::string& path) {
    return {input_name(path), read_input(path)};
}

FrameOptions for_api(FrameOptions options, const std::string& profile) {
    options.device = options.device.value_or(profile);
    options.api = builtin_device(profile).value_or(Device()).api;
    return options;
}

LoadedDevice choose_device(const FrameOptions& options, const PlanInput& plan) {
    if (!options.device && plan.text.value) {
        if (auto named = load_plan_device(*plan.text.value, plan.name)) {
            return std::move(*named);
        }
    }
    const std::string name = options.device.value_or("generic");
    Result<Device> device = find_device(name);
    // Enhanced barriers are D3D12's too.
    if (device.value && options.api && (options.api != Api::D3d12 || !is_d3d12(device.value->api))) {
        device.value = with_api(std::move(*device.value), *options.api);
    }
    return {name, std::move(device)};
}

Outcome run_frame(const FrameJob& job, const Device& device, const FrameOptions& options) {
    Result<std::string> text = job.read();
    if (!text.value) {
        return {.file = input_name(job.path), .diagnostics = std::move(text.diagnostics)};
    }
    return check_frame(std::move(*text.value), input_name(job.path), device, options.compile, job.combination.load);
}

Outcome run_plan(const FrameJob& job, PlanInput plan, const Device& device, const FrameOptions& options) {
    Result<std::string> text = job.read();
    if (!text.value || !plan.text.value) {
        text.diagnostics.insert(text.diagnostics.end(), plan.text.diagnostics.begin(), plan.text.diagnostics.end());
        return {.file = input_name(job.path), .diagnostics = std::move(text.diagnostics), .plan_file = plan.name};
    }
    return verify_frame(std::move(*text.value), input_name(job.path), std::move(*plan.text.value), plan.name, device,
                        options.compile, job.combination.load);
}

namespace {

enum class BudgetErrors : std::uint8_t { Report, Ignore };

ExitCode with_outcome(const std::string& path, const std::string& plan, const FrameOptions& options,
                      BudgetErrors budgets, const std::function<ExitCode(Outcome&, ExitCode)>& use) {
    if (path == "-" && plan == "-") {
        return stdin_used_twice_error();
    }
    const auto jobs = list_jobs({&path, 1}, options);
    if (!jobs) {
        return ExitCode::UsageError;
    }
    PlanInput given = plan.empty() ? PlanInput() : read_plan_input(plan);
    const auto [device_file, device] = choose_device(options, given);
    if (const ExitCode code = print_diagnostics(device.diagnostics, options.strict); code != ExitCode::Ok) {
        return code;
    }
    Outcome outcome = plan.empty() ? run_frame(jobs->front(), *device.value, options)
                                   : run_plan(jobs->front(), std::move(given), *device.value, options);
    finish_run(outcome, options);
    if (budgets == BudgetErrors::Ignore) {
        std::erase_if(outcome.diagnostics, [](const Diagnostic& each) { return each.code == Code::Budget; });
    }
    const ExitCode code = print_diagnostics(outcome.diagnostics, options.strict);
    if (code != ExitCode::Ok) {
        print_stderr(status_line(outcome, false, false));
    }
    // The plan and the device profile are inputs too, so `write_output` must not overwrite them.
    outcome.included_files.insert(outcome.included_files.end(), {plan, device_file});
    return use(outcome, code);
}

} // namespace

ExitCode with_passing_frame(const std::string& path, const FrameOptions& options,
                            const std::function<ExitCode(const Outcome&)>& write) {
    return with_outcome(path, {}, options, BudgetErrors::Report, [&write](const Outcome& outcome, ExitCode code) {
        return code == ExitCode::Ok ? write(outcome) : code;
    });
}

ExitCode with_frame_even_if_failed(const std::string& path, const std::string& plan, const FrameOptions& options,
                                   const std::function<ExitCode(const Outcome&)>& write) {
    return with_outcome(path, plan, options, BudgetErrors::Report, [&](Outcome& outcome, ExitCode code) {
        if (outcome.rejected) {
            outcome.run = outcome.rejected;
        }
        return outcome.run ? std::max(code, write(outcome)) : code;
    });
}

ExitCode with_frame_ignoring_budgets(const std::string& path, const FrameOptions& options,
                                     const std::function<ExitCode(const Outcome&)>& write) {
    return with_outcome(path, {}, options, BudgetErrors::Ignore, [&write](const Outcome& outcome, ExitCode code) {
        return outcome.run ? std::max(code, write(outcome)) : code;
    });
}

} // namespace fgsim::cli
