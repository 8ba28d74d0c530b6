#pragma once

#include "language/workspace.hpp"

namespace fgsim::expand {

/// The changes that `override` sections make to one parameter, resource or pass, in the order of the files.
struct Override {
    Node name;
    std::vector<Node> changes;
    bool used = false;
};

/// The overrides for one kind of entity, by name.
class Overrides {
public:
    void add(const Entry& entry);
    /// Returns `node` with any overrides for `name` applied.
    Node apply(std::string_view name, Node node, Workspace& workspace);
    void report_unused(std::string_view noun, std::span<const std::string_view> known,
                       ReadDiagnostics& diagnostics) const;
    bool empty() const { return by_name_.empty(); }

private:
    std::map<std::string_view, Override> by_name_;
};

/// The sections of a frame's file and of all the files that it includes, concatenated in order and not yet expanded.
struct Composition {
    std::vector<Entry> params;
    std::vector<Entry> groups;
    std::vector<Entry> resources;
    std::vector<Node> passes;
    /// A map of the remaining top-level keys, such as `cpu` and `budgets`.
    Node other_keys;
    Overrides param_overrides;
    Overrides resource_overrides;
    Overrides pass_overrides;
    std::vector<std::string> included_files;
};

/// Loads the files that `root` extends or includes, recursively, and combines their sections.
Composition compose(const Node& root, Workspace& workspace);

/// Returns a parameter's declaration as a map. The short form `taa: true` becomes `taa: {default: true}`.
Node long_form(const Node& param, Workspace& workspace);

} // namespace fgsim::expand
