#include "language/pass_expander.hpp"

#include <utility>

#include <fmt/format.h>

#include "language/repeat.hpp"
#include "language/substitute.hpp"
#include "model/file_keys.hpp"
#include "support/limits.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim::expand {

Node Passes::expand(std::span<const Node> items, const Context& context, const Node& place) {
    std::vector<Item> listed = unroll(items, context);
    std::erase_if(listed, [this](const Item& item) { return set_aside(item); });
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
    return work_.list(place, nodes);
}

std::vector<Passes::Item> Passes::unroll(std::span<const Node> nodes, const Context& context) {
    std::vector<Item> items;
    for (const Node& node : nodes) {
        const std::vector<Repetition> all = repetitions(node, context, work_);
        const Node body = work_.without(node, {"repeat"});
        for (const Repetition& each : all) {
            items.push_back(prepare(body, each.context, each.label));
        }
        if (all.empty()) {
            resources_.excuse_mentioned(body, context);
            if (const Entry* use = body.find("use")) {
                groups_.skip(use->value.text());
            }
        }
    }
    return items;
}

Passes::Item Passes::prepare(const Node& node, const Context& context, std::string_view repetition) {
    // NOLINTNEXTLINE(bugprone-sizeof-expression): work is counted in nodes, and rounding does no harm.
    work_.spend(sizeof(Item) / sizeof(Node), context.placed(node));
    Item item{node, context};
    const bool is_use = node.find("use") != nullptr;
    std::string_view own_name;
    if (const Entry* name = node.find(is_use && node.find("name") == nullptr ? "use" : "name")) {
        const Entry own = substitute(*name, Slot::Text, context, work_);
        own_name = read_name(own, diagnostics_).value_or("");
        item.name = work_.scalar(own.value, fmt::format("{}{}", context.prefix, own_name));
        item.node = overrides_.apply(item.name.text(), node, work_);
    }
    if (const Entry* enabled = item.node.find("enabled")) {
        const std::size_t faults = diagnostics_.count();
        const Entry flag = substitute(*enabled, Slot::Amount, context, work_);
        item.context.enabled &= faults == diagnostics_.count() && read_flag(flag, diagnostics_).value_or(false);
    }
    const bool holds_passes = is_use || node.find("passes") != nullptr || node.find("chain") != nullptr;
    std::string_view scope = holds_passes && !own_name.empty() ? own_name : repetition;
    if (const Entry* given = item.node.find("scope")) {
        scope = read_text(substitute(*given, Slot::Text, context, work_), diagnostics_).value_or("");
    }
    if (!scope.empty()) {
        item.context = work_.within(item.context, scope, context.placed(node));
    }
    return item;
}

/// Keeps an item that is to be inserted until its anchor is reached.
bool Passes::set_aside(const Item& item) {
    const Entry* before = item.node.find("insert_before");
    const Entry* after = item.node.find("insert_after");
    if (before == nullptr && after == nullptr) {
        return false;
    }
    if (before != nullptr) {
        refuse(item, "insert_after", "an item with no 'insert_before'");
    }
    const Entry anchor = substitute(before != nullptr ? *before : *after, Slot::Text, item.context, work_);
    if (const auto name = read_name(anchor, diagnostics_)) {
        const Node node = work_.without(item.node, {"insert_before", "insert_after"});
        (before != nullptr ? before_ : after_)[*name].push_back({anchor.value, {node, item.context, item.name}});
    }
    return true;
}

void Passes::add(const Item& item) {
    if (++depth_ > limits::expansion_depth) {
        work_.stop(item.context.placed(item.node),
                   fmt::format("groups, blocks and insertions nest more than {} deep", limits::expansion_depth),
                   "nest less; insert a run of passes as one block");
    }
    refuse(item, "insert_before", "an item of the frame's own 'passes'");
    refuse(item, "insert_after", "an item of the frame's own 'passes'");
    refuse(item, "target", "an effect in a 'chain'");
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
    named_.emplace_back(item.name.text(), Stretch{first, passes_.size()});
    add_inserted(after_, item.name.text());
    --depth_;
}

void Passes::add_inserted(Insertions& insertions, std::string_view anchor) {
    if (const auto waiting = insertions.extract(anchor)) {
        // What is inserted into a group is no part of it, and may use that group itself.
        const std::vector<std::string_view> groups = std::exchange(open_groups_, {});
        for (const Insertion& insertion : waiting.mapped()) {
            add(insertion.item);
        }
        open_groups_ = groups;
    }
}

void Passes::add_all(const Node& list, const Context& context) {
    for (const Item& item : unroll(list.as_list(), context)) {
        add(item);
    }
}

void Passes::add_pass(const Item& item) {
    work_.check_count(passes_.size() + 1, limits::passes, "passes", item.context.placed(item.node));
    const Node body = work_.without(item.node, {"enabled", "scope"});
    const Node node = substitute(body, Slot::Text, item.context, work_);
    std::vector<Entry> changes;
    if (!item.context.prefix.empty() && item.name.is_scalar()) {
        changes.push_back(work_.entry("name", item.name));
    }
    if (!item.context.enabled) {
        changes.push_back(work_.entry("enabled", work_.scalar(node, "false")));
    }
    if (!item.context.scope.empty()) {
        changes.push_back(work_.entry("scope", work_.scalar(node, item.context.scope)));
    }
    passes_.push_back({changes.empty() || !node.is_map() ? node : work_.merged(node, changes), item.context.prefix});
}

void Passes::add_group(const Item& item) {
    const Fields fields(item.node, keys::group_use, "a use of a group", diagnostics_);
    const Entry use = substitute(*fields["use"], Slot::Text, item.context, work_);
    if (const auto body = groups_.open(use, fields["with"], item.name.text(), item.context, open_groups_)) {
        open_groups_.push_back(body->group);
        add_all(body->passes, body->context);
        open_groups_.pop_back();
    }
}

void Passes::refuse(const Item& item, std::string_view key, std::string_view where) {
    if (const Entry* entry = item.node.find(key)) {
        diagnostics_.add(Code::BadValue, item.context.placed(entry->key),
                         fmt::format("'{}' is only for {}", key, where), "remove it");
    }
}

/// For when all items are added. Most frames never ask, and are spared the table.
const Passes::Stretches& Passes::by_name() {
    return by_name_ ? *by_name_ : by_name_.emplace(named_.begin(), named_.end(), named_.size());
}

/// A name in `after` is looked up from the innermost group outwards, and may stand for all the passes of an item.
Node Passes::bind_after(const PlainPass& pass) {
    const Entry* after = pass.node.find("after");
    if (after == nullptr || after->value.is_null()) {
        return pass.node;
    }
    const Stretches& named = by_name();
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
                names.push_back(work_.scalar(name, earlier->value.text()));
            }
        }
    }
    return work_.merged(pass.node, std::array{Entry{after->key, work_.list(after->value, names)}});
}

void Passes::report_unknown_names() {
    if (before_.empty() && after_.empty() && overrides_.empty()) {
        return;
    }
    const std::vector<std::string_view> known = sorted_keys(by_name());
    for (const Insertions* insertions : {&before_, &after_}) {
        for (const auto& [name, waiting] : *insertions) {
            report_unknown(diagnostics_, waiting.front().anchor, "pass", known,
                           "name a pass that has a place already; one in a group is named as in 'Bloom/Blur'");
        }
    }
    overrides_.report_unused("pass", known, diagnostics_);
}

} // namespace fgsim::expand
