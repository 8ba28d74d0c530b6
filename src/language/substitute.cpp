#include "language/substitute.hpp"

#include <array>

#include "yaml/value_readers.hpp"

#include "support/decimal.hpp"
#include "support/text.hpp"
#include "support/utf8.hpp"

namespace fgsim::expand {
namespace {

/// Cut off here, a scale still rounds every extent up as its exact fraction would.
constexpr int scale_decimals = 30;

bool takes_expression(Slot slot) {
    return slot == Slot::Amount || slot == Slot::Scale || slot == Slot::Mixed;
}

/// What is plainly no expression is left to the frame reader, which knows best what the key takes.
bool is_expression(std::string_view text, Slot slot, const Variables& variables) {
    if (has_operator(text) || variables.find(text) != nullptr) {
        return true;
    }
    if (variables.empty() || text.empty()) {
        return false;
    }
    if (is_word(text)) {
        return slot != Slot::Mixed && !flag_word(text) && !equals_ignore_case(text, "full");
    }
    return is_word(text.substr(text.front() == '-' ? 1 : 0, 1)) || text.find(" if ") != std::string_view::npos;
}

/// A shader parameter says by a key of its own what it does to its resource.
bool is_written(const Node& map) {
    const Entry* access = map.find("access");
    const auto index = access != nullptr ? find_word(access->value.text(), Keywords<Access>::names) : std::nullopt;
    return index && static_cast<Access>(*index) != Access::Read;
}

void report(const Fault& fault, Node place, Workspace& work) {
    const auto before = std::ranges::count_if(place.text().substr(0, fault.offset), starts_character);
    place.column += static_cast<std::uint32_t>(before) + (place.plain ? 0 : 1);
    work.diagnostics().add(fault.code, place, fault.message, fault.help);
}

Node interpolated(const Node& node, const Context& context, Workspace& work) {
    if (node.text().find("$(") == std::string_view::npos || context.variables->empty()) {
        return node;
    }
    work.spend(node.size / 4, node);
    Node result = work.scalar(node, interpolate(node.text(), *context.variables));
    result.plain = node.plain && !result.text().starts_with('~') && !equals_ignore_case(result.text(), "null");
    return result;
}

Value evaluated(const Node& node, const Context& context, Workspace& work) {
    work.spend(node.size / 4, node);
    Value value = evaluate(node.text(), *context.variables);
    work.spend(value.text.size() / sizeof(Node), node);
    return value;
}

Node bound(const Node& node, Slot slot, const Context& context, Workspace& work) {
    for (const Bindings* each = context.bindings; each != nullptr; each = each->outer) {
        if (const auto found = each->names.find(node.text()); found != each->names.end()) {
            if (slot == Slot::WrittenResource && each->read_only.contains(node.text())) {
                work.diagnostics().add(Code::IllegalUse, node,
                                       quote_briefly(node.text()) + " is an input, so it can only be read",
                                       "write to an output; a group lists what it changes under 'outputs'");
            }
            return work.scalar(node, found->second);
        }
    }
    if (context.bindings != nullptr && node.text().find('/') != std::string_view::npos) {
        const std::string full = std::string(context.prefix).append(node.text());
        return work.has_local(full) ? work.scalar(node, full) : node;
    }
    return node;
}

Node substitute_scalar(const Node& written, Slot slot, const Context& context, Workspace& work) {
    try {
        const Node node = interpolated(written, context, work);
        // Both are left for the reader, which takes the one and explains the other.
        const bool is_literal = parse_extent(node.text()) || has_comma_in_number(node.text());
        if (takes_expression(slot) && !is_literal && is_expression(node.text(), slot, *context.variables)) {
            return work.scalar(node, spell(evaluated(node, context, work), slot == Slot::Scale ? scale_decimals : 0));
        }
        return slot == Slot::Resource || slot == Slot::WrittenResource ? bound(node, slot, context, work) : node;
    } catch (const Fault& fault) {
        report(fault, written, work);
        return written;
    }
}

} // namespace

Slot slot_of(std::string_view key, Slot outer) {
    static constexpr auto slots = std::to_array<std::pair<std::string_view, Slot>>({{"name", Slot::Text},
                                                                                    {"reads", Slot::Resource},
                                                                                    {"writes", Slot::WrittenResource},
                                                                                    {"modifies", Slot::WrittenResource},
                                                                                    {"cost", Slot::Amount},
                                                                                    {"size", Slot::Amount},
                                                                                    {"of", Slot::Resource},
                                                                                    {"fallback", Slot::Resource},
                                                                                    {"scale", Slot::Scale},
                                                                                    {"mip", Slot::Amount},
                                                                                    {"layer", Slot::Amount},
                                                                                    {"mips", Slot::Amount},
                                                                                    {"layers", Slot::Amount},
                                                                                    {"samples", Slot::Amount},
                                                                                    {"bytes", Slot::Amount},
                                                                                    {"alignment", Slot::Amount},
                                                                                    {"count", Slot::Amount},
                                                                                    {"enabled", Slot::Amount},
                                                                                    {"side_effect", Slot::Amount},
                                                                                    {"history", Slot::Amount},
                                                                                    {"memoryless", Slot::Amount},
                                                                                    {"optional", Slot::Amount},
                                                                                    {"previous", Slot::Amount},
                                                                                    {"row_major", Slot::Amount},
                                                                                    {"cpu", Slot::Mixed},
                                                                                    {"budgets", Slot::Mixed}});
    if (outer == Slot::Mixed) {
        return outer;
    }
    if (same_key(key, "resource")) {
        return outer == Slot::WrittenResource ? outer : Slot::Resource;
    }
    const auto found = std::ranges::find_if(slots, [key](const auto& each) { return same_key(each.first, key); });
    return found != slots.end() ? found->second : Slot::Text;
}

bool has_arithmetic(const Node& node, Slot slot) {
    if (node.is_scalar()) {
        return takes_expression(slot) && has_operator(node.text());
    }
    const auto in_entry = [slot](const Entry& each) {
        // Most values have no operator, and need no search for their key.
        return (!each.value.is_scalar() || has_operator(each.value.text())) &&
               has_arithmetic(each.value, slot_of(each.key.text(), slot));
    };
    return std::ranges::any_of(node.items(), [slot](const Node& item) { return has_arithmetic(item, slot); }) ||
           std::ranges::any_of(node.entries(), in_entry);
}

Node substitute(const Node& node, Slot slot, const Context& context, Workspace& work) {
    const Node place = context.placed(node);
    if (node.is_list()) {
        std::vector<Node> items;
        items.reserve(node.size);
        for (const Node& item : node.items()) {
            items.push_back(substitute(item, slot, context, work));
        }
        return work.list(place, items);
    }
    if (node.is_map()) {
        std::vector<Entry> entries;
        entries.reserve(node.size);
        for (const Entry& entry : node.entries()) {
            const Entry done = substitute(
                entry, slot_of(entry.key.text(), is_written(node) ? Slot::WrittenResource : slot), context, work);
            // A key whose value is interpolated away is left out.
            if (!done.value.text().empty() || entry.value.text().empty()) {
                entries.push_back(done);
            }
        }
        return work.map(place, entries);
    }
    return node.is_scalar() ? substitute_scalar(place, slot, context, work) : place;
}

Entry substitute(const Entry& entry, Slot slot, const Context& context, Workspace& work) {
    return {context.placed(entry.key), substitute(entry.value, slot, context, work)};
}

std::optional<Value> value_of(const Entry& entry, const Context& context, Workspace& work) {
    const Node place = context.placed(entry.value);
    if (!place.is_scalar()) {
        return reject({entry.key, place}, work.diagnostics(), "one value", "write a number, a flag or an expression");
    }
    try {
        return evaluated(interpolated(place, context, work), context, work);
    } catch (const Fault& fault) {
        report(fault, place, work);
        return std::nullopt;
    }
}

} // namespace fgsim::expand
