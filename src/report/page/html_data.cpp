#include "report/page/html_data.hpp"

#include <algorithm>
#include <set>

#include "diagnostics/printer.hpp"
#include "model/describe.hpp"
#include "model/keywords.hpp"
#include "pipeline/measure.hpp"
#include "report/diagram/diagram.hpp"
#include "report/explain/explain.hpp"
#include "report/facts.hpp"
#include "report/scopes.hpp"
#include "report/text/summary.hpp"

namespace fgsim {
namespace {

using Items = std::vector<std::string>;

/// Each answer is a list of its question and its lines.
std::string answers_value(const Answers& answers) {
    Items items;
    for (const Answer& answer : answers) {
        Items lines{page_text(answer.question)};
        for (const std::string& line : answer.lines) {
            lines.push_back(page_text(line));
        }
        items.push_back(inline_list(lines));
    }
    return inline_list(items);
}

InlineMap& add_span(InlineMap& map, TimeSpan span) {
    return map.raw("start", time_value(span.start)).raw("end", time_value(span.end));
}

struct CommandWriter {
    InlineMap& map;

    void operator()(const RunPass& run) const { map.text("kind", "run").number("pass", run.pass.index()); }
    void operator()(const Signal& signal) const { map.text("kind", "signal").number("value", signal.value); }
    void operator()(const Wait& wait) const {
        map.text("kind", "wait").number("source", wait.queue.index()).number("value", wait.value);
        map.flag("previous", wait.previous);
    }
    void operator()(const Discard& discard) const {
        map.text("kind", "discard").number("resource", discard.resource.index());
        map.range(discard.range).flag("previous", discard.previous);
    }
    void operator()(const Barrier& barrier) const {
        map.text("kind", "barrier").number("resource", barrier.resource.index());
        map.text("from", describe(barrier.from)).text("to", describe(barrier.to));
        map.range(barrier.range).flag("previous", barrier.previous);
        map.flag("release", barrier.release.valid()).flag("acquire", barrier.acquire.valid());
        if (barrier.split != Split::Whole) {
            map.text("split", keyword(barrier.split));
        }
    }
};

class Writer {
public:
    explicit Writer(const Outcome& outcome)
        : outcome_(outcome), frame_(outcome.frame), run_(*outcome.run), explainer_(outcome, Questions::All),
          critical_(critical_set(run_.timing)) {}

    std::string data(bool ok) const {
        Items heaps;
        for (const Heap& heap : run_.plan.heaps) {
            heaps.push_back(std::to_string(heap.bytes));
        }
        Items peak;
        for (const ResourceId id : run_.live_at_peak) {
            peak.push_back(std::to_string(id.index()));
        }
        return InlineMap(Syntax::Json)
            .raw("name", page_text(frame_.name))
            .raw("file", page_text(outcome_.file))
            .raw("plan", page_text(outcome_.plan_file.value_or("")))
            .raw("device", page_text(outcome_.device.name))
            .text("options", options_text(outcome_.options))
            .flag("ok", ok)
            .text("tally", severity_counts(outcome_.diagnostics))
            .raw("duration", time_value(run_.timing.frame))
            .raw("figures", page_figures(outcome_))
            .raw("findings", page_findings(outcome_))
            .raw("queues", list(outcome_.device.queues.ids()))
            .raw("passes", list(frame_.passes.ids()))
            .raw("resources", list(frame_.resources.ids()))
            .raw("heaps", inline_list(heaps))
            .raw("edges", edges())
            .raw("scopes", scopes())
            .raw("peak", answers_value({explainer_.peak()}))
            .raw("liveAtPeak", inline_list(peak))
            .str();
    }

private:
    template <class Key>
    std::string list(IdRange<Key> ids) const {
        Items items;
        for (const Key id : ids) {
            items.push_back(item(id));
        }
        return fmt::format("[\n{}]", fmt::join(items, ",\n"));
    }

    std::string item(QueueId id) const {
        Items commands;
        for (std::size_t index = 0; run_.plan.queues.has(id) && index < run_.plan.queues[id].size(); ++index) {
            const Command& command = run_.plan.queues[id][index];
            InlineMap map(Syntax::Json);
            std::visit(CommandWriter{map}, command.action);
            add_span(map, run_.timing.queues[id].commands[index])
                .raw("reason", page_text(explainer_.reason(id, index)));
            commands.push_back(map.text("place", page_place(command.location)).str());
        }
        return InlineMap(Syntax::Json)
            .raw("name", page_text(outcome_.device.queues[id].name))
            .raw("busy", time_value(run_.timing.queues[id].busy))
            .raw("commands", inline_list(commands))
            .str();
    }

    std::string uses(PassId id) const {
        Items items;
        for (const ResolvedUse& use : outcome_.analysis->uses[id]) {
            InlineMap map(Syntax::Json);
            map.number("resource", use.resource.index()).text("state", name(use.state));
            map.flag("reads", use.needs_contents).flag("writes", use.writes).flag("previous", use.previous);
            items.push_back(map.range(range_of(frame_.resources[use.resource], use.box)).str());
        }
        return inline_list(items);
    }

    std::string item(PassId id) const {
        const Pass& pass = frame_.passes[id];
        InlineMap map(Syntax::Json);
        map.raw("name", page_text(pass.name)).raw("scope", page_text(pass.scope)).text("type", keyword(pass.type));
        if (const auto& timing = run_.timing.passes[id]) {
            add_span(map, timing->span).number("queue", timing->queue.index()).number("level", run_.levels[id]);
            map.flag("critical", critical_[id]).flag("estimated", timing->estimated);
        } else {
            map.text("absent", !pass.enabled ? "disabled" : outcome_.plan_file ? "not run" : "culled");
        }
        map.text("place", page_place(pass.location)).raw("uses", uses(id));
        return map.raw("answers", answers_value(explainer_.pass(id))).str();
    }

    std::string item(ResourceId id) const {
        const Resource& resource = frame_.resources[id];
        InlineMap map(Syntax::Json);
        map.raw("name", page_text(resource.name)).number("bytes", planned_bytes(run_.plan, *outcome_.analysis, id));
        map.text("shape",
                 resource.format ? fmt::format("{} {}", describe(resource.size), resource.format->name()) : "buffer");
        map.flag("imported", resource.import_state.has_value()).flag("exported", resource.export_state.has_value());
        map.flag("history", resource.history).flag("memoryless", resource.memoryless);
        if (const auto& span = run_.lifetimes[id]) {
            map.number("first", span->first.index()).number("last", span->last.index());
        }
        if (run_.plan.resources.has(id) && run_.plan.heaps.has(run_.plan.resources[id].heap)) {
            map.number("heap", run_.plan.resources[id].heap.index()).number("offset", run_.plan.resources[id].offset);
        }
        map.text("place", page_place(resource.location));
        return map.raw("answers", answers_value(explainer_.resource(id))).str();
    }

    /// Those of the diagram that join two passes. Its first nodes are the enabled passes, in order.
    std::string edges() const {
        IdVector<NodeId, PassId> pass_of;
        for (const PassId id : frame_.passes.ids()) {
            if (frame_.passes[id].enabled) {
                pass_of.add(id);
            }
        }
        Items items;
        const Diagram diagram = make_diagram(outcome_, {});
        for (const Edge& edge : diagram.edges) {
            if (pass_of.has(edge.from) && pass_of.has(edge.to)) {
                const bool is_fence = edge.kind == EdgeKind::Fence;
                items.push_back(fmt::format(R"([{}, {}, "{}"])", pass_of[edge.from].index(), pass_of[edge.to].index(),
                                            is_fence                      ? "fence"
                                            : edge.kind == EdgeKind::Data ? "data"
                                                                          : "order"));
            }
        }
        return inline_list(items);
    }

    std::string scopes() const {
        std::set<std::string_view> paths;
        for (const Pass& pass : frame_.passes) {
            std::ranges::copy(enclosing_scopes(pass.scope), std::inserter(paths, paths.end()));
        }
        Items items;
        for (const std::string_view path : paths) {
            InlineMap map(Syntax::Json);
            items.push_back(
                map.raw("name", page_text(path)).raw("answers", answers_value(explainer_.scope(path))).str());
        }
        return inline_list(items);
    }

    const Outcome& outcome_;
    const Frame& frame_;
    const MeasuredPlan& run_;
    Explainer explainer_;
    PassSet critical_;
};

} // namespace

std::string page_data(const Outcome& outcome, bool ok) {
    return Writer(outcome).data(ok);
}

} // namespace fgsim
