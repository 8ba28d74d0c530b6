#include "report/explain/explainer.hpp"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "model/describe.hpp"
#include "model/keywords.hpp"
#include "pipeline/measure.hpp"
#include "report/explain/explain_index.hpp"
#include "report/scopes.hpp"
#include "support/display.hpp"

namespace fgsim {
namespace {

using explain::CommandRef;
using explain::ExplainIndex;

Answer when_it_runs(const ExplainIndex& index, PassId id) {
    const PassTiming& timing = *index.timing(id);
    const Pass& pass = index.frame.passes[id];
    Answer answer{
        "When does it run?",
        {fmt::format("It is {} {} pass on {}, in level {}, from {} to {} in the model.",
                     pass.type == PassType::AccelBuild ? "an" : "a", keyword(pass.type), index.name(timing.queue),
                     index.run.levels[id], describe(timing.span.start), describe(timing.span.end)),
         fmt::format("It costs {}{}{}.", describe(timing.cost),
                     timing.estimated ? ", estimated from the bytes that it touches" : "",
                     index.limiting[id] ? ", and is on the limiting chain, which sets the frame time"
                                        : ", and is not on the limiting chain, which sets the frame time")}};
    std::vector<PassId> earlier;
    std::ranges::transform(index.run.dependencies[id], std::back_inserter(earlier), &Dependency::pass);
    if (!earlier.empty()) {
        answer.lines.push_back(fmt::format("It must follow {}.", index.names(earlier)));
    }
    if (index.command(index.run_commands[id]).as<RunPass>()->merge) {
        answer.lines.emplace_back("It continues the render pass before it.");
    } else if (const MergeRefusal* refusal = index.merge_refusals[id]) {
        answer.lines.push_back(fmt::format("It starts a render pass: {}.", describe(index.frame, *refusal)));
    }
    return answer;
}

/// Returns the passes of a scope and of the scopes nested in it, in file order.
std::vector<PassId> passes_in_scope(const ExplainIndex& index, std::string_view path) {
    const auto scope = [&index](PassId pass) { return std::string_view(index.frame.passes[pass].scope); };
    const auto own = std::ranges::equal_range(index.by_scope, path, {}, scope);
    std::vector<PassId> passes(own.begin(), own.end());
    const std::string prefix = std::string(path) + '/';
    const auto below = std::ranges::equal_range(index.by_scope, std::string_view(prefix), {},
                                                [&](PassId pass) { return scope(pass).substr(0, prefix.size()); });
    passes.insert(passes.end(), below.begin(), below.end());
    std::ranges::sort(passes);
    return passes;
}

} // namespace

std::string answers_text(const Answers& answers) {
    std::string text;
    for (const Answer& answer : answers) {
        text += (text.empty() ? "" : "\n") + display_text(answer.question) + '\n';
        for (const std::string& line : answer.lines) {
            text += "  " + display_text(line) + '\n';
        }
    }
    return text;
}

Explainer::Explainer(const Outcome& outcome, AnswerLength answer_length)
    : index_(std::make_shared<ExplainIndex>(outcome, answer_length)) {}

Answers Explainer::pass(PassId id) const {
    const ExplainIndex& index = *index_;
    Answers answers{liveness_answer(index, id)};
    if (index.timing(id)) {
        answers.push_back(when_it_runs(index, id));
        std::ranges::move(overlap_answers(index, id), std::back_inserter(answers));
    } else if (index.analysis.passes[id].liveness.live()) {
        answers.push_back({"When does it run?", {"Never: the plan leaves it out."}});
    }
    Answer uses{"What does it use?"};
    for (const ResolvedUse& use : index.analysis.uses[id]) {
        uses.lines.push_back(fmt::format("It {}.", index.use_text(id, use)));
    }
    Answer commands{"Why are its barriers and waits there?"};
    for (const CommandRef ref : index.commands_by_pass[id]) {
        commands.lines.push_back(command_text(index, ref) + '.');
    }
    for (Answer* answer : {&uses, &commands}) {
        if (!answer->lines.empty()) {
            answers.push_back(index.truncated(std::move(*answer)));
        }
    }
    return answers;
}

Answers Explainer::resource(ResourceId id) const {
    return resource_answers(*index_, id);
}

Answers Explainer::scope(std::string_view path) const {
    const ExplainIndex& index = *index_;
    const auto is_inside = [&](PassId pass) { return is_in_scope(index.frame.passes[pass].scope, path); };
    std::vector<PassId> running;
    std::vector<PassId> not_running;
    Duration cost{};
    // Whether the scope reads it, and whether it writes it.
    std::map<ResourceId, std::pair<bool, bool>> used;
    for (const PassId pass : passes_in_scope(index, path)) {
        (index.timing(pass) ? running : not_running).push_back(pass);
        cost += index.timing(pass) ? index.timing(pass)->cost : Duration();
        for (const ResolvedUse& use : index.analysis.uses[pass]) {
            used[use.resource].first |= use.needs_contents;
            used[use.resource].second |= use.writes;
        }
    }
    Answer passes{"Which passes does it have?"};
    if (!running.empty()) {
        passes.lines.push_back(fmt::format("{}, at a cost of {}.", index.names(running), describe(cost)));
    }
    if (!not_running.empty()) {
        passes.lines.push_back(fmt::format("Culled or disabled: {}.", index.names(not_running)));
    }
    Answer resources{"Which resources does it use?"};
    for (const auto& [id, access] : used) {
        const bool local = is_transient(index.frame.resources[id]) && std::ranges::all_of(index.users[id], is_inside);
        resources.lines.push_back(
            fmt::format("It {} {}, {}{}.", access.second ? (access.first ? "writes and reads" : "writes") : "reads",
                        index.name(id), describe_bytes(planned_bytes(index.run.plan, index.analysis, id)),
                        local ? ", which nothing outside uses" : ""));
    }
    return {std::move(passes), index.truncated(std::move(resources))};
}

Answer Explainer::peak() const {
    const ExplainIndex& index = *index_;
    const auto bytes = [&index](ResourceId id) { return planned_bytes(index.run.plan, index.analysis, id); };
    std::vector<ResourceId> live = index.run.live_at_peak;
    std::ranges::sort(live, std::greater(), [&](ResourceId id) { return std::pair(bytes(id), ~id.index()); });
    Answer answer{"What is live at the peak?",
                  {fmt::format("{} in {}, in a heap of {}.", describe_bytes(index.run.summary.peak_live_bytes),
                               pluralize(live.size(), "transient"), describe_bytes(index.run.summary.heap_bytes))}};
    for (const ResourceId id : live) {
        answer.lines.push_back(
            fmt::format("{}: {}, {}.", index.name(id), describe_bytes(bytes(id)), lifetime_text(index, id)));
    }
    return index.truncated(std::move(answer));
}

std::string Explainer::reason(QueueId queue, std::size_t index) const {
    return reason_text(*index_, {queue, index});
}

} // namespace fgsim
