#pragma once

#include "language/resource_expander.hpp"

namespace fgsim::expand {

/// Holds the frame's groups by name, and instantiates a group for each `use`, much as a macro is called.
class GroupExpander {
public:
    /// The passes of a group, and the context in which to expand them for one use.
    struct Body {
        std::string_view group;
        Node passes;
        Context context;
    };

    GroupExpander(std::span<const Entry> section, const Variables& params, ResourceExpander& resources,
                  Workspace& workspace);

    /// Binds the group's inputs, outputs and parameters, and adds its local resources. `with` may be null. `name` is
    /// the full name of this use. `enclosing` lists the groups that are being expanded, to detect recursion. Reports an
    /// error and returns nothing if the use is invalid.
    std::optional<Body> instantiate(const Entry& use, const Entry* with, std::string_view name, const Context& caller,
                                    std::span<const std::string_view> enclosing);
    /// Marks the resources that the group mentions as optional. Call it for a use that is repeated zero times.
    void skip(std::string_view group);

private:
    const Entry* find(const Entry& use, std::span<const std::string_view> enclosing);

    std::map<std::string_view, Entry> groups_;
    const Variables& params_;
    ResourceExpander& resources_;
    Workspace& workspace_;
};

} // namespace fgsim::expand
