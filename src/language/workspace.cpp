#include "language/workspace.hpp"

#include <fmt/format.h>

#include "support/limits.hpp"
#include "support/text.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim::expand {
namespace {

/// The memory of a source and its variables, in nodes.
constexpr std::size_t context_weight = 16;

} // namespace

void Workspace::stop(const Node& place, std::string message, std::string help) {
    diagnostics_.add(Code::Limit, place, std::move(message), std::move(help));
    throw Stopped();
}

void Workspace::check_count(std::size_t count, std::size_t limit, std::string_view things, const Node& place) {
    if (count > limit) {
        stop(place, fmt::format("the frame expands to more than {} {}", limit, things),
             "repeat less, or nest fewer repetitions and groups");
    }
}

void Workspace::spend(std::size_t values, const Node& place) {
    spent_ += values;
    check_count(spent_, limits::expanded_values, "values", place);
}

Context Workspace::enter(Context context, const Node& body, std::string how, const Node& place) {
    spend(context_weight + (how.size() / sizeof(Node)), place);
    const Source& file = **body.source;
    context.written = body.source;
    context.reached = &sources_.emplace_back(
        std::make_shared<const Source>(Source{file.path, file.text, Note{std::move(how), place.location()}}));
    return context;
}

Context Workspace::within(Context context, std::string_view name, const Node& place) {
    const bool both = !context.scope.empty() && !name.empty();
    context.scope = scalar(place, fmt::format("{}{}{}", context.scope, both ? "/" : "", name)).text();
    return context;
}

template <class Item>
Node Workspace::store(Node place, Node::Kind kind, std::span<const Item> items) {
    spend(1 + (items.size_bytes() / sizeof(Node)), place);
    auto* copy = static_cast<Item*>(arena_.allocate(items.size_bytes() + 1, alignof(Item)));
    std::uninitialized_copy(items.begin(), items.end(), copy);
    return {copy, place.source, static_cast<std::uint32_t>(items.size()), place.line, place.column, kind};
}

Node Workspace::scalar(const Node& place, std::string_view text) {
    return store<char>(place, Node::Kind::Scalar, text);
}

Node Workspace::list(const Node& place, std::span<const Node> items) {
    return store(place, Node::Kind::List, items);
}

Node Workspace::map(const Node& place, std::span<const Entry> entries) {
    return store(place, Node::Kind::Map, entries);
}

Node Workspace::merged(const Node& base, std::span<const Entry> changes) {
    spend(base.entries().size() * changes.size() / sizeof(Node), base);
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
    const auto goes = [keys](const Entry& each) { return std::ranges::count(keys, each.key.text()) != 0; };
    return std::erase_if(kept, goes) == 0 ? base : map(base, kept);
}

void report_unknown(ReadDiagnostics& diagnostics, const Node& reference, std::string_view noun,
                    std::span<const std::string_view> known, std::string help) {
    const auto meant = diagnostics.wants(Code::UnknownName) ? closest_match(reference.text(), known) : std::nullopt;
    diagnostics.add(Code::UnknownName, reference,
                    fmt::format("there is no {} named {}", noun, quote_briefly(reference.text())),
                    meant ? did_you_mean(*meant) : std::move(help));
}

std::vector<Entry> entries_of(const Entry* entry, ReadDiagnostics& diagnostics, std::string_view example) {
    if (entry == nullptr) {
        return {};
    }
    if (!entry->value.is_map() && !entry->value.as_list().empty()) {
        reject(*entry, diagnostics, "a map", fmt::format("write it as in '{}: {}'", entry->key.text(), example));
    }
    std::vector<Entry> entries(entry->value.entries().begin(), entry->value.entries().end());
    std::erase_if(entries, [](const Entry& each) { return each.key.repeated; });
    return entries;
}

} // namespace fgsim::expand
