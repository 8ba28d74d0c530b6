#pragma once

#include "language/resource_expander.hpp"

namespace fgsim::expand {

/// The frame's groups, by name.
class Groups {
public:
    /// What one use of a group is to expand.
    struct Body {
        std::string_view group;
        Node passes;
        Context context;
    };

    Groups(std::span<const Entry> section, const Variables& params, Resources& resources, Workspace& work);

    /// Binds the group's inputs, outputs and parameters, and adds its resources. `with` may be null. `name` is this
    /// use's, in full. `open` are the groups that it stands in. Nothing if the use is faulty, which is reported.
    std::optional<Body> open(const Entry& use, const Entry* with, std::string_view name, const Context& caller,
                             std::span<const std::string_view> open);
    /// For a use that is repeated no times: excuses the resources that the group names.
    void skip(std::string_view group);

private:
    const Entry* find(const Entry& use, std::span<const std::string_view> open);

    std::map<std::string_view, Entry> groups_;
    const Variables& params_;
    Resources& resources_;
    Workspace& work_;
};

} // namespace fgsim::expand
