#include <filesystem>
#include <span>

#include <fmt/format.h>

#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "support/display.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

namespace fgsim {

/// The embedded files, as (stem, contents): the starter frame, then its JSON schema.
std::span<const std::pair<std::string_view, std::string_view>> starter_files();

namespace cli {

ExitCode run(const InitCommand& command) {
    const std::string_view frame = starter_files()[0].second;
    if (command.output == "-") {
        return print(frame);
    }
    const auto exists = [](const std::string& path) {
        std::error_code ignored;
        return std::filesystem::exists(std::filesystem::symlink_status(native_path(path), ignored));
    };
    if (exists(command.output)) {
        return usage_error(quote(command.output) + " exists already", "give another name: fgsim init NAME.yaml");
    }
    ExitCode code = print_diagnostics(write_file(command.output, frame));
    if (const std::string schema = path_beside(command.output, "frame.schema.json");
        code == ExitCode::Ok && !exists(schema)) {
        code = print_diagnostics(write_file(schema, starter_files()[1].second));
    }
    return code != ExitCode::Ok
               ? code
               : print_text(
                     fmt::format("Wrote {0}, with frame.schema.json beside it for editors. Next: fgsim check {0}\n",
                                 display_text(command.output)));
}

} // namespace cli
} // namespace fgsim
