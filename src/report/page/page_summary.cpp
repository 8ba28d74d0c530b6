#include <map>
#include <set>
#include <tuple>

#include <fmt/format.h>

#include "diagnostics/excerpt.hpp"
#include "diagnostics/printer.hpp"
#include "model/describe.hpp"
#include "pipeline/capture_summary.hpp"
#include "report/json/json_value.hpp"
#include "report/page/page_commands.hpp"
#include "report/page/page_data.hpp"
#include "report/report_helpers.hpp"
#include "support/display.hpp"

namespace fgsim {
namespace {

/// One member of the summary, with its budget and, for a given plan, the value that the compiler's plan reaches.
template <class Value, class Text>
JsonValue page_metric(const Outcome& outcome, std::string_view label, Value Summary::* member, Text text,
                      const std::string& note, const std::optional<Ceiling<Value>>& budget = {}) {
    const Value value = outcome.run->summary.*member;
    JsonValue item = {{"label", label}, {"value", text(value)}, {"note", note}};
    if (budget) {
        item["budget"] = text(budget->most);
        if (value > budget->most) {
            item["over"] = true;
        }
    }
    if (outcome.compiled) {
        item["compiled"] = text(*outcome.compiled.*member);
    }
    return item;
}

/// A metric that the order of the passes affects, and that an engineer would compare with the engine's own order.
template <class Value, class Text>
JsonValue ordered_metric(const Outcome& outcome, std::string_view label, Value Summary::* member, Text text,
                         const std::string& note, const std::optional<Ceiling<Value>>& budget) {
    JsonValue item = page_metric(outcome, label, member, text, note, budget);
    if (outcome.engine_order) {
        item["engineOrder"] = text(*outcome.engine_order.*member);
    }
    return item;
}

std::optional<Ceiling<std::size_t>> as_count(const std::optional<Ceiling<std::uint64_t>>& budget) {
    return budget ? std::optional(Ceiling<std::size_t>{static_cast<std::size_t>(budget->most)}) : std::nullopt;
}

/// Finds the commands of a given plan by their location in its file.
class CommandsByLocation {
public:
    explicit CommandsByLocation(const Plan& plan) {
        std::size_t number = 0;
        for (const std::vector<Command>& commands : plan.queues) {
            for (const Command& command : commands) {
                for (std::size_t part = 0; part < page_command_count(command); ++part) {
                    insert(command.location, number + part);
                }
                insert_parts(command, number);
                number += page_command_count(command);
            }
        }
    }

    /// The commands that a diagnostic or its notes point at. Commands are numbered consecutively, queue after queue.
    std::set<std::size_t> named_by(const Diagnostic& diagnostic) const {
        std::set<std::size_t> numbers;
        add(diagnostic.location, numbers);
        for (const Note& note : diagnostic.notes) {
            add(note.location, numbers);
        }
        return numbers;
    }

private:
    using Key = std::tuple<std::uint32_t, std::uint32_t, std::string_view>;

    static Key key_of(const Location& location) { return {location.line, location.column, location.source->path}; }

    void insert(const Location& location, std::size_t number) {
        if (location.source && location.line != 0) {
            numbers_.emplace(key_of(location), number);
        }
    }

    void insert_parts(const Command& command, std::size_t number) {
        if (const auto* call = command.as<PipelineBarrier>()) {
            for (const MaskedBarrier& barrier : call->barriers) {
                insert(barrier.location, number++);
            }
        } else if (const auto* begin = command.as<BeginRenderPass>()) {
            for (const AttachmentLayouts& attachment : begin->attachments) {
                insert(attachment.location, number);
            }
            for (const SubpassDependency& dependency : begin->dependencies) {
                insert(dependency.location, number);
            }
        }
    }

    void add(const Location& location, std::set<std::size_t>& numbers) const {
        if (location.source) {
            for (auto [each, end] = numbers_.equal_range(key_of(location)); each != end; ++each) {
                numbers.insert(each->second);
            }
        }
    }

    std::multimap<Key, std::size_t> numbers_;
};

template <class Key>
JsonValue index_list(const std::vector<Key>& ids) {
    JsonValue items = JsonValue::array();
    for (const Key id : ids) {
        if (id.valid()) {
            items.push_back(id.index());
        }
    }
    return items;
}

} // namespace

std::string page_location(const Location& location) {
    return location.source ? location_text(location) : "";
}

std::string page_metrics(const Outcome& outcome) {
    const Summary& summary = outcome.run->summary;
    const Budgets& budgets = outcome.frame.budgets;
    const auto time = [](Duration value) { return describe(value); };
    const auto count = [](std::size_t value) { return std::to_string(value); };
    JsonValue items = {
        ordered_metric(outcome, "Modeled frame", &Summary::frame, time, "lower bound " + describe(summary.frame_bound),
                       budgets.frame_time),
        page_metric(outcome, "Critical path", &Summary::critical_path, time, "dependencies alone"),
        ordered_metric(outcome, "Heap", &Summary::heap_bytes, describe_bytes,
                       describe_bytes(summary.transient_bytes) + " with nothing shared", budgets.heap),
        page_metric(outcome, "Live at the peak", &Summary::peak_live_bytes, describe_bytes,
                    pluralize(outcome.run->live_at_peak.size(), "transient")),
        ordered_metric(outcome, "Total memory", &Summary::total_bytes, describe_bytes,
                       describe_bytes(summary.persistent_bytes) + " persistent", budgets.memory),
        page_metric(outcome, "Passes", &Summary::passes, count,
                    fmt::format("{}, {} {}", pluralize(summary.levels, "level"), summary.culled,
                                outcome.plan_file ? "not run" : "culled")),
        ordered_metric(outcome, "Barriers", &Summary::barriers, count,
                       "in " + pluralize(summary.barrier_batches, "batch", "batches"), as_count(budgets.barriers)),
        page_metric(outcome, "Waits", &Summary::waits, count, "on fences", as_count(budgets.waits)),
    };
    items.front()["estimates"] = estimate_remark("", summary);
    if (outcome.capture && outcome.capture->by_program.time) {
        items.insert(items.begin(),
                     JsonValue{{"label", "Measured frame"},
                               {"value", describe(*outcome.capture->by_program.time)},
                               {"note", "median of " + pluralize(outcome.capture->frames_alike, "frame")}});
    }
    if (const auto& pacing = outcome.run->timing.pacing) {
        items.push_back({{"label", "Frame interval"},
                         {"value", describe(pacing->interval)},
                         {"note", "with the CPU; latency " + describe(pacing->latency)}});
    }
    return json_text(items);
}

std::string page_diagnostics(const Outcome& outcome) {
    const CommandsByLocation commands(outcome.run->plan);
    Excerpts excerpts;
    const auto located = [&](const std::string& message, const Location& location) {
        return JsonValue{
            {"message", display_text(message)}, {"place", page_location(location)}, {"excerpt", excerpts.at(location)}};
    };
    JsonValue items = JsonValue::array();
    for (const Diagnostic& diagnostic : outcome.diagnostics) {
        JsonValue item = located(diagnostic.message, diagnostic.location);
        item["severity"] = name(severity(diagnostic.code));
        item["name"] = name(diagnostic.code);
        item["help"] = display_text(diagnostic.help);
        item["notes"] = JsonValue::array();
        for (const Note& note : all_notes(diagnostic)) {
            item["notes"].push_back(located(note.message, note.location));
        }
        item["passes"] = index_list(diagnostic.passes);
        item["resources"] = index_list(diagnostic.resources);
        item["commands"] = commands.named_by(diagnostic);
        items.push_back(std::move(item));
    }
    return json_text(items);
}

} // namespace fgsim
