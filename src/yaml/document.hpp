#pragma once

#include <memory>
#include <memory_resource>
#include <optional>
#include <string>

#include "support/limits.hpp"
#include "yaml/node.hpp"
#include "yaml/read_diagnostics.hpp"

namespace fgsim {

struct ParseOptions {
    /// A note to add to every diagnostic in the file, such as "included from here".
    std::optional<Note> reached_through;
    /// The maximum number of items in one list or map.
    std::size_t max_items = limits::items;
};

/// A YAML or JSON file as an immutable tree, with aliases and `<<` merges resolved. The document owns its nodes.
class Document {
public:
    /// Returns nothing if the text does not parse. A duplicate key is reported as an error, but still gives a document.
    static std::optional<Document> parse(std::string text, const std::string& path, ReadDiagnostics& diagnostics,
                                         ParseOptions options = {});

    const Node& root() const { return root_; }

private:
    struct Storage {
        std::shared_ptr<const Source> source;
        std::pmr::monotonic_buffer_resource arena;
    };

    std::unique_ptr<Storage> storage_ = std::make_unique<Storage>();
    Node root_;
};

} // namespace fgsim
