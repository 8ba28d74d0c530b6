#include "language/compose.hpp"

#include <fmt/format.h>

#include "model/file_keys.hpp"
#include "support/files.hpp"
#include "support/limits.hpp"
#include "support/text.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim::expand {
namespace {

/// Visits included files depth first, and adds each file's sections after those of the files that it includes.
class Composer {
public:
    explicit Composer(Workspace& workspace) : workspace_(workspace), diagnostics_(workspace.diagnostics()) {}

    Composition run(const Node& root) {
        composition_.other_keys = workspace_.map(root, {});
        add_file(root, file_identity((*root.source)->path));
        return std::move(composition_);
    }

private:
    struct OpenFile {
        std::string identity;
        std::string path;
    };

    void add_file(const Node& root, const std::string& identity) {
        if (!check_header(root, "fgsim", diagnostics_)) {
            return;
        }
        const Fields fields(root, keys::frame, "a frame", diagnostics_);
        open_.push_back({identity, (*root.source)->path});
        for (const std::string_view key : {"extends", "include"}) {
            const Entry* entry = fields[key];
            for (const Node& path : entry != nullptr ? entry->value.as_list() : std::span<const Node>()) {
                include({entry->key, path});
            }
        }
        open_.pop_back();
        append(composition_.params, fields["params"], "{taa: true}");
        append(composition_.groups, fields["groups"], "{Blur: {passes: [...]}}");
        append(composition_.resources, fields["resources"], "{Lights: {bytes: 64KiB}}");
        if (const Entry* passes = fields["passes"]) {
            std::ranges::copy(passes->value.as_list(), std::back_inserter(composition_.passes));
        }
        if (const Entry* overrides = fields["override"]) {
            add_overrides(overrides->value);
        }
        const Node other_keys =
            workspace_.without(root, {"extends", "include", "params", "groups", "resources", "passes", "override"});
        composition_.other_keys =
            workspace_.merged(composition_.other_keys,
                              with_inherited(open_.empty() ? other_keys : workspace_.without(other_keys, {"name"})));
    }

    /// Merges `budgets` and `allow` with those of earlier files, so that setting one budget does not remove the others.
    std::vector<Entry> with_inherited(const Node& other_keys) {
        std::vector<Entry> entries(other_keys.entries().begin(), other_keys.entries().end());
        for (Entry& entry : entries) {
            const Entry* old = composition_.other_keys.find(entry.key.text());
            if (old != nullptr && entry.key.text() == "budgets" && old->value.is_map() && entry.value.is_map()) {
                entry.value = workspace_.merged(old->value, entry.value.entries());
            } else if (old != nullptr && entry.key.text() == "allow") {
                std::vector<Node> codes;
                std::ranges::copy(old->value.as_list(), std::back_inserter(codes));
                std::ranges::copy(entry.value.as_list(), std::back_inserter(codes));
                entry.value = workspace_.list(entry.value, codes);
            }
        }
        return entries;
    }

    void append(std::vector<Entry>& section, const Entry* entry, std::string_view example) {
        std::ranges::copy(entries_of(entry, diagnostics_, example), std::back_inserter(section));
    }

    void add_overrides(const Node& node) {
        const Fields fields(node, keys::overrides, "an override", diagnostics_);
        for (const Entry& entry : entries_of(fields["params"], diagnostics_, "{taa: false}")) {
            composition_.param_overrides.add({entry.key, long_form(entry.value, workspace_)});
        }
        for (const Entry& entry : entries_of(fields["resources"], diagnostics_, "{Color: {samples: 4}}")) {
            composition_.resource_overrides.add(
                {entry.key, workspace_.map(entry.value, entries_of(&entry, diagnostics_, "{samples: 4}"))});
        }
        for (const Entry& entry : entries_of(fields["passes"], diagnostics_, "{Bloom: {cost: 1ms}}")) {
            composition_.pass_overrides.add(
                {entry.key, workspace_.map(entry.value, entries_of(&entry, diagnostics_, "{cost: 1ms}"))});
            for (const std::string_view key : {"name", "repeat", "insert_before", "insert_after"}) {
                if (const Entry* fixed = entry.value.find(key)) {
                    diagnostics_.add(Code::BadValue, fixed->key, fmt::format("'{}' cannot be overridden", key),
                                     "disable the pass with 'enabled: false', and add another");
                }
            }
        }
    }

    void include(const Entry& entry) {
        const auto relative = read_name(entry, diagnostics_);
        if (!relative) {
            return;
        }
        const std::string path = path_beside(open_.back().path, *relative);
        const std::string identity = file_identity(path);
        if (report_include_cycle(entry.value, identity) || !seen_.insert(identity).second) {
            return;
        }
        if (seen_.size() > limits::included_files || open_.size() > limits::nesting) {
            workspace_.stop(
                entry.value,
                fmt::format("a frame may include {} files, nested {} deep", limits::included_files, limits::nesting),
                "join some of the files");
        }
        composition_.included_files.push_back(path);
        if (auto document = parse(path, entry.value)) {
            add_file(workspace_.keep(std::move(*document)), identity);
        }
    }

    std::optional<Document> parse(const std::string& path, const Node& origin) {
        Result<std::string> text = read_file(path);
        if (!text.value) {
            diagnostics_.add(Code::Io, origin, text.diagnostics.front().message,
                             "give the path relative to the file that names it");
            return std::nullopt;
        }
        bytes_ += text.value->size();
        if (bytes_ > limits::file_bytes) {
            workspace_.stop(origin, "the included files total more than " + describe_bytes(limits::file_bytes),
                            "include less");
        }
        return Document::parse(std::move(*text.value), path, diagnostics_,
                               {.reached_through = Note{"included from here", origin.location()}});
    }

    /// Reports an error and returns true if the file is already being included.
    bool report_include_cycle(const Node& origin, const std::string& identity) {
        const auto first = std::ranges::find(open_, identity, &OpenFile::identity);
        if (first == open_.end()) {
            return false;
        }
        std::string loop;
        for (const OpenFile& file : std::span(first, open_.end())) {
            loop += quote(file.path) + " -> ";
        }
        diagnostics_.add(Code::Cycle, origin, "files include each other: " + loop + quote(first->path),
                         "move what they share into a file of its own");
        return true;
    }

    Workspace& workspace_;
    ReadDiagnostics& diagnostics_;
    Composition composition_;
    std::vector<OpenFile> open_;
    std::set<std::string> seen_;
    Bytes bytes_ = 0;
};

} // namespace

void Overrides::add(const Entry& entry) {
    by_name_.try_emplace(entry.key.text(), Override{entry.key}).first->second.changes.push_back(entry.value);
}

Node Overrides::apply(std::string_view name, Node node, Workspace& workspace) {
    if (const auto found = by_name_.find(name); found != by_name_.end()) {
        found->second.used = true;
        for (const Node& change : found->second.changes) {
            node = workspace.merged(node, change.entries());
        }
    }
    return node;
}

void Overrides::report_unused(std::string_view noun, std::span<const std::string_view> known,
                              ReadDiagnostics& diagnostics) const {
    for (const auto& [name, each] : by_name_) {
        if (!each.used) {
            report_unknown(diagnostics, each.name, noun, known, "only what is declared can be overridden");
        }
    }
}

Composition compose(const Node& root, Workspace& workspace) {
    return Composer(workspace).run(root);
}

Node long_form(const Node& param, Workspace& workspace) {
    return param.is_map() ? param : workspace.map(param, std::array{workspace.entry("default", param)});
}

} // namespace fgsim::expand
