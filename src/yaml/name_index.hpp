#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "yaml/read_diagnostics.hpp"

namespace fgsim {

/// A symbol table for one kind of entity, such as passes. It maps each declared name to its index, and reports
/// references to unknown names. It does not own the names' text.
class NameIndex {
public:
    struct Match {
        std::optional<std::size_t> index;
        /// False if the name is unknown. `index` is then that of the closest declared name, if one is close enough.
        bool exact = false;
    };

    /// `help` is shown for an unknown name that resembles no declared name. At most `capacity` names may be added.
    NameIndex(std::string_view noun, std::string help, std::size_t capacity);

    /// Gives the name the next index. Returns the index of its first declaration, which is lower for a duplicate.
    std::size_t add(std::string_view name);
    std::optional<std::size_t> find(std::string_view name) const;
    /// Looks up a reference. An unknown name is reported once, with its later uses as notes.
    Match resolve(const Entry& reference, ReadDiagnostics& diagnostics);

    /// Stops reporting unknown names. Call it when some declarations could not be read, as they may hold those names.
    void set_incomplete() { incomplete_ = true; }

private:
    struct UnknownName {
        Diagnostic* diagnostic = nullptr;
        std::optional<std::size_t> closest;
    };

    std::size_t slot_of(std::string_view name) const;
    UnknownName report(const Node& node, ReadDiagnostics& diagnostics);

    std::string_view noun_;
    std::string help_;
    std::vector<std::string_view> names_;
    /// A hash table with linear probing. Each slot holds an index into `names_` plus 1, or 0 if it is empty.
    /// It is faster than std::unordered_map, which allocates for each name.
    std::vector<std::uint32_t> slots_;
    std::map<std::string_view, UnknownName> unknown_;
    std::size_t suggestion_work_ = 0;
    bool incomplete_ = false;
};

} // namespace fgsim
