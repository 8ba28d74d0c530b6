#include "language/resource_expander.hpp"

#include <array>

#include <fmt/format.h>

#include "language/repeat.hpp"
#include "language/substitute.hpp"
#include "support/limits.hpp"

namespace fgsim::expand {

void ResourceExpander::add_all(std::span<const Entry> section, const Context& context, ResourceBindings* locals) {
    struct Named {
        Node name;
        Node declaration;
        Context context;
    };
    // Bind all the names first, because a resource may take its size from one that is declared later.
    std::vector<Named> named;
    const ResourceBindings ports = locals != nullptr ? *locals : ResourceBindings();
    for (const Entry& entry : section) {
        const Node declaration = workspace_.without(entry.value, {"repeat"});
        for (const Repetition& each : repetitions(entry.value, context, workspace_)) {
            const Node own = substitute(entry.key, ValueKind::Text, each.context, workspace_);
            if (ports.names.contains(own.text())) {
                continue;
            }
            const Node name = workspace_.scalar(own, fmt::format("{}{}", context.prefix, own.text()));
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

void ResourceExpander::add(const Node& name, const Node& declaration, const Context& context) {
    if (const auto [first, is_new] = indices_.emplace(name.text(), entries_.size()); !is_new) {
        workspace_.diagnostics().add_duplicate(name, entries_[first->second].key.location(),
                                               fmt::format("resource {} is declared twice", quote_briefly(name.text())),
                                               "rename one, with an index such as $(i) if it is repeated; to change an "
                                               "included resource, give it under 'override: {resources: ...}'");
        return;
    }
    workspace_.check_count(entries_.size() + 1, limits::resources, "resources", name);
    if (name.text().find('/') != std::string_view::npos) {
        workspace_.add_local(name.text());
    }
    const Node changed = overrides_.apply(name.text(), declaration, workspace_);
    if (const Entry* repeat = changed.find("repeat")) {
        workspace_.diagnostics().add(Code::BadValue, repeat->key, "'repeat' cannot be given here",
                                     "repeat the resource where it is declared");
    }
    entries_.push_back({name, substitute(changed, ValueKind::Text, context, workspace_)});
}

void ResourceExpander::mark_mentioned_optional(const Node& node, const Context& context) {
    workspace_.charge(1, node);
    if (node.is_scalar() && node.text().find("$(") == std::string_view::npos) {
        mark_optional(substitute(node, ValueKind::Resource, context, workspace_).text());
    }
    for (const Node& item : node.items()) {
        mark_mentioned_optional(item, context);
    }
    for (const Entry& entry : node.entries()) {
        mark_mentioned_optional(entry.value, context);
    }
}

Node ResourceExpander::finish(const Node& origin) {
    if (!overrides_.empty()) {
        overrides_.report_unused("resource", sorted_keys(indices_), workspace_.diagnostics());
    }
    for (Entry& entry : entries_) {
        if (entry.value.is_map() && optional_.contains(entry.key.text())) {
            entry.value = workspace_.merged(
                entry.value, std::array{workspace_.entry("optional", workspace_.scalar(entry.key, "true"))});
        }
    }
    return workspace_.map(origin, entries_);
}

} // namespace fgsim::expand
