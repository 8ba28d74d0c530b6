#pragma once

#include <deque>
#include <memory_resource>
#include <set>

#include "language/expression.hpp"
#include "yaml/document.hpp"

namespace fgsim::expand {

/// What the names of resources stand for within a group or an effect. Any other name is the frame's own.
struct Bindings {
    const Bindings* outer = nullptr;
    std::map<std::string_view, std::string_view> names;
    std::set<std::string_view> read_only;
};

/// Where a part of a file is being expanded. What it points to lives as long as the workspace.
struct Context {
    const Variables* variables = nullptr;
    const Bindings* bindings = nullptr;
    /// Nodes of the source `written` come out with the source `reached`, which tells how they were reached.
    const std::shared_ptr<const Source>* written = nullptr;
    const std::shared_ptr<const Source>* reached = nullptr;
    /// Of the names of passes and local resources: "Bloom/".
    std::string_view prefix;
    std::string_view scope;
    bool enabled = true;

    Node placed(Node node) const {
        node.source = node.source == written ? reached : node.source;
        return node;
    }
};

/// Thrown once a limit has been reported.
struct Stopped {};

/// Makes and owns the nodes of an expanded frame, within the limit on its size.
class Workspace {
public:
    explicit Workspace(ReadDiagnostics& diagnostics) : diagnostics_(diagnostics) {}

    ReadDiagnostics& diagnostics() { return diagnostics_; }
    [[noreturn]] void stop(const Node& place, std::string message, std::string help);
    /// Stops if `count` of `things` is past the limit.
    void check_count(std::size_t count, std::size_t limit, std::string_view things, const Node& place);
    /// Counts work or memory, in units of one node.
    void spend(std::size_t values, const Node& place);

    const Node& keep(Document document) { return documents_.emplace_back(std::move(document)).root(); }
    Variables& new_variables(const Variables* outer) { return variables_.emplace_back(Variables{outer}); }
    Bindings& new_bindings(const Bindings* outer) { return bindings_.emplace_back(Bindings{outer}); }
    /// A context for `body`, whose diagnostics get the note `how` at `place`.
    Context enter(Context context, const Node& body, std::string how, const Node& place);
    /// The context with `name` added to its scope.
    Context within(Context context, std::string_view name, const Node& place);

    /// Makes a resource of a group or an effect known to the groups around it, where it has a shorter name.
    void add_local(std::string_view name) { locals_.insert(name); }
    bool has_local(std::string_view name) const { return locals_.contains(name); }

    // Each new node stands at the line and column of `place`.
    Node scalar(const Node& place, std::string_view text);
    Node list(const Node& place, std::span<const Node> items);
    Node map(const Node& place, std::span<const Entry> entries);
    Entry entry(std::string_view key, const Node& value) { return {scalar(value, key), value}; }
    /// The map with these entries added, each in place of any with its key.
    Node merged(const Node& base, std::span<const Entry> changes);
    Node without(const Node& base, std::initializer_list<std::string_view> keys);

private:
    template <class Item>
    Node store(Node place, Node::Kind kind, std::span<const Item> items);

    ReadDiagnostics& diagnostics_;
    std::size_t spent_ = 0;
    std::pmr::monotonic_buffer_resource arena_;
    std::deque<Document> documents_;
    std::deque<std::shared_ptr<const Source>> sources_;
    std::deque<Variables> variables_;
    std::deque<Bindings> bindings_;
    std::set<std::string_view> locals_;
};

/// Reports that nothing has the name that `reference` gives. `help` is for a name that resembles none of `known`.
void report_unknown(ReadDiagnostics& diagnostics, const Node& reference, std::string_view noun,
                    std::span<const std::string_view> known, std::string help);

/// The entries of a value that must be a map or nothing, less any whose key was given twice.
std::vector<Entry> entries_of(const Entry* entry, ReadDiagnostics& diagnostics, std::string_view example);

template <class Map>
std::vector<std::string_view> sorted_keys(const Map& map) {
    std::vector<std::string_view> keys;
    keys.reserve(map.size());
    for (const auto& each : map) {
        keys.push_back(each.first);
    }
    std::ranges::sort(keys);
    return keys;
}

} // namespace fgsim::expand
