// Reads a frame file into a Frame. The text is parsed into a tree (yaml/document.hpp), and the tree is expanded if it
// uses the frame language (language/expand.hpp). Names may be used before they are declared, so the rest takes four
// steps:
//
//  1. Declare the name of every resource (resource_reader.cpp).
//  2. Read each resource, and then resolve the sizes and formats that refer to other resources (reference_chains.cpp).
//  3. Read each pass and its uses (pass_reader.cpp).
//  4. Apply the fallbacks, and resolve the names under `after`.
//
// The reader recovers from errors, so that one run reports every mistake, and reports each only once. It drops the part
// that it cannot read, and records the affected resources and passes in InvalidEntities. The analysis then reports
// nothing about those. For example:
//
//     resources:
//       Color: {format: rgba8_unorm, size: [1920, 1080]}
//     passes:
//       - {name: Draw, writes: [Colr]}
//       - {name: Show, reads: [Color], side_effect: true}
//
// The reader reports that there is no resource named 'Colr', and suggests 'Color'. It drops that use, and marks Color
// as invalid. Otherwise the typo would cause a second error, that Show reads a resource that no pass has written.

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
    fields.read("recording", loaded.frame.recording, read_flag);
    fields.read("engine", loaded.frame.engine, read_text);

    const Entry* resources = fields["resources"];
    const std::size_t count = resources != nullptr ? resources->value.entries().size() : 0;
    FrameReadContext context{
        loaded.frame, loaded.invalid, diagnostics, {"resource", "declare it under 'resources'", count}};
    if (resources != nullptr) {
        read_resources(*resources, context);
    }
    for (const Entry& entry : root.entries()) {
        // A map under a duplicate or unknown key may hold resource declarations that were not read.
        if (fields.is_incomplete() && &entry != resources && entry.value.is_map() &&
            (resources == nullptr || entry.key.duplicate)) {
            context.resource_names.set_incomplete();
        }
    }
    if (const Entry* passes = fields["passes"]) {
        read_passes(*passes, context);
    }
    for (const Entry& entry : root.entries()) {
        if (fields.is_incomplete() && &entry != fields["passes"] && entry.value.is_list()) {
            invalidate_mentioned(entry.value, context);
        }
    }
}

void expand_and_read(const Node& root, const LoadOptions& options, LoadedFrame& loaded, ReadDiagnostics& diagnostics) {
    expand::Workspace workspace(diagnostics);
    expand::Expansion expansion = expand::expand_frame(root, options, expand::ExpansionMode::Full, workspace);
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
    expand::Workspace workspace(diagnostics);
    return diagnostics
        .result(expand::expand_frame(document->root(), {}, expand::ExpansionMode::ParamsOnly, workspace).params)
        .value;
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
    // The frame's `allow` is applied last, because some warnings are found before it has been read.
    std::erase_if(loaded.diagnostics, [&](const Diagnostic& found) { return allows(loaded.frame, found.code); });
    loaded.invalid.any = has_errors(loaded.diagnostics);
    return loaded;
}

} // namespace fgsim
