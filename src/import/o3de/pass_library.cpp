#include "import/o3de/pass_library.hpp"

#include <filesystem>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "support/files.hpp"
#include "support/text.hpp"
#include "yaml/encoding.hpp"

namespace fgsim::o3de {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view descriptor_class = "RenderPipelineDescriptor";
/// The engine registers this template in code, so no file defines it.
constexpr std::string_view copy_template = R"({"ClassData": {"PassTemplate": {
    "Name": "CopyPassTemplate", "PassClass": "CopyPass", "Slots": [
        {"Name": "Input", "SlotType": "Input", "ScopeAttachmentUsage": "Copy"},
        {"Name": "Output", "SlotType": "Output", "ScopeAttachmentUsage": "Copy"}]}}})";

/// Lists the .pass and .azasset files. The list is sorted, because the order of a folder's entries differs between
/// machines.
std::vector<fs::path> source_files(const fs::path& folder, std::error_code& error) {
    std::vector<fs::path> files;
    for (fs::recursive_directory_iterator at(folder, error), end; !error && at != end; at.increment(error)) {
        std::error_code ignored;
        const fs::path extension = at->path().extension();
        if ((extension == ".pass" || extension == ".azasset") && !at->is_directory(ignored)) {
            files.push_back(at->path());
        }
    }
    std::ranges::sort(files);
    return files;
}

/// Returns null after an error, and for an .azasset file that is not a pipeline descriptor.
std::shared_ptr<const Source> read_source(const fs::path& file, Diagnostics& diagnostics) {
    Result<std::string> bytes = read_file(path_text(file));
    std::ranges::move(bytes.diagnostics, std::back_inserter(diagnostics));
    if (!bytes.value) {
        return nullptr;
    }
    const auto is_wanted = [&file](std::string_view text) {
        return file.extension() == ".pass" || text.find(descriptor_class) != std::string_view::npos;
    };
    const bool seems_wanted = is_wanted(*bytes.value);
    ReadDiagnostics read_errors;
    auto source = decode_source(std::move(*bytes.value), path_text(file), read_errors);
    if (source ? !is_wanted(*source->text) : !seems_wanted) {
        return nullptr;
    }
    std::ranges::move(read_errors.take(), std::back_inserter(diagnostics));
    return source;
}

std::ptrdiff_t shared_folders(std::string_view left, std::string_view right) {
    return std::count(left.begin(), std::ranges::mismatch(left, right).in1, '/');
}

std::string defined_twice(const std::vector<const PassTemplate*>& found) {
    return fmt::format("template {} is defined in both {} and {}", quote(found[0]->name), quote(found[0]->file),
                       quote(found[1]->file));
}

Diagnostic path_error(Code code, const std::string& path, std::string message, std::string help) {
    return {code, std::move(message), {std::make_shared<const Source>(Source{path})}, std::move(help)};
}

} // namespace

Result<PassLibrary> PassLibrary::read(const std::string& folder) {
    const fs::path top = native_path(folder);
    std::error_code error;
    const std::vector<fs::path> files = source_files(top, error);
    if (error || files.empty()) {
        return {std::nullopt,
                {path_error(Code::Io, folder,
                            error ? "cannot list the folder: " + error.message() : "the folder has no .pass files",
                            "give O3DE's folder, or its Gems or Gems/Atom folder")}};
    }
    PassLibrary library;
    library.folder_ = folder;
    Diagnostics diagnostics;
    for (const fs::path& file : files) {
        if (const auto source = read_source(file, diagnostics)) {
            library.add(*source->text, source->path, path_text(file.lexically_relative(top)), diagnostics);
        }
    }
    if (library.nearest_templates("CopyPassTemplate", "").empty()) {
        library.add(std::string(copy_template), "CopyPassTemplate", "the engine's code", diagnostics);
    }
    return {has_errors(diagnostics) ? std::nullopt : std::optional(std::move(library)), std::move(diagnostics)};
}

void PassLibrary::add(std::string text, const std::string& path, const std::string& file, Diagnostics& diagnostics) {
    ReadDiagnostics read_errors;
    if (auto document = Document::parse(without_comments(std::move(text)), path, read_errors)) {
        // The engine accepts repeated keys, so drop the parser's errors about them.
        read_errors = {};
        const Node& root = documents_.emplace_back(std::move(*document)).root();
        const AssetObject data = AssetObject(&root, read_errors).object("ClassData");
        if (file.ends_with(".azasset")) {
            if (AssetObject(&root, read_errors).text("ClassName") == descriptor_class && data) {
                descriptors_.push_back({data.text("Name"), data.text("RootPassTemplate"), file, &data.node()});
            }
        } else if (const AssetObject definition = data.object("PassTemplate")) {
            templates_.push_back({definition.name("Name"), file, &definition.node()});
        } else if (!read_errors.has_errors()) {
            diagnostics.push_back(path_error(Code::BadValue, path, "the file has no 'ClassData' with a 'PassTemplate'",
                                             "a .pass file defines one pass template"));
        }
    }
    std::ranges::move(read_errors.take(), std::back_inserter(diagnostics));
}

std::vector<const PassTemplate*> PassLibrary::nearest_templates(std::string_view name, std::string_view file) const {
    std::vector<const PassTemplate*> found;
    std::ptrdiff_t best = 0;
    for (const PassTemplate& each : templates_) {
        if (each.name != name) {
            continue;
        }
        const std::ptrdiff_t shared = shared_folders(each.file, file);
        if (shared > best) {
            found.clear();
            best = shared;
        }
        if (shared == best) {
            found.push_back(&each);
        }
    }
    return found;
}

std::vector<std::string_view> PassLibrary::template_names() const {
    std::vector<std::string_view> all;
    std::ranges::transform(templates_, std::back_inserter(all), &PassTemplate::name);
    return all;
}

const PassLibrary::PipelineDescriptor* PassLibrary::descriptor_of(std::string_view name) const {
    auto found = std::ranges::find(descriptors_, name, &PipelineDescriptor::name);
    if (found == descriptors_.end()) {
        found = std::ranges::find(descriptors_, name, &PipelineDescriptor::root);
    }
    return found != descriptors_.end() ? &*found : nullptr;
}

Diagnostic PassLibrary::unknown_pipeline(std::string_view name) const {
    std::vector<std::string_view> known = template_names();
    std::set<std::string> pipelines;
    for (const PipelineDescriptor& descriptor : descriptors_) {
        known.push_back(descriptor.name);
        pipelines.insert(quote(descriptor.root));
    }
    return path_error(Code::UnknownName, folder_, "there is no pipeline " + quote(name),
                      suggest(name, known,
                              pipelines.empty() ? "give the 'Name' of the pipeline's root pass template"
                                                : fmt::format("the pipelines are {}", fmt::join(pipelines, ", "))));
}

Result<RenderPipeline> PassLibrary::pipeline(std::string_view name) const {
    std::vector<const PassTemplate*> found;
    for (const PassTemplate& each : templates_) {
        if (("/" + each.file).ends_with(fmt::format("/{}", name))) {
            found.push_back(&each);
        }
    }
    const PipelineDescriptor* descriptor = descriptor_of(found.empty() ? name : found.front()->name);
    if (found.empty()) {
        found =
            descriptor != nullptr ? nearest_templates(descriptor->root, descriptor->file) : nearest_templates(name, "");
    }
    if (found.empty()) {
        return {std::nullopt, {unknown_pipeline(descriptor != nullptr ? descriptor->root : name)}};
    }
    if (found.size() > 1) {
        return {std::nullopt,
                {path_error(Code::DuplicateName, folder_, defined_twice(found),
                            "give one of these files as the pipeline")}};
    }
    return {RenderPipeline{found.front(), descriptor != nullptr ? descriptor->node : nullptr}, {}};
}

const PassTemplate* PassLibrary::find_requested(const Node& name, const PassTemplate& requester,
                                                ReadDiagnostics& diagnostics) const {
    const std::vector<const PassTemplate*> found = nearest_templates(name.text(), requester.file);
    if (found.empty()) {
        diagnostics.add(
            Code::UnknownName, name, "no .pass file defines the template " + quote(name.text()),
            suggest(name.text(), template_names(), "give a folder that also holds the gem that defines it"));
    } else if (found.size() > 1) {
        diagnostics.add(Code::DuplicateName, name, defined_twice(found), "give a folder that holds only one of them");
    }
    return found.size() == 1 ? found.front() : nullptr;
}

} // namespace fgsim::o3de
