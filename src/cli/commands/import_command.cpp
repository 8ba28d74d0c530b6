#include <algorithm>
#include <iostream>

#include <fmt/format.h>

#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "import/gfxreconstruct/gfxreconstruct.hpp"
#include "import/o3de/o3de.hpp"
#include "import/raptor/raptor.hpp"
#include "import/ue4/ue4_log.hpp"
#include "support/display.hpp"
#include "support/files.hpp"
#include "support/limits.hpp"
#include "support/text.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim::cli {
namespace {

/// Unless there is an error, writes the frame and counts its assumptions on standard error.
ExitCode write_imported(const Result<Imported>& imported, const std::string& source, const std::string& output) {
    if (const ExitCode code = print_diagnostics(imported.diagnostics); code != ExitCode::Ok) {
        return code;
    }
    const ExitCode code = write_output(output, imported.value->yaml, source);
    if (code == ExitCode::Ok) {
        const std::size_t assumptions = imported.value->assumptions;
        print_stderr(fmt::format("{}: imported with {}{}\n", display_text(input_name(source)),
                                 pluralize(assumptions, "assumption"),
                                 assumptions == 0 ? "" : "; see the comments in the frame"));
    }
    return code;
}

ExitCode import_file(Result<Imported> (*import)(std::string, const std::string&), const std::string& source,
                     const std::string& output) {
    Result<std::string> text = read_input(source);
    return text.value ? write_imported(import(std::move(*text.value), input_name(source)), source, output)
                      : print_diagnostics(text.diagnostics);
}

} // namespace

ExitCode run(const ImportO3deCommand& command) {
    const std::optional<Extent> size = parse_extent(command.size);
    if (!size || size->depth != 1 || std::max(size->width, size->height) > limits::extent) {
        return usage_error(fmt::format("--size must be a width and a height from 1 to {}, such as 1920x1080, not {}",
                                       limits::extent, quote(command.size)));
    }
    if (const std::string extension = extension_of(command.output); extension == ".pass" || extension == ".azasset") {
        return usage_error("writing " + quote(command.output) + " could overwrite the input",
                           "give -o a name that ends in .yaml");
    }
    return write_imported(import_o3de(command.folder, command.pipeline, *size), command.folder, command.output);
}

ExitCode run(const ImportGfxreconstructCommand& command) {
    Result<std::ifstream> file = command.source == "-" ? Result<std::ifstream>() : open_file(command.source);
    if (!file.diagnostics.empty()) {
        return print_diagnostics(file.diagnostics);
    }
    std::istream& lines = file.value ? *file.value : std::cin;
    return write_imported(import_gfxreconstruct(lines, input_name(command.source), command.frame), command.source,
                          command.output);
}

ExitCode run(const ImportRaptorCommand& command) {
    return import_file(import_raptor, command.source, command.output);
}

ExitCode run(const ImportUe4LogCommand& command) {
    return import_file(import_ue4_log, command.source, command.output);
}

} // namespace fgsim::cli
