#pragma once

#include "language/workspace.hpp"

namespace fgsim::expand {

/// Changes to the keys of one thing, from all files in order.
struct Override {
    Node name;
    std::vector<Node> changes;
    bool used = false;
};

class Overrides {
public:
    void add(const Entry& entry);
    /// `node` with the changes that are given for `name`, if any.
    Node apply(std::string_view name, Node node, Workspace& work);
    void report_unused(std::string_view noun, std::span<const std::string_view> known,
                       ReadDiagnostics& diagnostics) const;
    bool empty() const { return by_name_.empty(); }

private:
    std::map<std::string_view, Override> by_name_;
};

/// The sections of a file and of all that it includes, each in order, with nothing expanded yet.
struct Composition {
    std::vector<Entry> params;
    std::vector<Entry> groups;
    std::vector<Entry> resources;
    std::vector<Node> passes;
    /// A map of the keys at the top that the language does not know.
    Node rest;
    Overrides param_overrides;
    Overrides resource_overrides;
    Overrides pass_overrides;
    std::vector<std::string> included_files;
};

Composition compose(const Node& root, Workspace& work);

/// A parameter's declaration as a map, also where it is only a default.
Node long_form(const Node& param, Workspace& work);

} // namespace fgsim::expand
