#include "io/frame_reader.hpp"

#include <algorithm>

#include "io/cpu_reader.hpp"
#include "io/document.hpp"
#include "io/expand/expand.hpp"
#include "io/files.hpp"
#include "io/frame_reading.hpp"
#include "io/guard_reader.hpp"
#include "io/keys.hpp"
#include "io/utf8.hpp"
#include "io/values.hpp"
#include "model/sink.hpp"

namespace fgsim {
namespace {

void read_root(const Node& root, LoadedFrame& loaded, Findings& findings) {
    loaded.frame.location = root.location();
    if (!check_header(root, "fgsim", findings)) {
        return;
    }
    const Fields fields(root, keys::frame, "a frame", findings);
    fields.read("name", loaded.frame.name, read_name);
    fields.read("cpu", loaded.frame.cpu, read_frame_cpu);
    fields.read("budgets", loaded.frame.budgets, read_budgets);
    fields.read("allow", loaded.frame.allow, read_allow);

    const Entry* resources = fields["resources"];
    const std::size_t count = resources != nullptr ? resources->value.entries().size() : 0;
    FrameReading reading{loaded.frame, loaded.damage, findings, {"resource", "declare it under 'resources'", count}};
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

void expand_and_read(const Node& root, const LoadOptions& options, LoadedFrame& loaded, Findings& findings) {
    expand::Workspace work(findings);
    expand::Expansion expansion = expand::expand_frame(root, options, expand::Goal::Whole, work);
    loaded.params = std::move(expansion.params);
    loaded.included_files = std::move(expansion.included_files);
    if (expansion.root) {
        read_root(*expansion.root, loaded, findings);
    }
}

} // namespace

std::optional<std::vector<Param>> read_params(std::string text, const std::string& path) {
    Findings findings;
    const auto document = Document::parse(std::move(text), path, findings);
    if (!document) {
        return std::nullopt;
    }
    expand::Workspace work(findings);
    return findings.result(expand::expand_frame(document->root(), {}, expand::Goal::ParamsOnly, work).params).value;
}

LoadedFrame read_frame(std::string text, const std::string& path, const LoadOptions& options) {
    LoadedFrame loaded;
    loaded.frame.name = repair_utf8(file_stem(path));
    Findings findings;
    if (const auto document = Document::parse(std::move(text), path, findings)) {
        if (!options.params.empty() || expand::needs_expansion(document->root())) {
            expand_and_read(document->root(), options, loaded, findings);
        } else {
            read_root(document->root(), loaded, findings);
        }
    }
    loaded.diagnostics = findings.take();
    // These were found before the frame's `allow` was read.
    std::erase_if(loaded.diagnostics, [&](const Diagnostic& found) { return allows(loaded.frame, found.code); });
    loaded.damage.any = has_errors(loaded.diagnostics);
    return loaded;
}

} // namespace fgsim
