#pragma once

#include "language/group_expander.hpp"

namespace fgsim::expand {

/// Turns the items of `passes` (passes, blocks, uses of groups and chains) into a list of plain passes.
class Passes {
public:
    Passes(Overrides& overrides, Groups& groups, Resources& resources, Workspace& work)
        : overrides_(overrides), groups_(groups), resources_(resources), work_(work), diagnostics_(work.diagnostics()) {
    }

    Node expand(std::span<const Node> items, const Context& context, const Node& place);

private:
    /// One repetition of an item, with its overrides applied. Its context holds its own `enabled` and `scope`.
    struct Item {
        Node node;
        Context context;
        /// In full. Empty if it has none.
        Node name;
    };
    struct Insertion {
        Node anchor;
        Item item;
    };
    using Insertions = std::map<std::string_view, std::vector<Insertion>>;
    struct PlainPass {
        Node node;
        std::string_view prefix;
    };
    /// Positions in `passes_`, the last left out.
    struct Stretch {
        std::size_t first = 0;
        std::size_t last = 0;
    };
    using Stretches = std::unordered_map<std::string_view, Stretch>;

    std::vector<Item> unroll(std::span<const Node> nodes, const Context& context);
    Item prepare(const Node& node, const Context& context, std::string_view repetition);
    bool set_aside(const Item& item);
    void add(const Item& item);
    void add_inserted(Insertions& insertions, std::string_view anchor);
    void add_all(const Node& list, const Context& context);
    void add_pass(const Item& item);
    void add_group(const Item& item);
    void refuse(const Item& item, std::string_view key, std::string_view where);
    const Stretches& by_name();
    Node bind_after(const PlainPass& pass);
    void report_unknown_names();

    // In chains.cpp.
    void add_chain(const Item& chain);
    std::string_view add_effect(Item effect, std::string_view input, std::optional<std::string_view> output);
    void add_passthrough(const Item& chain, const Node& input, const Node& output);

    Overrides& overrides_;
    Groups& groups_;
    Resources& resources_;
    Workspace& work_;
    ReadDiagnostics& diagnostics_;
    Insertions before_;
    Insertions after_;
    std::vector<PlainPass> passes_;
    std::deque<std::pair<std::string_view, Stretch>> named_;
    std::optional<Stretches> by_name_;
    std::vector<std::string_view> open_groups_;
    std::size_t depth_ = 0;
};

} // namespace fgsim::expand
