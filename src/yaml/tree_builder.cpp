// Builds the tree of a YAML document from yaml-cpp's stream of parse events. yaml-cpp's own tree is several times
// slower to build.
//
// The builder is a stack machine. `open_` is the stack of unfinished lists and maps, and `pending_` is the stack of
// their finished children. When a list or map ends, its children are copied to one array in the arena, and the finished
// node replaces them on `pending_`. For the text `{a: &s [1, 2], b: *s}`:
//
//     event               open_       pending_
//     map start           map
//     scalar a            map         a
//     list start, &s      map list    a
//     scalars 1 and 2     map list    a 1 2
//     list end            map         a [1, 2]
//     scalar b            map         a [1, 2] b
//     alias *s            map         a [1, 2] b [1, 2]
//     map end                         {a: [1, 2], b: [1, 2]}
//
// An alias copies one node and shares its children, so it takes constant time. Readers still visit the children once
// for each alias. The builder therefore limits the size and depth that the tree would have with its aliases written
// out, which stops a "billion laughs" file.
//
// At the end of each map, the builder also applies `<<` merges and finds duplicate keys.

#include "yaml/tree_builder.hpp"

#include <algorithm>
#include <bit>

#include <fmt/format.h>

#include "support/decimal.hpp"
#include "support/limits.hpp"
#include "support/text.hpp"

namespace fgsim {
namespace {

/// Whether `next` is the rest of a number with a comma in it. Within braces, YAML reads `cost: 1,5ms` as a cost of 1
/// and a key `5ms`. Joining the two again lets the reader of the value report the comma.
bool continues_number(const Node& value, const Entry& next) {
    return next.value.kind == Node::Kind::Empty && next.key.plain && only_comma_between(value, next.key) &&
           has_comma_in_number(std::string(value.text()) + ',' + std::string(next.key.text()));
}

bool is_merge_key(const Node& key) {
    return key.plain && key.text() == "<<";
}

} // namespace

template <class Item>
void TreeBuilder::store(Node& node, std::span<const Item> items) {
    node.size = static_cast<std::uint32_t>(items.size());
    if (!items.empty()) {
        auto* copy = static_cast<Item*>(arena_.allocate(items.size_bytes(), alignof(Item)));
        std::uninitialized_copy(items.begin(), items.end(), copy);
        node.data = copy;
    }
}

void TreeBuilder::add_empty(Node node, std::size_t anchor) {
    // yaml-cpp locates a missing value at the next token, which may be lines away, so use its key's location.
    if (!open_.empty() && open_.back().node.is_map() && !expects_key()) {
        node.line = pending_.back().line;
        node.column = pending_.back().column;
    }
    add({node}, anchor);
}

void TreeBuilder::add_scalar(Node node, std::string_view text, std::size_t anchor) {
    node.kind = Node::Kind::Scalar;
    node.data = text.data();
    node.size = static_cast<std::uint32_t>(text.size());
    add({node, 1 + text.size() / sizeof(Node)}, anchor);
}

std::string_view TreeBuilder::copy_text(std::string_view text) {
    Node copy{.kind = Node::Kind::Scalar};
    store(copy, std::span(text));
    return copy.text();
}

void TreeBuilder::add_alias(const Node& node, std::size_t anchor) {
    if (anchor >= anchors_.size() || !anchors_[anchor]) {
        stop(Code::Syntax, node, "this alias is inside the value that it refers to", "write the value out");
    }
    Subtree subtree = *anchors_[anchor];
    aliased_size_ += subtree.expanded_size;
    if (aliased_size_ > limits::aliased_values) {
        stop(Code::Limit, node, fmt::format("aliases expand to more than {} values", limits::aliased_values),
             "nest fewer aliases within each other");
    }
    check_nesting(node, subtree.height);
    subtree.node.line = node.line;
    subtree.node.column = node.column;
    add(subtree, 0);
}

void TreeBuilder::open(const Node& node, std::size_t anchor) {
    check_nesting(node, 1);
    open_.push_back({{node, 1, 1}, anchor, pending_.size()});
}

void TreeBuilder::close() {
    OpenNode closed = open_.back();
    const auto children = std::span<const Node>(pending_).subspan(closed.first_child);
    if (closed.node.is_map()) {
        collect_entries(children);
        // Check again, because `<<` merges may have added entries.
        check_items(entries_.size());
        store<Entry>(closed.node, entries_);
    } else {
        store(closed.node, children);
    }
    open_.pop_back();
    pending_.resize(closed.first_child);
    add(closed, closed.anchor);
}

bool TreeBuilder::expects_key() const {
    return !open_.empty() && open_.back().node.is_map() && (pending_.size() - open_.back().first_child) % 2 == 0;
}

Node TreeBuilder::take_root() {
    const Node root = pending_.empty() ? Node() : pending_.front();
    pending_.clear();
    return root;
}

void TreeBuilder::add(const Subtree& subtree, std::size_t anchor) {
    if (!subtree.node.is_scalar() && expects_key()) {
        stop(Code::Syntax, subtree.node, "a key must be text",
             "look for a stray ':', ',' or bracket; quote a name that holds one");
    }
    if (anchor != 0) {
        anchors_.resize(std::max(anchors_.size(), anchor + 1));
        anchors_[anchor] = subtree;
    }
    if (!open_.empty()) {
        OpenNode& parent = open_.back();
        parent.expanded_size += subtree.expanded_size;
        parent.height = std::max(parent.height, subtree.height + 1);
        const std::size_t earlier = pending_.size() - parent.first_child;
        check_items(1 + (parent.node.is_map() ? earlier / 2 : earlier));
    }
    pending_.push_back(subtree.node);
}

Node TreeBuilder::joined(Node value, const Node& rest) {
    const std::string_view text = copy_text(std::string(value.text()) + ',' + std::string(rest.text()));
    value.data = text.data();
    value.size = static_cast<std::uint32_t>(text.size());
    return value;
}

void TreeBuilder::collect_entries(std::span<const Node> children) {
    entries_.clear();
    for (std::size_t at = 0; at + 1 < children.size(); at += 2) {
        if (!entries_.empty() && continues_number(entries_.back().value, {children[at], children[at + 1]})) {
            entries_.back().value = joined(entries_.back().value, children[at]);
        } else if (!is_merge_key(children[at])) {
            entries_.push_back({children[at], children[at + 1]});
        }
    }
    const std::size_t own_entries = entries_.size();
    for (std::size_t at = 0; at + 1 < children.size(); at += 2) {
        if (is_merge_key(children[at])) {
            merge({children[at], children[at + 1]});
        }
    }
    if (entries_.size() > 1) {
        mark_duplicate_keys(own_entries);
    }
}

void TreeBuilder::merge(const Entry& entry) {
    for (const Node& map : entry.value.as_list()) {
        if (!map.is_map()) {
            stop(Code::Syntax, map, "'<<' merges a map, or a list of maps", "write it as in '<<: *anchor'");
        }
        entries_.insert(entries_.end(), map.entries().begin(), map.entries().end());
    }
}

/// Handles duplicate keys in `entries_`, whose first `own_entries` were written in the map itself. The first of equal
/// keys wins. A later one is an error if it was written in the map, and is dropped if it came from a merge.
void TreeBuilder::mark_duplicate_keys(std::size_t own_entries) {
    // `slots_` is a hash table with linear probing, reused so that no map needs an allocation. Each slot holds an index
    // into `entries_` plus 1, or 0 if it is empty.
    slots_.assign(std::bit_ceil(2 * entries_.size() + 1), 0);
    std::uint32_t kept = 0;
    for (std::size_t index = 0; index < entries_.size(); ++index) {
        Entry entry = entries_[index];
        // In a small map every probe starts at slot 0, because a linear search is faster than hashing.
        std::size_t slot =
            entries_.size() <= 8 ? 0 : std::hash<std::string_view>()(entry.key.text()) & (slots_.size() - 1);
        while (slots_[slot] != 0 && !same_key(entries_[slots_[slot] - 1].key.text(), entry.key.text())) {
            slot = (slot + 1) & (slots_.size() - 1);
        }
        if (slots_[slot] == 0) {
            slots_[slot] = kept + 1;
        } else if (index < own_entries) {
            entry.key.duplicate = true;
            diagnostics_.add_duplicate(entry.key, entries_[slots_[slot] - 1].key.location(),
                                       quote(entry.key.text()) + " is given twice", "remove or rename one of the two");
        } else {
            continue;
        }
        entries_[kept++] = entry;
    }
    entries_.resize(kept);
}

void TreeBuilder::check_nesting(const Node& node, std::size_t height) {
    if (open_.size() + height > limits::nesting) {
        stop(Code::Limit, node, fmt::format("lists and maps nest more than {} deep", limits::nesting),
             "look for brackets that are never closed");
    }
}

/// Stops parsing if `count`, the number of items in the innermost list or map, is over the limit.
void TreeBuilder::check_items(std::size_t count) {
    if (count <= max_items_) {
        return;
    }
    const OpenNode& full = open_.back();
    const OpenNode* outer = open_.size() > 1 ? &open_[open_.size() - 2] : nullptr;
    const bool has_key = outer != nullptr && outer->node.is_map() && (full.first_child - outer->first_child) % 2 == 1;
    const Node& origin = has_key ? pending_[full.first_child - 1] : full.node;
    const std::string_view unnamed = full.node.is_map() ? "this map" : "this list";
    const std::string what = has_key ? quote_briefly(origin.text()) : std::string(unnamed);
    stop(Code::Limit, origin, fmt::format("{} has more than {} items", what, max_items_),
         "if a program wrote this file, look for a loop that ran too long");
}

void TreeBuilder::stop(Code code, const Node& node, std::string message, std::string help) {
    diagnostics_.add(code, node, std::move(message), std::move(help));
    throw ParseStopped();
}

} // namespace fgsim
