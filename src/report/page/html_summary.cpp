#include <map>
#include <set>
#include <tuple>

#include <fmt/format.h>

#include "diagnostics/excerpt.hpp"
#include "diagnostics/printer.hpp"
#include "model/describe.hpp"
#include "report/page/html_data.hpp"

namespace fgsim {
namespace {

using Items = std::vector<std::string>;

template <class Value, class Text>
std::string figure(const Outcome& outcome, std::string_view label, Value Summary::* member, Text text,
                   const std::string& note, const std::optional<Ceiling<Value>>& budget = {}) {
    const Value value = outcome.run->summary.*member;
    InlineMap item(Syntax::Json);
    item.text("label", label).text("value", text(value)).text("note", note);
    if (budget) {
        item.text("budget", text(budget->most)).flag("over", value > budget->most);
    }
    if (outcome.compiled) {
        item.text("compiled", text(*outcome.compiled.*member));
    }
    return item.str();
}

std::optional<Ceiling<std::size_t>> as_count(const std::optional<Ceiling<std::uint64_t>>& budget) {
    return budget ? std::optional(Ceiling<std::size_t>{static_cast<std::size_t>(budget->most)}) : std::nullopt;
}

/// Finds the commands of a given plan by their place in its file.
class CommandPlaces {
public:
    explicit CommandPlaces(const Plan& plan) {
        std::size_t number = 0;
        for (const std::vector<Command>& commands : plan.queues) {
            for (const Command& command : commands) {
                if (command.location.source && command.location.line != 0) {
                    numbers_.emplace(key_of(command.location), number);
                }
                ++number;
            }
        }
    }

    /// Commands are numbered through all queues in turn.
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
std::string index_list(const std::vector<Key>& ids) {
    Items items;
    for (const Key id : ids) {
        if (id.valid()) {
            items.push_back(std::to_string(id.index()));
        }
    }
    return inline_list(items);
}

} // namespace

std::string page_place(const Location& location) {
    return location.source ? location_text(location) : "";
}

std::string page_figures(const Outcome& outcome) {
    const Summary& summary = outcome.run->summary;
    const Budgets& budgets = outcome.frame.budgets;
    const auto time = [](Duration value) { return describe(value); };
    const auto count = [](std::size_t value) { return std::to_string(value); };
    Items items{
        figure(outcome, "Modelled frame", &Summary::frame, time, "lower bound " + describe(summary.frame_bound),
               budgets.frame_time),
        figure(outcome, "Critical path", &Summary::critical_path, time,
               pluralize(outcome.run->timing.critical_passes.size(), "pass", "passes")),
        figure(outcome, "Heap", &Summary::heap_bytes, describe_bytes,
               describe_bytes(summary.transient_bytes) + " with nothing shared", budgets.heap),
        figure(outcome, "Live at the peak", &Summary::peak_live_bytes, describe_bytes,
               pluralize(outcome.run->live_at_peak.size(), "transient")),
        figure(outcome, "Passes", &Summary::passes, count,
               fmt::format("{}, {} {}", pluralize(summary.levels, "level"), summary.culled,
                           outcome.plan_file ? "not run" : "culled")),
        figure(outcome, "Barriers", &Summary::barriers, count,
               "in " + pluralize(summary.barrier_batches, "batch", "batches"), as_count(budgets.barriers)),
        figure(outcome, "Waits", &Summary::waits, count, "on fences", as_count(budgets.waits)),
    };
    if (const auto& pacing = outcome.run->timing.pacing) {
        items.push_back(InlineMap(Syntax::Json)
                            .text("label", "Frame interval")
                            .text("value", describe(pacing->interval))
                            .text("note", "with the CPU; latency " + describe(pacing->latency))
                            .str());
    }
    return inline_list(items);
}

std::string page_findings(const Outcome& outcome) {
    const CommandPlaces places(outcome.run->plan);
    Excerpts excerpts;
    const auto located = [&](const std::string& message, const Location& location) {
        InlineMap map(Syntax::Json);
        map.raw("message", page_text(message)).text("place", page_place(location));
        map.text("excerpt", excerpts.at(location));
        return map;
    };
    Items items;
    for (const Diagnostic& diagnostic : outcome.diagnostics) {
        Items notes;
        for (const Note& note : all_notes(diagnostic)) {
            notes.push_back(located(note.message, note.location).str());
        }
        items.push_back(located(diagnostic.message, diagnostic.location)
                            .text("severity", name(severity(diagnostic.code)))
                            .text("name", name(diagnostic.code))
                            .raw("help", page_text(diagnostic.help))
                            .raw("notes", inline_list(notes))
                            .raw("passes", index_list(diagnostic.passes))
                            .raw("resources", index_list(diagnostic.resources))
                            .raw("commands", fmt::format("[{}]", fmt::join(places.named_by(diagnostic), ", ")))
                            .str());
    }
    return inline_list(items);
}

} // namespace fgsim
