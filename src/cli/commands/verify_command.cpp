#include "cli/console.hpp"
#include "cli/frames.hpp"
#include "cli/results.hpp"

namespace fgsim::cli {

ExitCode run(const VerifyCommand& command) {
    if (command.frame == "-" && command.plan == "-") {
        return refuse_second_stdin();
    }
    const auto jobs = list_jobs({&command.frame, 1}, command.options);
    if (!jobs) {
        return ExitCode::UsageError;
    }
    Results results(command.format, command.options, true);
    return results.gather(
        [&](const Device& device) { results.add(run_plan(jobs->front(), command.plan, device, command.options)); });
}

} // namespace fgsim::cli
