#include "cli/console.hpp"
#include "cli/result_printer.hpp"
#include "cli/run_frame.hpp"

namespace fgsim::cli {

ExitCode run(const VerifyCommand& command) {
    if (command.frame == "-" && command.plan == "-") {
        return stdin_used_twice_error();
    }
    const auto jobs = list_jobs({&command.frame, 1}, command.options);
    if (!jobs) {
        return ExitCode::UsageError;
    }
    ResultPrinter printer(command.format, command.options, true);
    PlanInput plan = read_plan_input(command.plan);
    return printer.print_all(choose_device(command.options, plan), [&](const Device& device) {
        printer.add(run_plan(jobs->front(), std::move(plan), device, command.options));
    });
}

} // namespace fgsim::cli
