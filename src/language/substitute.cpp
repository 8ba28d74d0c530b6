#include "language/substitute.hpp"

#include <array>

#include "support/decimal.hpp"
#include "support/text.hpp"
#include "support/utf8.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim::expand {
namespace {

/// A scale that is truncated to this many decimals still gives every extent the same result as its exact fraction.
constexpr int scale_decimals = 30;

bool takes_expression(ValueKind kind) {
    return kind == ValueKind::Quantity || kind == ValueKind::Scale || kind == ValueKind::QuantityOrKeyword;
}

/// Whether to evaluate `text`. Text that is clearly not an expression is left to the frame reader, whose errors can say
/// what the key accepts.
bool is_expression(std::string_view text, ValueKind kind, const Variables& variables) {
    if (has_operator(text) || variables.find(text) != nullptr) {
        return true;
    }
    if (variables.empty() || text.empty()) {
        return false;
    }
    if (is_word(text)) {
        return kind != ValueKind::QuantityOrKeyword && !flag_word(text) && !equals_ignore_case(text, "full") &&
               !equals_ignore_case(text, "VK_WHOLE_SIZE");
    }
    return is_word(text.substr(text.front() == '-' ? 1 : 0, 1)) || text.find(" if ") != std::string_view::npos;
}

/// Whether the map is a shader parameter whose `access` key says that it writes its resource.
bool is_written(const Node& map) {
    const Entry* access = map.find("access");
    const auto index = access != nullptr ? find_word(access->value.text(), Keywords<Access>::names) : std::nullopt;
    return index && static_cast<Access>(*index) != Access::Read;
}

void report(const ExpressionError& error, Node origin, Workspace& workspace) {
    const auto before = std::ranges::count_if(origin.text().substr(0, error.offset), starts_character);
    origin.column += static_cast<std::uint32_t>(before) + (origin.plain ? 0 : 1);
    workspace.diagnostics().add(error.code, origin, error.message, error.help);
}

Node interpolated(const Node& node, const Context& context, Workspace& workspace) {
    if (node.text().find("$(") == std::string_view::npos || context.variables->empty()) {
        return node;
    }
    workspace.charge(node.size / 4, node);
    Node result = workspace.scalar(node, interpolate(node.text(), *context.variables));
    result.plain = node.plain && !result.text().starts_with('~') && !equals_ignore_case(result.text(), "null");
    return result;
}

TypedValue evaluated(const Node& node, const Context& context, Workspace& workspace) {
    workspace.charge(node.size / 4, node);
    TypedValue value = evaluate(node.text(), *context.variables);
    workspace.charge(value.text.size() / sizeof(Node), node);
    return value;
}

/// Resolves a resource name that is written inside a group or an effect to the resource's full name.
Node bind_resource(const Node& node, ValueKind kind, const Context& context, Workspace& workspace) {
    for (const ResourceBindings* each = context.bindings; each != nullptr; each = each->outer) {
        if (const auto found = each->names.find(node.text()); found != each->names.end()) {
            if (kind == ValueKind::WrittenResource && each->read_only.contains(node.text())) {
                workspace.diagnostics().add(Code::IllegalUse, node,
                                            quote_briefly(node.text()) + " is an input, so it can only be read",
                                            "write to an output; a group lists what it changes under 'outputs'");
            }
            return workspace.scalar(node, found->second);
        }
    }
    if (context.bindings != nullptr && node.text().find('/') != std::string_view::npos) {
        const std::string full = std::string(context.prefix).append(node.text());
        return workspace.has_local(full) ? workspace.scalar(node, full) : node;
    }
    return node;
}

Node substitute_scalar(const Node& written, ValueKind kind, const Context& context, Workspace& workspace) {
    try {
        const Node node = interpolated(written, context, workspace);
        // Neither "1920x1080" nor "1,5" is evaluated: the frame reader accepts the first and reports the second.
        const bool is_literal = parse_extent(node.text()) || has_comma_in_number(node.text());
        if (takes_expression(kind) && !is_literal && is_expression(node.text(), kind, *context.variables)) {
            return workspace.scalar(
                node, format_value(evaluated(node, context, workspace), kind == ValueKind::Scale ? scale_decimals : 0));
        }
        return kind == ValueKind::Resource || kind == ValueKind::WrittenResource
                   ? bind_resource(node, kind, context, workspace)
                   : node;
    } catch (const ExpressionError& error) {
        report(error, written, workspace);
        return written;
    }
}

} // namespace

ValueKind value_kind_of(std::string_view key, ValueKind outer) {
    static constexpr auto kinds =
        std::to_array<std::pair<std::string_view, ValueKind>>({{"name", ValueKind::Text},
                                                               {"reads", ValueKind::Resource},
                                                               {"writes", ValueKind::WrittenResource},
                                                               {"modifies", ValueKind::WrittenResource},
                                                               {"cost", ValueKind::Quantity},
                                                               {"size", ValueKind::Quantity},
                                                               {"of", ValueKind::Resource},
                                                               {"fallback", ValueKind::Resource},
                                                               {"scale", ValueKind::Scale},
                                                               {"mip", ValueKind::Quantity},
                                                               {"layer", ValueKind::Quantity},
                                                               {"mips", ValueKind::Quantity},
                                                               {"layers", ValueKind::Quantity},
                                                               {"samples", ValueKind::Quantity},
                                                               {"bytes", ValueKind::Quantity},
                                                               {"offset", ValueKind::Quantity},
                                                               {"copies", ValueKind::Quantity},
                                                               {"swapchain", ValueKind::Quantity},
                                                               {"overlap", ValueKind::Quantity},
                                                               {"assumed", ValueKind::Quantity},
                                                               {"alignment", ValueKind::Quantity},
                                                               {"count", ValueKind::Quantity},
                                                               {"enabled", ValueKind::Quantity},
                                                               {"side_effect", ValueKind::Quantity},
                                                               {"pinned", ValueKind::Quantity},
                                                               {"history", ValueKind::Quantity},
                                                               {"memoryless", ValueKind::Quantity},
                                                               {"optional", ValueKind::Quantity},
                                                               {"simultaneous_access", ValueKind::Quantity},
                                                               {"previous", ValueKind::Quantity},
                                                               {"row_major", ValueKind::Quantity},
                                                               {"cpu", ValueKind::QuantityOrKeyword},
                                                               {"budgets", ValueKind::QuantityOrKeyword}});
    if (outer == ValueKind::QuantityOrKeyword) {
        return outer;
    }
    if (same_key(key, "resource")) {
        return outer == ValueKind::WrittenResource ? outer : ValueKind::Resource;
    }
    const auto found = std::ranges::find_if(kinds, [key](const auto& each) { return same_key(each.first, key); });
    return found != kinds.end() ? found->second : ValueKind::Text;
}

bool has_arithmetic(const Node& node, ValueKind kind) {
    if (node.is_scalar()) {
        return takes_expression(kind) && has_operator(node.text());
    }
    const auto in_entry = [kind](const Entry& each) {
        // Most scalars have no operator, so test that before looking up the key.
        return (!each.value.is_scalar() || has_operator(each.value.text())) &&
               has_arithmetic(each.value, value_kind_of(each.key.text(), kind));
    };
    return std::ranges::any_of(node.items(), [kind](const Node& item) { return has_arithmetic(item, kind); }) ||
           std::ranges::any_of(node.entries(), in_entry);
}

Node substitute(const Node& node, ValueKind kind, const Context& context, Workspace& workspace) {
    const Node origin = context.annotate(node);
    if (node.is_list()) {
        std::vector<Node> items;
        items.reserve(node.size);
        for (const Node& item : node.items()) {
            items.push_back(substitute(item, kind, context, workspace));
        }
        return workspace.list(origin, items);
    }
    if (node.is_map()) {
        std::vector<Entry> entries;
        entries.reserve(node.size);
        for (const Entry& entry : node.entries()) {
            const Entry substituted =
                substitute(entry, value_kind_of(entry.key.text(), is_written(node) ? ValueKind::WrittenResource : kind),
                           context, workspace);
            // A key is dropped if substitution makes its value empty.
            if (!substituted.value.text().empty() || entry.value.text().empty()) {
                entries.push_back(substituted);
            }
        }
        return workspace.map(origin, entries);
    }
    return node.is_scalar() ? substitute_scalar(origin, kind, context, workspace) : origin;
}

Entry substitute(const Entry& entry, ValueKind kind, const Context& context, Workspace& workspace) {
    return {context.annotate(entry.key), substitute(entry.value, kind, context, workspace)};
}

std::optional<TypedValue> value_of(const Entry& entry, const Context& context, Workspace& workspace) {
    const Node origin = context.annotate(entry.value);
    if (!origin.is_scalar()) {
        return reject({entry.key, origin}, workspace.diagnostics(), "one value",
                      "write a number, a flag or an expression");
    }
    try {
        return evaluated(interpolated(origin, context, workspace), context, workspace);
    } catch (const ExpressionError& error) {
        report(error, origin, workspace);
        return std::nullopt;
    }
}

} // namespace fgsim::expand
