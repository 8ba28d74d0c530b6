#pragma once

#include <memory_resource>
#include <optional>
#include <vector>

#include "yaml/node.hpp"
#include "yaml/read_diagnostics.hpp"

namespace fgsim {

/// Thrown to stop the parser, which has no other way out, once the cause has been reported.
struct ParseStopped {};

/// Assembles nodes, given in the order of the text, into a tree in an arena. Anchor 0 is none.
class TreeBuilder {
public:
    TreeBuilder(std::pmr::memory_resource& arena, ReadDiagnostics& diagnostics, std::size_t max_items)
        : arena_(arena), diagnostics_(diagnostics), max_items_(max_items) {}

    // `node` gives the place, and for `open` the kind.
    void add_empty(Node node, std::size_t anchor);
    /// `text` must outlive the tree.
    void add_scalar(Node node, std::string_view text, std::size_t anchor);
    void add_alias(const Node& node, std::size_t anchor);
    void open(const Node& node, std::size_t anchor);
    void close();

    /// A copy that lives as long as the tree.
    std::string_view keep(std::string_view text);

    bool expects_key() const;
    /// The innermost list or map that is not closed yet, or null.
    const Node* innermost() const { return open_.empty() ? nullptr : &open_.back().node; }
    /// The finished tree. The builder is then ready for another.
    Node take_root();
    /// Reports a fault that ends the reading.
    [[noreturn]] void stop(Code code, const Node& node, std::string message, std::string help);

private:
    /// A node, with the size and depth that it would have if its aliases were written out.
    struct Subtree {
        Node node;
        std::size_t weight = 1;
        std::size_t height = 0;
    };
    struct Open : Subtree {
        std::size_t anchor = 0;
        std::size_t first_child = 0;
    };

    void add(const Subtree& subtree, std::size_t anchor);
    Node joined(Node value, const Node& rest);
    void collect_entries(std::span<const Node> children);
    void merge(const Entry& entry);
    void mark_repeats(std::size_t own_entries);
    void check_nesting(const Node& node, std::size_t height);
    void check_items(std::size_t count);

    template <class Item>
    void store(Node& node, std::span<const Item> items);

    std::pmr::memory_resource& arena_;
    ReadDiagnostics& diagnostics_;
    std::size_t max_items_;
    std::vector<Open> open_;
    /// The children so far of all open nodes.
    std::vector<Node> pending_;
    std::vector<std::optional<Subtree>> anchors_;
    std::size_t aliased_weight_ = 0;
    // Scratch space for the map being closed.
    std::vector<Entry> entries_;
    std::vector<std::uint32_t> slots_;
};

} // namespace fgsim
