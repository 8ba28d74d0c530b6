#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "cli/graphviz.hpp"
#include "cli/run_frame.hpp"
#include "report/diagram/dot.hpp"
#include "report/diagram/focus.hpp"
#include "report/diagram/mermaid.hpp"
#include "support/text.hpp"

namespace fgsim::cli {
namespace {

ExitCode draw(const GraphCommand& command, const Outcome& outcome) {
    DiagramOptions options = command.diagram;
    if (command.focus) {
        Result<std::vector<PassId>> focus = find_focus(outcome.frame, *command.focus);
        if (!focus.value) {
            return usage_error("--focus: " + focus.diagnostics.front().message, focus.diagnostics.front().help);
        }
        options.focus = std::move(*focus.value);
    }
    const Diagram diagram = make_diagram(outcome, options);
    const GraphLanguage by_extension =
        extension_of(command.output) == ".mmd" ? GraphLanguage::Mermaid : GraphLanguage::Dot;
    if (command.language.value_or(by_extension) == GraphLanguage::Dot) {
        return is_image_path(command.output) ? render_image(command.output, dot_text(diagram), outcome)
                                             : write_output(command.output, dot_text(diagram), outcome);
    }
    if (is_image_path(command.output)) {
        return usage_error("--as mermaid writes text, but " + quote(command.output) + " names a picture",
                           "give -o a name that ends in .mmd, or leave --as out");
    }
    return write_output(command.output, mermaid_text(diagram), outcome);
}

} // namespace

ExitCode run(const GraphCommand& command) {
    return with_frame_even_if_failed(command.frame, command.plan, command.options,
                                     [&](const Outcome& outcome) { return draw(command, outcome); });
}

} // namespace fgsim::cli
