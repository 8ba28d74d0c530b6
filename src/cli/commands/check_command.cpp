#include <algorithm>

#include "cli/console.hpp"
#include "cli/result_printer.hpp"
#include "cli/run_frame.hpp"
#include "support/parallel.hpp"

namespace fgsim::cli {

ExitCode run(const CheckCommand& command) {
    if (std::ranges::count(command.frames, "-") > 1) {
        return stdin_used_twice_error();
    }
    const auto jobs = list_jobs(command.frames, command.options, command.matrix);
    if (!jobs) {
        return ExitCode::UsageError;
    }
    ResultPrinter printer(command.format, command.options, command.frames.size() == 1);
    return printer.print_all(choose_device(command.options), [&](const Device& device) {
        parallel_map_in_order(
            jobs->size(), [&](std::size_t index) { return run_frame((*jobs)[index], device, command.options); },
            [&](std::size_t index, const Outcome& outcome) { printer.add(outcome, (*jobs)[index].combination); });
    });
}

} // namespace fgsim::cli
