#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "cli/diagram_output.hpp"
#include "cli/run_frame.hpp"
#include "report/diagram/focus.hpp"
#include "report/overview/choices.hpp"

namespace fgsim::cli {
namespace {

ExitCode draw_schedule(const GraphCommand& command, const Outcome& outcome) {
    DiagramOptions options = command.diagram;
    if (command.focus) {
        Result<std::vector<PassId>> focus = find_focus(outcome.frame, *command.focus);
        if (!focus.value) {
            return usage_error("--focus: " + focus.diagnostics.front().message, focus.diagnostics.front().help);
        }
        options.focus = std::move(*focus.value);
    }
    return write_schedule(command.output, make_diagram(outcome, options), outcome, command.language);
}

ExitCode draw_overview(const GraphCommand& command, const Outcome& outcome) {
    overview::FlowGraph flow = overview::flow_graph(outcome);
    overview::Grouping grouping = overview::group_passes(flow);
    const Result<overview::Choices> choices = overview::find_choices(flow, grouping, command.expand, command.collapse);
    if (!choices.value) {
        return usage_error(choices.diagnostics.front().message, choices.diagnostics.front().help);
    }
    return write_overview(command.output, overview::make_overview(std::move(flow), std::move(grouping), *choices.value),
                          outcome, command.language);
}

ExitCode check_options_of_view(const GraphCommand& command) {
    if (command.view == GraphView::Schedule && (!command.expand.empty() || !command.collapse.empty())) {
        return usage_error(std::string(command.expand.empty() ? "--collapse" : "--expand") +
                               " is an option of the overview",
                           "add --view overview");
    }
    if (command.view == GraphView::Overview && command.focus) {
        return usage_error("--focus is an option of --view schedule",
                           "--expand NAME shows a pass or a scope in the overview");
    }
    if (command.view == GraphView::Overview && command.diagram.resources) {
        return usage_error("--resources is an option of --view schedule",
                           "leave it out; the overview always names resources");
    }
    return ExitCode::Ok;
}

} // namespace

ExitCode run(const GraphCommand& command) {
    if (const ExitCode code = check_options_of_view(command); code != ExitCode::Ok) {
        return code;
    }
    const auto draw = command.view == GraphView::Overview ? draw_overview : draw_schedule;
    return with_frame_even_if_failed(command.frame, command.plan, command.options,
                                     [&](const Outcome& outcome) { return draw(command, outcome); });
}

} // namespace fgsim::cli
