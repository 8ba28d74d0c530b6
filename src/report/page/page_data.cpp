#include "report/page/page_data.hpp"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "diagnostics/printer.hpp"
#include "model/describe.hpp"
#include "model/keywords.hpp"
#include "model/plan_queries.hpp"
#include "model/signal_index.hpp"
#include "pipeline/measure.hpp"
#include "report/capture/capture_report.hpp"
#include "report/command_phrases.hpp"
#include "report/explain/explainer.hpp"
#include "report/json/json_value.hpp"
#include "report/page/page_commands.hpp"
#include "report/report_helpers.hpp"
#include "report/scopes.hpp"
#include "report/text/summary.hpp"
#include "support/display.hpp"
#include "timing/command_kinds.hpp"
#include "yaml/inline_writer.hpp"

namespace fgsim {
namespace {

/// Each answer becomes a list of its question and then its lines.
JsonValue page_answers(const Answers& answers) {
    JsonValue list = JsonValue::array();
    for (const Answer& answer : answers) {
        JsonValue& lines = list.emplace_back();
        lines.push_back(display_text(answer.question));
        for (const std::string& line : answer.lines) {
            lines.push_back(display_text(line));
        }
    }
    return list;
}

/// A false flag is left out, to keep the page small.
void set_page_flag(JsonValue& item, const char* key, bool value) {
    if (value) {
        item[key] = true;
    }
}

void set_page_span(JsonValue& item, TimeSpan span) {
    item["start"] = to_microseconds(span.start);
    item["end"] = to_microseconds(span.end);
}

void set_page_subresources(JsonValue& item, const Subresources& range) {
    for (const auto& [key, indices] : {std::pair("mip", range.mips), std::pair("layer", range.layers)}) {
        if (indices) {
            item[key] =
                indices->first == indices->last ? JsonValue(indices->first) : JsonValue{indices->first, indices->last};
        }
    }
    if (range.aspect) {
        item["aspect"] = keyword(*range.aspect);
    }
    if (range.offset != 0 || range.bytes != 0) {
        item["offset"] = range.offset;
        item["bytes"] = range.bytes;
    }
}

/// Describes a command. Unlike a plan file, the page refers to passes, resources and queues by index.
struct PageCommandVisitor {
    JsonValue operator()(const RunPass& run) const { return {{"kind", "run"}, {"pass", run.pass.index()}}; }
    JsonValue operator()(const Signal& signal) const { return {{"kind", "signal"}, {"value", signal.value}}; }
    JsonValue operator()(const SignalSemaphore& /*signal*/) const { return {{"kind", "signal"}}; }
    JsonValue operator()(const Wait& /*wait*/) const { return {{"kind", "wait"}}; }
    JsonValue operator()(const WaitSemaphore& /*wait*/) const { return {{"kind", "wait"}}; }
    JsonValue operator()(const AcquireImage& acquire) const {
        return {{"kind", acquire.semaphore.valid() ? "command" : "wait"}, {"resource", acquire.resource.index()}};
    }
    JsonValue operator()(const PresentImage& present) const {
        return {{"kind", "command"}, {"resource", present.resource.index()}};
    }
    JsonValue operator()(const UavBarrier& barrier) const { return barrier_on(barrier.resource, {}, barrier.previous); }
    JsonValue operator()(const AliasingBarrier& barrier) const {
        return barrier_on(barrier.after.valid() ? barrier.after : barrier.before, {}, false);
    }
    JsonValue operator()(const EnhancedBarrier& barrier) const {
        return barrier_on(barrier.resource, barrier.range, barrier.previous);
    }
    template <class Other>
    JsonValue operator()(const Other& /*other*/) const {
        return {{"kind", "command"}};
    }
    JsonValue operator()(const Discard& discard) const {
        JsonValue item = {{"kind", "discard"}, {"resource", discard.resource.index()}};
        set_page_subresources(item, discard.range);
        set_page_flag(item, "previous", discard.previous);
        return item;
    }
    JsonValue operator()(const Barrier& barrier) const {
        JsonValue item = barrier_on(barrier.resource, barrier.range, barrier.previous);
        item["from"] = describe(barrier.from);
        item["to"] = describe(barrier.to);
        set_page_flag(item, "release", barrier.release.valid());
        set_page_flag(item, "acquire", barrier.acquire.valid());
        if (barrier.split != Split::Whole) {
            item["split"] = keyword(barrier.split);
        }
        return item;
    }

    static JsonValue barrier_on(ResourceId resource, const Subresources& range, bool previous) {
        JsonValue item = {{"kind", "barrier"}};
        if (resource.valid()) {
            item["resource"] = resource.index();
        }
        set_page_subresources(item, range);
        set_page_flag(item, "previous", previous);
        return item;
    }
};

/// Writes the page's data. Each pass, resource and command is serialized as soon as it is built, and `InlineMap` joins
/// the pieces, because one JSON tree for a large frame takes more time and memory.
class PageDataWriter {
public:
    explicit PageDataWriter(const Outcome& outcome)
        : outcome_(outcome), frame_(outcome.frame), run_(*outcome.run), explainer_(outcome, AnswerLength::Short),
          limiting_(limiting_set(run_)), signals_(run_.plan, frame_) {
        for (const std::vector<Command>& commands : run_.plan.queues) {
            std::vector<std::size_t> firsts{0};
            for (const Command& command : commands) {
                firsts.push_back(firsts.back() + page_command_count(command));
            }
            first_items_.add(std::move(firsts));
        }
    }

    std::string data(bool ok, const PageAdvice& advice) const {
        JsonValue heaps = JsonValue::array();
        for (const Heap& heap : run_.plan.heaps) {
            heaps.push_back(heap.bytes);
        }
        JsonValue peak = JsonValue::array();
        for (const ResourceId id : run_.live_at_peak) {
            peak.push_back(id.index());
        }
        return InlineMap(Syntax::Json)
            .text("name", display_text(frame_.name))
            .text("file", display_text(outcome_.file))
            .text("plan", display_text(outcome_.plan_file.value_or("")))
            .text("device", display_text(outcome_.device.name))
            .text("options", options_text(outcome_.options))
            .flag("ok", ok)
            .text("tally", severity_counts(outcome_.diagnostics))
            .raw("duration", time_value(run_.timing.frame))
            .raw("metrics", page_metrics(outcome_))
            .raw("findings", page_diagnostics(outcome_))
            .raw("capture", outcome_.capture ? capture_page_data(*outcome_.capture) : "null")
            .raw("advice", page_advice(outcome_, advice))
            .raw("queues", list(outcome_.device.queues.ids()))
            .raw("passes", list(frame_.passes.ids()))
            .raw("resources", list(frame_.resources.ids()))
            .raw("heaps", json_text(heaps))
            .raw("groups", page_groups(outcome_))
            .raw("edges", page_edges(outcome_))
            .raw("cpu", page_threads(outcome_))
            .raw("scopes", json_text(scopes()))
            .raw("peak", json_text(page_answers({explainer_.peak()})))
            .raw("liveAtPeak", json_text(peak))
            .str();
    }

private:
    template <class Key>
    std::string list(IdRange<Key> ids) const {
        std::vector<std::string> items;
        for (const Key id : ids) {
            items.push_back(serialize(id));
        }
        return fmt::format("[\n{}]", fmt::join(items, ",\n"));
    }

    JsonValue command_item(QueueId queue, std::size_t index) const {
        const Command& command = run_.plan.queues[queue][index];
        JsonValue item = visit_command(PageCommandVisitor(), command);
        if (command.extension && is_single_barrier(command)) {
            item["name"] = display_text(single_barrier_text(command, frame_));
        } else if (command.extension || command.as<Wait>() != nullptr) {
            std::string phrase = command_phrase(command, frame_, run_.plan, outcome_.device);
            phrase.front() = static_cast<char>(phrase.front() - 'a' + 'A');
            item["name"] = display_text(phrase);
        }
        if (const auto awaited = is_wait(command) ? signals_.awaited_by(queue, index) : std::nullopt) {
            item["awaits"] = {awaited->queue.index(), first_items_[awaited->queue][awaited->command]};
            set_page_flag(item, "previous", awaited->frames_ago != 0);
        }
        if (command.extension && !is_single_barrier(command)) {
            item["call"] = index;
        }
        set_page_span(item, run_.timing.queues[queue].commands[index]);
        item["reason"] = display_text(explainer_.reason(queue, index));
        item["place"] = page_location(command.location);
        return item;
    }

    std::string serialize(QueueId id) const {
        std::vector<std::string> commands;
        for (std::size_t index = 0; run_.plan.queues.has(id) && index < run_.plan.queues[id].size(); ++index) {
            const JsonValue item = command_item(id, index);
            const auto* call = run_.plan.queues[id][index].as<PipelineBarrier>();
            if (call == nullptr || call->barriers.empty()) {
                commands.push_back(json_text(item));
                continue;
            }
            for (const MaskedBarrier& barrier : call->barriers) {
                JsonValue part = item;
                part["kind"] = "barrier";
                part["name"] = display_text(masked_barrier_text(barrier, frame_, outcome_.device) +
                                            (call->event.empty() ? "" : ", after event " + quote(call->event)));
                part["place"] = page_location(barrier.location);
                if (barrier.resource.valid()) {
                    part["resource"] = barrier.resource.index();
                }
                commands.push_back(json_text(part));
            }
        }
        return InlineMap(Syntax::Json)
            .text("name", display_text(outcome_.device.queues[id].name))
            .text("type", keyword(outcome_.device.queues[id].kind))
            .raw("busy", time_value(run_.timing.queues[id].busy))
            .raw("commands", inline_list(commands))
            .str();
    }

    JsonValue uses(PassId id) const {
        JsonValue items = JsonValue::array();
        for (const ResolvedUse& use : outcome_.analysis->uses[id]) {
            JsonValue& item = items.emplace_back();
            item["resource"] = use.resource.index();
            item["state"] = name(use.state);
            set_page_flag(item, "reads", use.needs_contents);
            set_page_flag(item, "writes", use.writes);
            set_page_flag(item, "previous", use.previous);
            set_page_subresources(item, range_of(frame_.resources[use.resource], use.box));
        }
        return items;
    }

    std::string serialize(PassId id) const {
        const Pass& pass = frame_.passes[id];
        JsonValue item;
        item["name"] = display_text(pass.name);
        item["scope"] = display_text(pass.scope);
        item["type"] = keyword(pass.type);
        if (const auto& timing = run_.timing.passes[id]) {
            set_page_span(item, timing->span);
            item["queue"] = timing->queue.index();
            item["level"] = run_.levels[id];
            set_page_flag(item, "limiting", limiting_[id]);
            set_page_flag(item, "estimated", timing->estimated);
        } else {
            item["absent"] = !pass.enabled ? "disabled" : outcome_.plan_file ? "not run" : "culled";
        }
        item["place"] = page_location(pass.location);
        item["uses"] = uses(id);
        item["answers"] = page_answers(explainer_.pass(id));
        return json_text(item);
    }

    std::string serialize(ResourceId id) const {
        const Resource& resource = frame_.resources[id];
        JsonValue item;
        item["name"] = display_text(resource.name);
        item["bytes"] = planned_bytes(run_.plan, *outcome_.analysis, id);
        item["shape"] =
            resource.format ? fmt::format("{} {}", describe(resource.size), resource.format->name()) : "buffer";
        set_page_flag(item, "imported", resource.import_state.has_value());
        set_page_flag(item, "exported", resource.export_state.has_value());
        set_page_flag(item, "history", resource.history);
        set_page_flag(item, "memoryless", resource.memoryless);
        if (const auto& span = run_.lifetimes[id]) {
            item["first"] = span->first.index();
            item["last"] = span->last.index();
        }
        if (run_.plan.resources.has(id) && run_.plan.heaps.has(run_.plan.resources[id].heap)) {
            item["heap"] = run_.plan.resources[id].heap.index();
            item["offset"] = run_.plan.resources[id].offset;
        }
        item["place"] = page_location(resource.location);
        item["answers"] = page_answers(explainer_.resource(id));
        return json_text(item);
    }

    JsonValue scopes() const {
        std::set<std::string_view> paths;
        for (const Pass& pass : frame_.passes) {
            std::ranges::copy(enclosing_scopes(pass.scope), std::inserter(paths, paths.end()));
        }
        JsonValue items = JsonValue::array();
        for (const std::string_view path : paths) {
            items.push_back({{"name", display_text(path)}, {"answers", page_answers(explainer_.scope(path))}});
        }
        return items;
    }

    const Outcome& outcome_;
    const Frame& frame_;
    const MeasuredPlan& run_;
    Explainer explainer_;
    PassSet limiting_;
    SignalIndex signals_;
    /// For each command of the plan, the index in its queue of the first command that the page shows for it.
    IdVector<QueueId, std::vector<std::size_t>> first_items_;
};

} // namespace

std::string page_data(const Outcome& outcome, bool ok, const PageAdvice& advice) {
    return PageDataWriter(outcome).data(ok, advice);
}

} // namespace fgsim
