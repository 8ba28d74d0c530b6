#pragma once

#include <memory_resource>
#include <optional>
#include <vector>

#include "yaml/node.hpp"
#include "yaml/read_diagnostics.hpp"

namespace fgsim {

/// Thrown after a fatal error has been reported. An exception is the only way for a handler to stop yaml-cpp.
struct ParseStopped {};

/// Builds a tree of nodes in an arena from parse events, which must come in the order of the text. Anchors are numbered
/// from 1, and 0 means that a node has no anchor. tree_builder.cpp has an overview.
class TreeBuilder {
public:
    TreeBuilder(std::pmr::memory_resource& arena, ReadDiagnostics& diagnostics, std::size_t max_items)
        : arena_(arena), diagnostics_(diagnostics), max_items_(max_items) {}

    // In each of these, `node` gives the source location. For `open` it also says whether a list or a map starts.
    void add_empty(Node node, std::size_t anchor);
    /// `text` must outlive the tree.
    void add_scalar(Node node, std::string_view text, std::size_t anchor);
    void add_alias(const Node& node, std::size_t anchor);
    void open(const Node& node, std::size_t anchor);
    void close();

    /// Copies `text` into the arena, so that it lives as long as the tree.
    std::string_view copy_text(std::string_view text);

    bool expects_key() const;
    /// Returns the innermost list or map that is still open, or null.
    const Node* innermost() const { return open_.empty() ? nullptr : &open_.back().node; }
    /// Returns the finished tree, and makes the builder ready for the next document.
    Node take_root();
    /// Reports a fatal error and throws ParseStopped.
    [[noreturn]] void stop(Code code, const Node& node, std::string message, std::string help);

private:
    /// A node, with the size (in nodes) and the height that it would have if its aliases were written out.
    struct Subtree {
        Node node;
        std::size_t expanded_size = 1;
        std::size_t height = 0;
    };
    /// A list or map whose end has not been reached. Its children are in `pending_`, from `first_child` on.
    struct OpenNode : Subtree {
        std::size_t anchor = 0;
        std::size_t first_child = 0;
    };

    void add(const Subtree& subtree, std::size_t anchor);
    Node joined(Node value, const Node& rest);
    void collect_entries(std::span<const Node> children);
    void merge(const Entry& entry);
    void mark_duplicate_keys(std::size_t own_entries);
    void check_nesting(const Node& node, std::size_t height);
    void check_items(std::size_t count);

    template <class Item>
    void store(Node& node, std::span<const Item> items);

    std::pmr::memory_resource& arena_;
    ReadDiagnostics& diagnostics_;
    std::size_t max_items_;
    std::vector<OpenNode> open_;
    /// The finished children of all open nodes. The children of a map alternate between keys and values.
    std::vector<Node> pending_;
    std::vector<std::optional<Subtree>> anchors_;
    std::size_t aliased_size_ = 0;
    // Scratch space for the map being closed.
    std::vector<Entry> entries_;
    std::vector<std::uint32_t> slots_;
};

} // namespace fgsim
