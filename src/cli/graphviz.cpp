#include "cli/graphviz.hpp"

#include <fmt/format.h>

#include "cli/console.hpp"
#include "cli/process.hpp"
#include "support/text.hpp"

namespace fgsim::cli {

bool is_image_path(const std::string& path) {
    const std::string extension = extension_of(path);
    return extension == ".svg" || extension == ".png" || extension == ".pdf";
}

bool has_graphviz() {
    return run_process({"dot"}, {}).succeeded;
}

ExitCode render_image(const std::string& path, std::string_view dot, const Outcome& outcome, int dpi) {
    std::vector<std::string> arguments{"dot", "-T" + extension_of(path).substr(1)};
    if (extension_of(path) == ".png") {
        arguments.push_back(fmt::format("-Gdpi={}", dpi));
    }
    const ProcessResult picture = run_process(std::move(arguments), dot);
    if (picture.error) {
        return usage_error(
            fmt::format("cannot draw {}: cannot run Graphviz's 'dot': {}", quote(path), picture.error.message()),
            "install Graphviz and put 'dot' on the PATH; DOT output and the other reports work without it");
    }
    if (!picture.succeeded || picture.output.empty()) {
        return usage_error(fmt::format("cannot draw {}: Graphviz's 'dot' failed", quote(path)));
    }
    return write_output(path, picture.output, outcome);
}

} // namespace fgsim::cli
