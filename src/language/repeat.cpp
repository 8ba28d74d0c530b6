#include "language/repeat.hpp"

#include <fmt/format.h>

#include "language/param_reader.hpp"
#include "language/substitute.hpp"
#include "model/file_keys.hpp"
#include "support/limits.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim::expand {
namespace {

/// The values of one index: the items of a list, or whole numbers.
struct Series {
    std::int64_t count = 0;
    std::int64_t first = 0;
    std::int64_t step = 1;
    std::span<const Node> items;
};

std::optional<std::int64_t> whole_number(const Entry* entry, const Context& context, Workspace& work) {
    const auto value = entry != nullptr ? value_of(*entry, context, work) : std::nullopt;
    if (value && value->type != Type::Number) {
        return reject({entry->key, context.placed(entry->value)}, work.diagnostics(), "a number",
                      "repeat as in {i: 4}, {i: {from: 1, to: 4}} or {eye: [left, right]}");
    }
    return value ? std::optional(value->amount.ceil()) : std::nullopt;
}

Series read_range(const Node& range, const Context& context, Workspace& work) {
    const Node place = context.placed(range);
    const Fields fields(place, keys::index_range, "a range", work.diagnostics());
    const Entry* down = fields["down_to"];
    if (down != nullptr && fields["to"] != nullptr) {
        work.diagnostics().add(Code::BadValue, place, "a range has both 'to' and 'down_to'", "keep one of them");
    }
    const auto first = whole_number(fields.require("from", "1"), context, work);
    const auto last = whole_number(down != nullptr ? down : fields.require("to", "4"), context, work);
    const std::int64_t step = down != nullptr ? -1 : 1;
    return first && last ? Series{std::max<std::int64_t>(((*last - *first) * step) + 1, 0), *first, step} : Series();
}

Series read_series(const Entry& index, const Context& context, Workspace& work) {
    if (index.value.is_list()) {
        return {.count = index.value.size, .items = index.value.items()};
    }
    if (index.value.is_map()) {
        return read_range(index.value, context, work);
    }
    const std::int64_t count = whole_number(&index, context, work).value_or(0);
    if (count < 0) {
        work.diagnostics().add(Code::BadValue, context.placed(index.value),
                               fmt::format("nothing can be repeated {} times", count), "give a count of 0 or more");
    }
    return {std::max<std::int64_t>(count, 0)};
}

/// Gives the index an item's value; a map gives 'index.key' each of its own. Returns the text that names the item.
std::string bind_item(const Entry& item, const Context& context, Variables& variables, Workspace& work) {
    const auto bind = [&](const std::string& name, const Node& value) {
        const Entry entry = substitute(Entry{item.key, value}, Slot::Text, context, work);
        const std::string_view text = read_text(entry, work.diagnostics()).value_or("");
        work.spend(4 + ((name.size() + text.size()) / sizeof(Node)), entry.value);
        variables.own[name] = literal(text);
        return std::string(text);
    };
    if (!item.value.is_map()) {
        return bind(std::string(item.key.text()), item.value);
    }
    std::string first;
    for (const Entry& member : item.value.entries()) {
        const std::string text = bind(fmt::format("{}.{}", item.key.text(), member.key.text()), member.value);
        first = first.empty() ? text : first;
    }
    return first;
}

void add_index(const Node& body, const Entry& index, const Repetition& outer, std::vector<Repetition>& all,
               Workspace& work) {
    const Node place = outer.context.placed(index.key);
    const Series series = read_series(index, outer.context, work);
    if (all.size() + static_cast<std::uint64_t>(series.count) > limits::repetitions) {
        work.stop(place, fmt::format("this is repeated more than {} times", limits::repetitions), "lower the count");
    }
    for (std::int64_t at = 0; at < series.count; ++at) {
        Variables& variables = work.new_variables(outer.context.variables);
        const std::string_view name = place.text();
        const std::string value =
            series.items.empty()
                ? spell(variables.own[std::string(name)] = {Type::Number, {series.first + (at * series.step)}})
                : bind_item({index.key, series.items[at]}, outer.context, variables, work);
        Context context = work.enter(outer.context, body, fmt::format("in repetition {} = {}", name, value), place);
        context.variables = &variables;
        all.push_back({context, fmt::format("{}{}{}={}", outer.label, outer.label.empty() ? "" : "/", name, value)});
        work.spend(all.back().label.size() / sizeof(Node), place);
    }
}

} // namespace

std::vector<Repetition> repetitions(const Node& node, const Context& context, Workspace& work) {
    std::vector<Repetition> all{{context}};
    const std::vector<Entry> indices = entries_of(node.find("repeat"), work.diagnostics(), "{i: 4}");
    if (indices.size() > limits::nesting) {
        work.stop(context.placed(node), fmt::format("this has more than {} indices", limits::nesting), "use fewer");
    }
    for (const Entry& index : indices) {
        std::vector<Repetition> inner;
        if (check_variable_name(context.placed(index.key), work.diagnostics())) {
            for (const Repetition& outer : all) {
                add_index(node, index, outer, inner, work);
            }
        }
        all = std::move(inner);
    }
    return all;
}

} // namespace fgsim::expand
