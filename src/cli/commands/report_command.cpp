#include <algorithm>

#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "cli/report_folder.hpp"
#include "cli/run_frame.hpp"
#include "report/text/summary.hpp"

namespace fgsim::cli {

ExitCode run(const ReportCommand& command) {
    if (command.folder == "-") {
        return usage_error("'fgsim report' writes several files, so -o must name a folder");
    }
    return with_frame_even_if_failed(command.frame, command.plan, command.options, [&](const Outcome& outcome) {
        const bool ok = exit_code_for(outcome.diagnostics, command.options.strict) == ExitCode::Ok;
        const auto [code, listing] = write_report_folder(
            {command.folder, ok, command.diagram, {command.options.device, command.options.settings}}, outcome);
        return listing.empty() ? code : std::max(code, print_text(summary_text(outcome) + "\nWritten\n" + listing));
    });
}

} // namespace fgsim::cli
