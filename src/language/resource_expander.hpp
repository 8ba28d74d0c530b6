#pragma once

#include <unordered_map>

#include "language/compose.hpp"

namespace fgsim::expand {

/// Gathers the resources of the frame, of each use of a group, and of each effect.
class Resources {
public:
    Resources(Overrides& overrides, Workspace& work) : overrides_(overrides), work_(work) {}

    /// Adds a section of declarations. With `locals`, which must be the context's bindings, they are a group's own,
    /// except for any that is bound already.
    void add_all(std::span<const Entry> section, const Context& context, Bindings* locals);
    void add(const Node& name, const Node& declaration, const Context& context);
    /// The resource is needed only with other parameters, so it is no news if nothing uses it.
    void excuse(std::string_view name) { excused_.insert(name); }
    /// The same for every name in a node that is left out.
    void excuse_mentioned(const Node& node, const Context& context);

    Node finish(const Node& place);

private:
    Overrides& overrides_;
    Workspace& work_;
    std::vector<Entry> entries_;
    std::unordered_map<std::string_view, std::size_t> positions_;
    std::set<std::string_view> excused_;
};

} // namespace fgsim::expand
