#include "language/workspace.hpp"

#include <fmt/format.h>

#include "support/limits.hpp"
#include "support/text.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim::expand {
namespace {

/// The approximate memory that one context's source and variables take, in nodes.
constexpr std::size_t context_cost = 16;

} // namespace

void Workspace::stop(const Node& origin, std::string message, std::string help) {
    diagnostics_.add(Code::Limit, origin, std::move(message), std::move(help));
    throw ExpansionStopped();
}

void Workspace::check_count(std::size_t count, std::size_t limit, std::string_view things, const Node& origin) {
    if (count > limit) {
        stop(origin, fmt::format("the frame expands to more than {} {}", limit, things),
             "repeat less, or nest fewer repetitions and groups");
    }
}

void Workspace::charge(std::size_t values, const Node& origin) {
    charged_ += values;
    check_count(charged_, limits::expanded_values, "values", origin);
}

Context Workspace::enter(Context context, const Node& body, std::string note, const Node& origin) {
    charge(context_cost + (note.size() / sizeof(Node)), origin);
    const Source& file = **body.source;
    context.original_source = body.source;
    context.annotated_source = &sources_.emplace_back(
        std::make_shared<const Source>(Source{file.path, file.text, Note{std::move(note), origin.location()}}));
    return context;
}

Context Workspace::append_scope(Context context, std::string_view name, const Node& origin) {
    const bool both = !context.scope.empty() && !name.empty();
    context.scope = scalar(origin, fmt::format("{}{}{}", context.scope, both ? "/" : "", name)).text();
    return context;
}

template <class Item>
Node Workspace::store(Node origin, Node::Kind kind, std::span<const Item> items) {
    charge(1 + (items.size_bytes() / sizeof(Node)), origin);
    auto* copy = static_cast<Item*>(arena_.allocate(items.size_bytes() + 1, alignof(Item)));
    std::uninitialized_copy(items.begin(), items.end(), copy);
    return {copy, origin.source, static_cast<std::uint32_t>(items.size()), origin.line, origin.column, kind};
}

Node Workspace::scalar(const Node& origin, std::string_view text) {
    return store<char>(origin, Node::Kind::Scalar, text);
}

Node Workspace::list(const Node& origin, std::span<const Node> items) {
    return store(origin, Node::Kind::List, items);
}

Node Workspace::map(const Node& origin, std::span<const Entry> entries) {
    return store(origin, Node::Kind::Map, entries);
}

Node Workspace::merged(const Node& base, std::span<const Entry> changes) {
    charge(base.entries().size() * changes.size() / sizeof(Node), base);
    std::vector<Entry> entries(base.entries().begin(), base.entries().end());
    for (const Entry& change : changes) {
        if (const Entry* old = base.find(change.key.text())) {
            entries[old - base.entries().data()] = change;
        } else {
            entries.push_back(change);
        }
    }
    return map(base, entries);
}

Node Workspace::without(const Node& base, std::initializer_list<std::string_view> keys) {
    std::vector<Entry> kept(base.entries().begin(), base.entries().end());
    const auto is_removed = [keys](const Entry& each) { return std::ranges::count(keys, each.key.text()) != 0; };
    return std::erase_if(kept, is_removed) == 0 ? base : map(base, kept);
}

void report_unknown(ReadDiagnostics& diagnostics, const Node& reference, std::string_view noun,
                    std::span<const std::string_view> known, std::string help) {
    const auto suggestion =
        diagnostics.will_show(Code::UnknownName) ? closest_match(reference.text(), known) : std::nullopt;
    diagnostics.add(Code::UnknownName, reference,
                    fmt::format("there is no {} named {}", noun, quote_briefly(reference.text())),
                    suggestion ? did_you_mean(*suggestion) : std::move(help));
}

std::vector<Entry> entries_of(const Entry* entry, ReadDiagnostics& diagnostics, std::string_view example) {
    if (entry == nullptr) {
        return {};
    }
    if (!entry->value.is_map() && !entry->value.as_list().empty()) {
        reject(*entry, diagnostics, "a map", fmt::format("write it as in '{}: {}'", entry->key.text(), example));
    }
    std::vector<Entry> entries(entry->value.entries().begin(), entry->value.entries().end());
    std::erase_if(entries, [](const Entry& each) { return each.key.duplicate; });
    return entries;
}

} // namespace fgsim::expand
