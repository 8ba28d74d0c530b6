#include "language/resource_expander.hpp"

#include <array>

#include <fmt/format.h>

#include "language/repeat.hpp"
#include "language/substitute.hpp"
#include "support/limits.hpp"

namespace fgsim::expand {

void Resources::add_all(std::span<const Entry> section, const Context& context, Bindings* locals) {
    struct Named {
        Node name;
        Node declaration;
        Context context;
    };
    // All are named first, as one may take its size from a later one.
    std::vector<Named> named;
    const Bindings ports = locals != nullptr ? *locals : Bindings();
    for (const Entry& entry : section) {
        const Node declaration = work_.without(entry.value, {"repeat"});
        for (const Repetition& each : repetitions(entry.value, context, work_)) {
            const Node own = substitute(entry.key, Slot::Text, each.context, work_);
            if (ports.names.contains(own.text())) {
                continue;
            }
            const Node name = work_.scalar(own, fmt::format("{}{}", context.prefix, own.text()));
            if (locals != nullptr) {
                locals->names[own.text()] = name.text();
            }
            named.push_back({name, declaration, each.context});
        }
    }
    for (const Named& each : named) {
        add(each.name, each.declaration, each.context);
    }
}

void Resources::add(const Node& name, const Node& declaration, const Context& context) {
    if (const auto [first, is_new] = positions_.emplace(name.text(), entries_.size()); !is_new) {
        work_.diagnostics().add_duplicate(name, entries_[first->second].key.location(),
                                          fmt::format("resource {} is declared twice", quote_briefly(name.text())),
                                          "rename one, with an index such as $(i) if it is repeated; to change an "
                                          "included resource, give it under 'override: {resources: ...}'");
        return;
    }
    work_.check_count(entries_.size() + 1, limits::resources, "resources", name);
    if (name.text().find('/') != std::string_view::npos) {
        work_.add_local(name.text());
    }
    const Node changed = overrides_.apply(name.text(), declaration, work_);
    if (const Entry* repeat = changed.find("repeat")) {
        work_.diagnostics().add(Code::BadValue, repeat->key, "'repeat' cannot be given here",
                                "repeat the resource where it is declared");
    }
    entries_.push_back({name, substitute(changed, Slot::Text, context, work_)});
}

void Resources::excuse_mentioned(const Node& node, const Context& context) {
    work_.spend(1, node);
    if (node.is_scalar() && node.text().find("$(") == std::string_view::npos) {
        excuse(substitute(node, Slot::Resource, context, work_).text());
    }
    for (const Node& item : node.items()) {
        excuse_mentioned(item, context);
    }
    for (const Entry& entry : node.entries()) {
        excuse_mentioned(entry.value, context);
    }
}

Node Resources::finish(const Node& place) {
    if (!overrides_.empty()) {
        overrides_.report_unused("resource", sorted_keys(positions_), work_.diagnostics());
    }
    for (Entry& entry : entries_) {
        if (entry.value.is_map() && excused_.contains(entry.key.text())) {
            entry.value =
                work_.merged(entry.value, std::array{work_.entry("optional", work_.scalar(entry.key, "true"))});
        }
    }
    return work_.map(place, entries_);
}

} // namespace fgsim::expand
