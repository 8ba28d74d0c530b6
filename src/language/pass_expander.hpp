#pragma once

#include "language/group_expander.hpp"

namespace fgsim::expand {

/// Turns the items of `passes` (passes, blocks, uses of groups and chains) into a list of plain passes.
class PassExpander {
public:
    PassExpander(Overrides& overrides, GroupExpander& groups, ResourceExpander& resources, Workspace& workspace)
        : overrides_(overrides), groups_(groups), resources_(resources), workspace_(workspace),
          diagnostics_(workspace.diagnostics()) {}

    Node expand(std::span<const Node> items, const Context& context, const Node& origin);

private:
    /// One repetition of an item, with its overrides applied. Its context already includes its `enabled` and `scope`.
    struct Item {
        Node node;
        Context context;
        /// The full name, such as "Bloom/Blur". It is empty if the item has no name.
        Node name;
    };
    /// An item with `insert_before` or `insert_after`, and the name of the item that it goes next to.
    struct Insertion {
        Node anchor;
        Item item;
    };
    using Insertions = std::map<std::string_view, std::vector<Insertion>>;
    /// An expanded pass, and the prefix of the group in which its `after` is looked up.
    struct PlainPass {
        Node node;
        std::string_view prefix;
    };
    /// The half-open range of indices in `passes_` that one item expanded to.
    struct PassRange {
        std::size_t first = 0;
        std::size_t last = 0;
    };
    using PassRanges = std::unordered_map<std::string_view, PassRange>;

    std::vector<Item> unroll(std::span<const Node> nodes, const Context& context);
    Item prepare(const Node& node, const Context& context, std::string_view repetition);
    bool defer_insertion(const Item& item);
    void add(const Item& item);
    void add_inserted(Insertions& insertions, std::string_view anchor);
    void add_all(const Node& list, const Context& context);
    void add_pass(const Item& item);
    void add_group(const Item& item);
    void reject_key(const Item& item, std::string_view key, std::string_view where);
    const PassRanges& ranges_by_name();
    Node bind_after(const PlainPass& pass);
    void report_unknown_names();

    // These are defined in effect_chains.cpp.
    void add_chain(const Item& chain);
    std::string_view add_effect(Item effect, std::string_view input, std::optional<std::string_view> output);
    void add_passthrough(const Item& chain, const Node& input, const Node& output);

    Overrides& overrides_;
    GroupExpander& groups_;
    ResourceExpander& resources_;
    Workspace& workspace_;
    ReadDiagnostics& diagnostics_;
    Insertions before_;
    Insertions after_;
    std::vector<PlainPass> passes_;
    std::deque<std::pair<std::string_view, PassRange>> item_ranges_;
    std::optional<PassRanges> ranges_by_name_;
    std::vector<std::string_view> open_groups_;
    std::size_t depth_ = 0;
};

} // namespace fgsim::expand
