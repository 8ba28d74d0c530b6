#pragma once

#include <unordered_map>

#include "language/compose.hpp"

namespace fgsim::expand {

/// Expands and collects the resources of the frame, of each use of a group, and of each effect.
class ResourceExpander {
public:
    ResourceExpander(Overrides& overrides, Workspace& workspace) : overrides_(overrides), workspace_(workspace) {}

    /// Adds the declarations of a `resources` section. For a group, `locals` must be the context's bindings: each
    /// resource is then bound there as a local one, unless its name is already bound to an argument.
    void add_all(std::span<const Entry> section, const Context& context, ResourceBindings* locals);
    void add(const Node& name, const Node& declaration, const Context& context);
    /// Suppresses the `unused-resource` warning for a resource that is needed only with other parameter values.
    void mark_optional(std::string_view name) { optional_.insert(name); }
    /// Does the same for every resource that is named in a node that the expansion leaves out.
    void mark_mentioned_optional(const Node& node, const Context& context);

    /// Reports overrides that matched no resource, and returns the plain frame's `resources` map.
    Node finish(const Node& origin);

private:
    Overrides& overrides_;
    Workspace& workspace_;
    std::vector<Entry> entries_;
    std::unordered_map<std::string_view, std::size_t> indices_;
    std::set<std::string_view> optional_;
};

} // namespace fgsim::expand
