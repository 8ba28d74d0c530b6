#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "yaml/read_diagnostics.hpp"

namespace fgsim {

/// The declared names of one kind of thing, by position. It views their text.
class NameIndex {
public:
    struct Match {
        std::optional<std::size_t> index;
        /// False where the name is unknown. `index` is then what was likely meant, if anything.
        bool exact = false;
    };

    /// `help` is for an unknown name that resembles none. At most `capacity` names may be added.
    NameIndex(std::string_view noun, std::string help, std::size_t capacity);

    /// Gives the name the next position, and returns the first position that has this name.
    std::size_t add(std::string_view name);
    std::optional<std::size_t> find(std::string_view name) const;
    /// Looks up a reference. An unknown name is reported once, with its later uses as notes.
    Match resolve(const Entry& reference, ReadDiagnostics& diagnostics);

    /// Some declarations could not be read, so an unknown name is no news.
    void set_incomplete() { incomplete_ = true; }

private:
    struct Unknown {
        Diagnostic* diagnostic = nullptr;
        std::optional<std::size_t> likely;
    };

    std::size_t slot_of(std::string_view name) const;
    Unknown report(const Node& node, ReadDiagnostics& diagnostics);

    std::string_view noun_;
    std::string help_;
    std::vector<std::string_view> names_;
    /// An open-addressed table of positions, counted from 1.
    std::vector<std::uint32_t> slots_;
    std::map<std::string_view, Unknown> unknown_;
    std::size_t effort_ = 0;
    bool incomplete_ = false;
};

} // namespace fgsim
