#include "language/repeat.hpp"

#include <fmt/format.h>

#include "language/param_reader.hpp"
#include "language/substitute.hpp"
#include "model/file_keys.hpp"
#include "support/limits.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim::expand {
namespace {

/// The values that one index takes: either the items of a list, or a range of whole numbers.
struct IndexValues {
    std::int64_t count = 0;
    std::int64_t first = 0;
    std::int64_t step = 1;
    std::span<const Node> items;
};

std::optional<std::int64_t> whole_number(const Entry* entry, const Context& context, Workspace& workspace) {
    const auto value = entry != nullptr ? value_of(*entry, context, workspace) : std::nullopt;
    if (value && value->type != Type::Number) {
        return reject({entry->key, context.annotate(entry->value)}, workspace.diagnostics(), "a number",
                      "repeat as in {i: 4}, {i: {from: 1, to: 4}} or {eye: [left, right]}");
    }
    return value ? std::optional(value->amount.ceil()) : std::nullopt;
}

IndexValues read_range(const Node& range, const Context& context, Workspace& workspace) {
    const Node origin = context.annotate(range);
    const Fields fields(origin, keys::index_range, "a range", workspace.diagnostics());
    const Entry* down = fields["down_to"];
    if (down != nullptr && fields["to"] != nullptr) {
        workspace.diagnostics().add(Code::BadValue, origin, "a range has both 'to' and 'down_to'", "keep one of them");
    }
    const auto first = whole_number(fields.require("from", "1"), context, workspace);
    const auto last = whole_number(down != nullptr ? down : fields.require("to", "4"), context, workspace);
    const std::int64_t step = down != nullptr ? -1 : 1;
    return first && last ? IndexValues{std::max<std::int64_t>(((*last - *first) * step) + 1, 0), *first, step}
                         : IndexValues();
}

IndexValues read_index_values(const Entry& index, const Context& context, Workspace& workspace) {
    if (index.value.is_list()) {
        return {.count = index.value.size, .items = index.value.items()};
    }
    if (index.value.is_map()) {
        return read_range(index.value, context, workspace);
    }
    const std::int64_t count = whole_number(&index, context, workspace).value_or(0);
    if (count < 0) {
        workspace.diagnostics().add(Code::BadValue, context.annotate(index.value),
                                    fmt::format("an item cannot be repeated {} times", count),
                                    "give a count of 0 or more");
    }
    return {std::max<std::int64_t>(count, 0)};
}

/// Sets the index to one item of its list. If the item is a map, each key becomes a variable named `index.key`. Returns
/// the text for the repetition's label, which for a map is its first value that is not empty.
std::string bind_item(const Entry& item, const Context& context, Variables& variables, Workspace& workspace) {
    const auto bind = [&](const std::string& name, const Node& value) {
        const Entry entry = substitute(Entry{item.key, value}, ValueKind::Text, context, workspace);
        const std::string_view text = read_text(entry, workspace.diagnostics()).value_or("");
        workspace.charge(4 + ((name.size() + text.size()) / sizeof(Node)), entry.value);
        variables.own[name] = parse_literal(text);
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

/// Appends to `all` one repetition for each value of `index`, nested within `outer`.
void add_index(const Node& body, const Entry& index, const Repetition& outer, std::vector<Repetition>& all,
               Workspace& workspace) {
    const Node origin = outer.context.annotate(index.key);
    const IndexValues values = read_index_values(index, outer.context, workspace);
    if (all.size() + static_cast<std::uint64_t>(values.count) > limits::repetitions) {
        workspace.stop(origin, fmt::format("this is repeated more than {} times", limits::repetitions),
                       "lower the count");
    }
    for (std::int64_t at = 0; at < values.count; ++at) {
        Variables& variables = workspace.new_variables(outer.context.variables);
        const std::string_view name = origin.text();
        const std::string value =
            values.items.empty()
                ? format_value(variables.own[std::string(name)] = {Type::Number, {values.first + (at * values.step)}})
                : bind_item({index.key, values.items[at]}, outer.context, variables, workspace);
        Context context =
            workspace.enter(outer.context, body, fmt::format("in repetition {} = {}", name, value), origin);
        context.variables = &variables;
        all.push_back({context, fmt::format("{}{}{}={}", outer.label, outer.label.empty() ? "" : "/", name, value)});
        workspace.charge(all.back().label.size() / sizeof(Node), origin);
    }
}

} // namespace

std::vector<Repetition> repetitions(const Node& node, const Context& context, Workspace& workspace) {
    std::vector<Repetition> all{{context}};
    const std::vector<Entry> indices = entries_of(node.find("repeat"), workspace.diagnostics(), "{i: 4}");
    if (indices.size() > limits::nesting) {
        workspace.stop(context.annotate(node), fmt::format("this has more than {} indices", limits::nesting),
                       "use fewer");
    }
    for (const Entry& index : indices) {
        std::vector<Repetition> inner;
        if (check_variable_name(context.annotate(index.key), workspace.diagnostics())) {
            for (const Repetition& outer : all) {
                add_index(node, index, outer, inner, workspace);
            }
        }
        all = std::move(inner);
    }
    return all;
}

} // namespace fgsim::expand
