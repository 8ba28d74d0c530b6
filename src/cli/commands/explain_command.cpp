#include "report/explain/explainer.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "cli/console.hpp"
#include "cli/run_frame.hpp"
#include "report/report_helpers.hpp"
#include "report/scopes.hpp"
#include "support/text.hpp"

namespace fgsim::cli {
namespace {

ExitCode unknown_name_error(const Frame& frame, const std::string& name) {
    std::vector<std::string_view> names;
    for (const Pass& pass : frame.passes) {
        names.insert(names.end(), {pass.name, pass.scope});
    }
    for (const Resource& resource : frame.resources) {
        names.emplace_back(resource.name);
    }
    const auto within_scope =
        std::ranges::find_if(names, [&name](std::string_view each) { return each.ends_with('/' + name); });
    const auto suggestion = within_scope != names.end() ? *within_scope : closest_match(name, names);
    return usage_error("the frame has no pass, resource or scope named " + quote(name),
                       suggestion ? fmt::format("did you mean {}?", quote(*suggestion)) : "");
}

/// Prints a section for each thing that has this name, as a pass, a resource and a scope may share one.
ExitCode print_explanation(const Outcome& outcome, const std::string& name) {
    const Explainer explainer(outcome, AnswerLength::Full);
    std::vector<std::string> sections;
    const auto add = [&](std::string_view kind, const Answers& answers) {
        sections.push_back(answers_text({{fmt::format("{} {}", kind, quote(name))}}) + '\n' + answers_text(answers));
    };
    const Frame& frame = outcome.frame;
    for (const PassId id : frame.passes.ids()) {
        if (frame.passes[id].name == name) {
            add("Pass", explainer.pass(id));
        }
    }
    for (const ResourceId id : frame.resources.ids()) {
        if (frame.resources[id].name == name) {
            Answers answers = explainer.resource(id);
            if (std::ranges::count(outcome.run->live_at_peak, id) != 0) {
                answers.push_back(explainer.peak());
            }
            add("Resource", answers);
        }
    }
    if (std::ranges::any_of(frame.passes, [&name](const Pass& pass) { return is_in_scope(pass.scope, name); })) {
        add("Scope", explainer.scope(name));
    }
    if (sections.empty()) {
        return unknown_name_error(frame, name);
    }
    if (const Summary& summary = outcome.run->summary; summary.estimated_passes != 0) {
        sections.push_back(estimate_remark("Times are modeled, with ", summary) + " from the bytes touched.\n");
    }
    return print_text(fmt::to_string(fmt::join(sections, "\n")));
}

} // namespace

ExitCode run(const ExplainCommand& command) {
    return with_frame_even_if_failed(command.frame, command.plan, command.options, [&](const Outcome& outcome) {
        return command.name.empty() ? print_text(answers_text({Explainer(outcome, AnswerLength::Full).peak()}))
                                    : print_explanation(outcome, command.name);
    });
}

} // namespace fgsim::cli
