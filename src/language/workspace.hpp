#pragma once

#include <deque>
#include <memory_resource>
#include <set>

#include "language/expression.hpp"
#include "yaml/document.hpp"

namespace fgsim::expand {

/// Maps the resource names that are written inside a group or an effect to the frame's resources. A name that is not
/// bound here or in `outer` refers to the frame's resource of that name.
struct ResourceBindings {
    const ResourceBindings* outer = nullptr;
    std::map<std::string_view, std::string_view> names;
    std::set<std::string_view> read_only;
};

/// The environment in which a node is expanded. The workspace owns everything that it points to.
struct Context {
    const Variables* variables = nullptr;
    const ResourceBindings* bindings = nullptr;
    /// Two sources for the same file. The second has a note such as "in repetition i = 2", which is shown with every
    /// diagnostic about a node that points to it.
    const std::shared_ptr<const Source>* original_source = nullptr;
    const std::shared_ptr<const Source>* annotated_source = nullptr;
    /// The prefix for the names of passes and local resources, such as "Bloom/".
    std::string_view prefix;
    std::string_view scope;
    bool enabled = true;

    /// Returns a copy of `node` whose diagnostics say which repetitions and uses of groups led to it.
    Node annotate(Node node) const {
        node.source = node.source == original_source ? annotated_source : node.source;
        return node;
    }
};

/// Thrown to end the expansion after an exceeded limit has been reported.
struct ExpansionStopped {};

/// Allocates and owns everything that the expansion creates, and enforces the limit on its total size. An `origin`
/// argument is the node whose source location is given to the new node or diagnostic.
class Workspace {
public:
    explicit Workspace(ReadDiagnostics& diagnostics) : diagnostics_(diagnostics) {}

    ReadDiagnostics& diagnostics() { return diagnostics_; }
    [[noreturn]] void stop(const Node& origin, std::string message, std::string help);
    /// Stops the expansion if `count` is over the limit. `things` is a plural noun for the message.
    void check_count(std::size_t count, std::size_t limit, std::string_view things, const Node& origin);
    /// Counts work or memory, in units of one node, and stops the expansion if the total is over the limit.
    void charge(std::size_t values, const Node& origin);

    const Node& keep(Document document) { return documents_.emplace_back(std::move(document)).root(); }
    Variables& new_variables(const Variables* outer) { return variables_.emplace_back(Variables{outer}); }
    ResourceBindings& new_bindings(const ResourceBindings* outer) {
        return bindings_.emplace_back(ResourceBindings{outer});
    }
    /// Returns a context for expanding `body`, in which each diagnostic gets `note`, located at `origin`.
    Context enter(Context context, const Node& body, std::string note, const Node& origin);
    /// Returns the context with `name` appended to its scope.
    Context append_scope(Context context, std::string_view name, const Node& origin);

    /// Records the full name of a group's or an effect's resource, so that enclosing groups can use a relative name.
    void add_local(std::string_view name) { locals_.insert(name); }
    bool has_local(std::string_view name) const { return locals_.contains(name); }

    Node scalar(const Node& origin, std::string_view text);
    Node list(const Node& origin, std::span<const Node> items);
    Node map(const Node& origin, std::span<const Entry> entries);
    Entry entry(std::string_view key, const Node& value) { return {scalar(value, key), value}; }
    /// Returns a copy of the map `base` with `changes` added. A change replaces any entry that has the same key.
    Node merged(const Node& base, std::span<const Entry> changes);
    Node without(const Node& base, std::initializer_list<std::string_view> keys);

private:
    template <class Item>
    Node store(Node origin, Node::Kind kind, std::span<const Item> items);

    ReadDiagnostics& diagnostics_;
    std::size_t charged_ = 0;
    std::pmr::monotonic_buffer_resource arena_;
    std::deque<Document> documents_;
    std::deque<std::shared_ptr<const Source>> sources_;
    std::deque<Variables> variables_;
    std::deque<ResourceBindings> bindings_;
    std::set<std::string_view> locals_;
};

/// Reports that `reference` is an unknown name. `help` is shown if the name resembles none of `known`.
void report_unknown(ReadDiagnostics& diagnostics, const Node& reference, std::string_view noun,
                    std::span<const std::string_view> known, std::string help);

/// Returns the entries of a value that must be a map or empty, without duplicate keys. `entry` may be null.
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
