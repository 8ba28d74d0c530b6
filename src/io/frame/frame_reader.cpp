#include "io/frame/frame_reader.hpp"

#include <algorithm>

#include "diagnostics/collector.hpp"
#include "io/frame/budgets_reader.hpp"
#include "io/frame/cpu_reader.hpp"
#include "io/frame/frame_read_context.hpp"
#include "language/expand.hpp"
#include "model/file_keys.hpp"
#include "support/files.hpp"
#include "support/utf8.hpp"
#include "yaml/document.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim {
namespace {

void read_root(const Node& root, LoadedFrame& loaded, ReadDiagnostics& diagnostics) {
    loaded.frame.location = root.location();
    if (!check_header(root, "fgsim", diagnostics)) {
        return;
    }
    const Fields fields(root, keys::frame, "a frame", diagnostics);
    fields.read("name", loaded.frame.name, read_name);
    fields.read("cpu", loaded.frame.cpu, read_frame_cpu);
    fields.read("budgets", loaded.frame.budgets, read_budgets);
    fields.read("allow", loaded.frame.allow, read_allow);

    const Entry* resources = fields["resources"];
    const std::size_t count = resources != nullptr ? resources->value.entries().size() : 0;
    FrameReadContext reading{
        loaded.frame, loaded.invalid, diagnostics, {"resource", "declare it under 'resources'", count}};
    if (resources != nullptr) {
        read_resources(*resources, reading);
    }
    for (const Entry& entry : root.entries()) {
        // A second list, or one under a wrong key, may hold the missing declarations.
        if (fields.lost_some() && &entry != resources && entry.value.is_map() &&
            (resources == nullptr || entry.key.repeated)) {
            reading.resource_names.set_incomplete();
        }
    }
    if (const Entry* passes = fields["passes"]) {
        read_passes(*passes, reading);
    }
    for (const Entry& entry : root.entries()) {
        if (fields.lost_some() && &entry != fields["passes"] && entry.value.is_list()) {
            mark_mentioned(entry.value, reading);
        }
    }
}

void expand_and_read(const Node& root, const LoadOptions& options, LoadedFrame& loaded, ReadDiagnostics& diagnostics) {
    expand::Workspace work(diagnostics);
    expand::Expansion expansion = expand::expand_frame(root, options, expand::Goal::Whole, work);
    loaded.params = std::move(expansion.params);
    loaded.included_files = std::move(expansion.included_files);
    if (expansion.root) {
        read_root(*expansion.root, loaded, diagnostics);
    }
}

} // namespace

std::optional<std::vector<Param>> read_params(std::string text, const std::string& path) {
    ReadDiagnostics diagnostics;
    const auto document = Document::parse(std::move(text), path, diagnostics);
    if (!document) {
        return std::nullopt;
    }
    expand::Workspace work(diagnostics);
    return diagnostics.result(expand::expand_frame(document->root(), {}, expand::Goal::ParamsOnly, work).params).value;
}

LoadedFrame read_frame(std::string text, const std::string& path, const LoadOptions& options) {
    LoadedFrame loaded;
    loaded.frame.name = repair_utf8(file_stem(path));
    ReadDiagnostics diagnostics;
    if (const auto document = Document::parse(std::move(text), path, diagnostics)) {
        if (!options.params.empty() || expand::needs_expansion(document->root())) {
            expand_and_read(document->root(), options, loaded, diagnostics);
        } else {
            read_root(document->root(), loaded, diagnostics);
        }
    }
    loaded.diagnostics = diagnostics.take();
    // These were found before the frame's `allow` was read.
    std::erase_if(loaded.diagnostics, [&](const Diagnostic& found) { return allows(loaded.frame, found.code); });
    loaded.invalid.any = has_errors(loaded.diagnostics);
    return loaded;
}

} // namespace fgsim
