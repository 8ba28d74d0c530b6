#include "report/json/json_report.hpp"

#include <set>

#include "diagnostics/printer.hpp"
#include "pipeline/budgets.hpp"
#include "report/capture/capture_report.hpp"
#include "report/report_helpers.hpp"
#include "report/text/pacing.hpp"
#include "report/text/tiles.hpp"
#include "report/text/uniforms.hpp"
#include "yaml/inline_writer.hpp"

// The report is written as text and not built as a tree. That keeps times exact, gives each pass one line in a version
// control diff, and is fast on large frames.
namespace fgsim {
namespace {

using Items = std::vector<std::string>;

/// A member of a result whose value is a list, an item to a line.
std::string list_member(std::string_view key, const Items& items) {
    return items.empty() ? fmt::format(R"("{}": [])", key)
                         : fmt::format("\"{}\": [\n        {}\n      ]", key, fmt::join(items, ",\n        "));
}

InlineMap& add_location(InlineMap& map, const Location& location, const Outcome& outcome) {
    return map.text("file", location.source ? location.source->path : outcome.file)
        .number("line", location.line)
        .number("column", location.column);
}

/// The names of the passes or the resources that a diagnostic is about, each once.
template <class Key, class Entity>
Items distinct_names(const std::vector<Key>& ids, const IdVector<Key, Entity>& all) {
    Items names;
    std::set<Key> seen;
    for (const Key id : ids) {
        if (all.has(id) && seen.insert(id).second) {
            names.push_back(all[id].name);
        }
    }
    return names;
}

/// Leaves out an empty list.
void add_names(InlineMap& map, std::string_view key, Items names) {
    for (std::string& name : names) {
        name = inline_text(name, Syntax::Json);
    }
    if (!names.empty()) {
        map.raw(key, inline_list(names));
    }
}

std::string diagnostic_item(const Outcome& outcome, std::size_t index) {
    const Diagnostic& diagnostic = outcome.diagnostics[index];
    InlineMap item(Syntax::Json);
    item.text("severity", name(severity(diagnostic.code))).text("code", name(diagnostic.code));
    add_location(item.text("message", diagnostic.message), diagnostic.location, outcome);
    if (!diagnostic.help.empty()) {
        item.text("help", diagnostic.help);
    }
    FindingSubject subject = outcome.capture
                                 ? outcome.capture->subjects[index]
                                 : FindingSubject{distinct_names(diagnostic.passes, outcome.frame.passes),
                                                  distinct_names(diagnostic.resources, outcome.frame.resources)};
    add_names(item, "passes", std::move(subject.passes));
    add_names(item, "resources", std::move(subject.resources));
    if (diagnostic.code == Code::Budget) {
        item.text("budget", budget_key(outcome.frame.budgets, diagnostic));
    }
    Items notes;
    for (const Note& note : all_notes(diagnostic)) {
        notes.push_back(
            add_location(InlineMap(Syntax::Json).text("message", note.message), note.location, outcome).str());
    }
    if (!notes.empty()) {
        item.raw("notes", inline_list(notes));
    }
    return item.str();
}

std::string pass_item(const Outcome& outcome, PassId pass) {
    const auto& timing = outcome.run->timing.passes[pass];
    InlineMap item(Syntax::Json);
    item.text("name", outcome.frame.passes[pass].name).raw("culled", fmt::to_string(!timing));
    if (const std::string& scope = outcome.frame.passes[pass].scope; !scope.empty()) {
        item.text("scope", scope);
    }
    if (timing) {
        item.text("queue", outcome.device.queues[timing->queue].name)
            .number("level", outcome.run->levels[pass])
            .raw("start_us", time_value(timing->span.start))
            .raw("end_us", time_value(timing->span.end))
            .raw("estimated", fmt::to_string(timing->estimated));
    }
    return item.str();
}

std::string params_value(const Outcome& outcome) {
    Items members;
    for (const Param& param : outcome.params) {
        const bool is_bare = param.type == ParamType::Number || param.type == ParamType::Flag;
        members.push_back(inline_text(param.name, Syntax::Json) + ": " +
                          (is_bare ? param.value : inline_text(param.value, Syntax::Json)));
    }
    return fmt::format("{{{}}}", fmt::join(members, ", "));
}

Items pass_items(const Outcome& outcome) {
    Items items;
    for (const PassId pass : outcome.frame.passes.ids()) {
        if (outcome.frame.passes[pass].enabled) {
            items.push_back(pass_item(outcome, pass));
        }
    }
    return items;
}

Items limiting_chain_items(const Outcome& outcome) {
    Items items;
    for (const PassId pass : outcome.run->limiting_chain) {
        items.push_back(inline_text(outcome.frame.passes[pass].name, Syntax::Json));
    }
    return items;
}

Items queue_items(const Outcome& outcome) {
    const auto& queues = outcome.run->timing.queues;
    Items items;
    for (const QueueId queue : queues.ids()) {
        items.push_back(InlineMap(Syntax::Json)
                            .text("name", outcome.device.queues[queue].name)
                            .raw("busy_us", time_value(queues[queue].busy))
                            .raw("idle_us", time_value(queues[queue].idle))
                            .str());
    }
    return items;
}

std::string summary_member(std::string_view key, const Summary& summary) {
    return fmt::format(R"("{}": {{
        "passes": {}, "culled": {}, "levels": {},
        "barriers": {}, "barrier_batches": {}, "waits": {},
        "transient_bytes": {}, "peak_live_bytes": {}, "heap_bytes": {}, "unplaced_bytes": {},
        "persistent_bytes": {}, "total_bytes": {}, "estimated_passes": {},
        "frame_us": {}, "critical_path_us": {}, "frame_bound_us": {}, "heap_is_best": {}
      }})",
                       key, summary.passes, summary.culled, summary.levels, summary.barriers, summary.barrier_batches,
                       summary.waits, summary.transient_bytes, summary.peak_live_bytes, summary.heap_bytes,
                       summary.unplaced_bytes, summary.persistent_bytes, summary.total_bytes, summary.estimated_passes,
                       time_value(summary.frame), time_value(summary.critical_path), time_value(summary.frame_bound),
                       summary.heap_is_best);
}

} // namespace

std::string json_result(const Outcome& outcome, bool ok) {
    Items diagnostics;
    for (std::size_t index = 0; index < outcome.diagnostics.size(); ++index) {
        diagnostics.push_back(diagnostic_item(outcome, index));
    }
    Items members{R"("file": )" + inline_text(outcome.file, Syntax::Json), fmt::format(R"("ok": {})", ok),
                  list_member("diagnostics", diagnostics)};
    if (!outcome.params.empty()) {
        members.insert(members.begin() + 1, R"("params": )" + params_value(outcome));
    }
    if (outcome.plan_file) {
        members.insert(members.begin() + 1, R"("plan": )" + inline_text(*outcome.plan_file, Syntax::Json));
    }
    if (outcome.capture) {
        members.push_back(R"("capture": )" + capture_json(*outcome.capture));
    }
    if (outcome.run) {
        members.push_back(list_member("passes", pass_items(outcome)));
        members.push_back(list_member("limiting_chain", limiting_chain_items(outcome)));
        members.push_back(list_member("queues", queue_items(outcome)));
        members.push_back(summary_member("summary", outcome.run->summary));
    }
    if (outcome.run && outcome.run->traffic) {
        members.push_back(R"("traffic": )" + traffic_json(outcome));
        members.push_back(list_member("render_passes", render_pass_items(outcome)));
    }
    if (outcome.run && outcome.run->steady) {
        members.push_back(R"("steady_state": )" + pacing_json(outcome));
    }
    if (outcome.analysis && !outcome.analysis->uniforms.empty()) {
        members.push_back(list_member("uniforms", uniform_items(outcome)));
    }
    if (!outcome.frame.engine.empty()) {
        members.push_back(R"("engine": )" + inline_text(outcome.frame.engine, Syntax::Json));
    }
    if (outcome.engine_order) {
        members.push_back(summary_member("engine_order", *outcome.engine_order));
    }
    if (outcome.compiled) {
        members.push_back(summary_member("compiled", *outcome.compiled));
    }
    return fmt::format("    {{\n      {}\n    }}", fmt::join(members, ",\n      "));
}

std::string json_report(std::span<const std::string> results) {
    return fmt::format("{{\n  \"fgsim_report\": 1,\n  \"results\": [\n{}\n  ]\n}}\n", fmt::join(results, ",\n"));
}

} // namespace fgsim
