#include "language/pass_expander.hpp"

#include <utility>

#include <fmt/format.h>

#include "language/repeat.hpp"
#include "language/substitute.hpp"
#include "model/file_keys.hpp"
#include "support/limits.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim::expand {

Node PassExpander::expand(std::span<const Node> items, const Context& context, const Node& origin) {
    std::vector<Item> listed = unroll(items, context);
    std::erase_if(listed, [this](const Item& item) { return defer_insertion(item); });
    for (const Item& item : listed) {
        add(item);
    }
    if (!diagnostics_.has_errors()) {
        report_unknown_names();
    }
    std::vector<Node> nodes;
    nodes.reserve(passes_.size());
    for (const PlainPass& pass : passes_) {
        nodes.push_back(bind_after(pass));
    }
    return workspace_.list(origin, nodes);
}

/// Returns one item for each repetition of each node.
std::vector<PassExpander::Item> PassExpander::unroll(std::span<const Node> nodes, const Context& context) {
    std::vector<Item> items;
    for (const Node& node : nodes) {
        const std::vector<Repetition> all = repetitions(node, context, workspace_);
        const Node body = workspace_.without(node, {"repeat"});
        for (const Repetition& each : all) {
            items.push_back(prepare(body, each.context, each.label));
        }
        if (all.empty()) {
            resources_.mark_mentioned_optional(body, context);
            if (const Entry* use = body.find("use")) {
                groups_.skip(use->value.text());
            }
        }
    }
    return items;
}

/// Applies an item's overrides, and evaluates its name, `enabled` and `scope`.
PassExpander::Item PassExpander::prepare(const Node& node, const Context& context, std::string_view repetition) {
    // NOLINTNEXTLINE(bugprone-sizeof-expression): work is counted in nodes, and rounding does no harm.
    workspace_.charge(sizeof(Item) / sizeof(Node), context.annotate(node));
    Item item{node, context};
    const bool is_use = node.find("use") != nullptr;
    std::string_view own_name;
    if (const Entry* name = node.find(is_use && node.find("name") == nullptr ? "use" : "name")) {
        const Entry own = substitute(*name, ValueKind::Text, context, workspace_);
        own_name = read_name(own, diagnostics_).value_or("");
        item.name = workspace_.scalar(own.value, fmt::format("{}{}", context.prefix, own_name));
        item.node = overrides_.apply(item.name.text(), node, workspace_);
    }
    if (const Entry* enabled = item.node.find("enabled")) {
        const std::size_t errors_before = diagnostics_.count();
        const Entry flag = substitute(*enabled, ValueKind::Quantity, context, workspace_);
        item.context.enabled &= errors_before == diagnostics_.count() && read_flag(flag, diagnostics_).value_or(false);
    }
    const bool holds_passes = is_use || node.find("passes") != nullptr || node.find("chain") != nullptr;
    std::string_view scope = holds_passes && !own_name.empty() ? own_name : repetition;
    if (const Entry* given = item.node.find("scope")) {
        scope = read_text(substitute(*given, ValueKind::Text, context, workspace_), diagnostics_).value_or("");
    }
    if (!scope.empty()) {
        item.context = workspace_.append_scope(item.context, scope, context.annotate(node));
    }
    return item;
}

/// If the item has `insert_before` or `insert_after`, holds it until its anchor is added, and returns true.
bool PassExpander::defer_insertion(const Item& item) {
    const Entry* before = item.node.find("insert_before");
    const Entry* after = item.node.find("insert_after");
    if (before == nullptr && after == nullptr) {
        return false;
    }
    if (before != nullptr) {
        reject_key(item, "insert_after", "an item with no 'insert_before'");
    }
    const Entry anchor = substitute(before != nullptr ? *before : *after, ValueKind::Text, item.context, workspace_);
    if (const auto name = read_name(anchor, diagnostics_)) {
        const Node node = workspace_.without(item.node, {"insert_before", "insert_after"});
        (before != nullptr ? before_ : after_)[*name].push_back({anchor.value, {node, item.context, item.name}});
    }
    return true;
}

void PassExpander::add(const Item& item) {
    if (++depth_ > limits::expansion_depth) {
        workspace_.stop(item.context.annotate(item.node),
                        fmt::format("groups, blocks and insertions nest more than {} deep", limits::expansion_depth),
                        "nest less; insert a run of passes as one block");
    }
    reject_key(item, "insert_before", "an item of the frame's own 'passes'");
    reject_key(item, "insert_after", "an item of the frame's own 'passes'");
    reject_key(item, "target", "an effect in a 'chain'");
    add_inserted(before_, item.name.text());
    const std::size_t first = passes_.size();
    if (item.node.find("use") != nullptr) {
        add_group(item);
    } else if (item.node.find("chain") != nullptr) {
        add_chain(item);
    } else if (const Entry* block = item.node.find("passes")) {
        const Fields checked(item.node, keys::block, "a block", diagnostics_);
        add_all(block->value, item.context);
    } else {
        add_pass(item);
    }
    item_ranges_.emplace_back(item.name.text(), PassRange{first, passes_.size()});
    add_inserted(after_, item.name.text());
    --depth_;
}

void PassExpander::add_inserted(Insertions& insertions, std::string_view anchor) {
    if (const auto waiting = insertions.extract(anchor)) {
        // An item that is inserted into a group is not part of that group, so using the group is not recursion.
        const std::vector<std::string_view> groups = std::exchange(open_groups_, {});
        for (const Insertion& insertion : waiting.mapped()) {
            add(insertion.item);
        }
        open_groups_ = groups;
    }
}

void PassExpander::add_all(const Node& list, const Context& context) {
    for (const Item& item : unroll(list.as_list(), context)) {
        add(item);
    }
}

void PassExpander::add_pass(const Item& item) {
    workspace_.check_count(passes_.size() + 1, limits::passes, "passes", item.context.annotate(item.node));
    const Node body = workspace_.without(item.node, {"enabled", "scope"});
    const Node node = substitute(body, ValueKind::Text, item.context, workspace_);
    std::vector<Entry> changes;
    if (!item.context.prefix.empty() && item.name.is_scalar()) {
        changes.push_back(workspace_.entry("name", item.name));
    }
    if (!item.context.enabled) {
        changes.push_back(workspace_.entry("enabled", workspace_.scalar(node, "false")));
    }
    if (!item.context.scope.empty()) {
        changes.push_back(workspace_.entry("scope", workspace_.scalar(node, item.context.scope)));
    }
    passes_.push_back(
        {changes.empty() || !node.is_map() ? node : workspace_.merged(node, changes), item.context.prefix});
}

void PassExpander::add_group(const Item& item) {
    const Fields fields(item.node, keys::group_use, "a use of a group", diagnostics_);
    const Entry use = substitute(*fields["use"], ValueKind::Text, item.context, workspace_);
    if (const auto body = groups_.instantiate(use, fields["with"], item.name.text(), item.context, open_groups_)) {
        open_groups_.push_back(body->group);
        add_all(body->passes, body->context);
        open_groups_.pop_back();
    }
}

void PassExpander::reject_key(const Item& item, std::string_view key, std::string_view where) {
    if (const Entry* entry = item.node.find(key)) {
        diagnostics_.add(Code::BadValue, item.context.annotate(entry->key),
                         fmt::format("'{}' is only for {}", key, where), "remove it");
    }
}

/// Call this only after all items are added. The table is built on first use, because most frames never need it.
const PassExpander::PassRanges& PassExpander::ranges_by_name() {
    return ranges_by_name_ ? *ranges_by_name_
                           : ranges_by_name_.emplace(item_ranges_.begin(), item_ranges_.end(), item_ranges_.size());
}

/// Resolves the names in a pass's `after`, searching from the innermost group outward. The name of a block, a chain or
/// a use of a group is replaced by the names of all its passes.
Node PassExpander::bind_after(const PlainPass& pass) {
    const Entry* after = pass.node.find("after");
    if (after == nullptr || after->value.is_null()) {
        return pass.node;
    }
    const PassRanges& named = ranges_by_name();
    std::vector<Node> names;
    for (const Node& name : after->value.as_list()) {
        std::string prefix(pass.prefix);
        while (!prefix.empty() && !named.contains(prefix + std::string(name.text()))) {
            prefix.pop_back();
            prefix.erase(prefix.rfind('/') + 1);
        }
        const auto found = named.find(prefix.append(name.text()));
        if (found == named.end() || name.text().empty()) {
            names.push_back(name);
            continue;
        }
        for (std::size_t at = found->second.first; at < found->second.last; ++at) {
            if (const Entry* earlier = passes_[at].node.find("name")) {
                names.push_back(workspace_.scalar(name, earlier->value.text()));
            }
        }
    }
    return workspace_.merged(pass.node, std::array{Entry{after->key, workspace_.list(after->value, names)}});
}

void PassExpander::report_unknown_names() {
    if (before_.empty() && after_.empty() && overrides_.empty()) {
        return;
    }
    const std::vector<std::string_view> known = sorted_keys(ranges_by_name());
    for (const Insertions* insertions : {&before_, &after_}) {
        for (const auto& [name, waiting] : *insertions) {
            report_unknown(
                diagnostics_, waiting.front().anchor, "pass", known,
                "name a pass that is already in the frame; a pass in a group has a name such as 'Bloom/Blur'");
        }
    }
    overrides_.report_unused("pass", known, diagnostics_);
}

} // namespace fgsim::expand
