#include <algorithm>

#include "cli/console.hpp"
#include "cli/frames.hpp"
#include "cli/parallel.hpp"
#include "cli/results.hpp"

namespace fgsim::cli {

ExitCode run(const CheckCommand& command) {
    if (std::ranges::count(command.frames, "-") > 1) {
        return refuse_second_stdin();
    }
    const auto jobs = list_jobs(command.frames, command.options, command.matrix);
    if (!jobs) {
        return ExitCode::UsageError;
    }
    Results results(command.format, command.options, command.frames.size() == 1);
    return results.gather([&](const Device& device) {
        in_order(
            jobs->size(), [&](std::size_t index) { return run_frame((*jobs)[index], device, command.options); },
            [&](std::size_t index, const Outcome& outcome) { results.add(outcome, (*jobs)[index].combination); });
    });
}

} // namespace fgsim::cli
