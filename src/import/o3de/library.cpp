#include "import/o3de/library.hpp"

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
/// The engine registers this one from code.
constexpr std::string_view copy_template = R"({"ClassData": {"PassTemplate": {
    "Name": "CopyPassTemplate", "PassClass": "CopyPass", "Slots": [
        {"Name": "Input", "SlotType": "Input", "ScopeAttachmentUsage": "Copy"},
        {"Name": "Output", "SlotType": "Output", "ScopeAttachmentUsage": "Copy"}]}}})";

/// Sorted, as the order of a folder's listing differs between machines.
std::vector<fs::path> source_files(const fs::path& folder, std::error_code& error) {
    std::vector<fs::path> files;
    for (fs::recursive_directory_iterator at(folder, error), end; !error && at != end; at.increment(error)) {
        std::error_code ignored;
        const fs::path ending = at->path().extension();
        if ((ending == ".pass" || ending == ".azasset") && !at->is_directory(ignored)) {
            files.push_back(at->path());
        }
    }
    std::ranges::sort(files);
    return files;
}

/// Null after an error, and for an asset of another class.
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

std::string defined_twice(const std::vector<const Template*>& found) {
    return fmt::format("template {} is defined in both {} and {}", quote(found[0]->name), quote(found[0]->file),
                       quote(found[1]->file));
}

Diagnostic about_folder(Code code, const std::string& folder, std::string message, std::string help) {
    return {code, std::move(message), {std::make_shared<const Source>(Source{folder})}, std::move(help)};
}

} // namespace

Result<Library> Library::read(const std::string& folder) {
    const fs::path top = native_path(folder);
    std::error_code error;
    const std::vector<fs::path> files = source_files(top, error);
    if (error || files.empty()) {
        return {std::nullopt,
                {about_folder(Code::Io, folder,
                              error ? "cannot list the folder: " + error.message() : "the folder has no .pass files",
                              "give O3DE's folder, or its Gems or Gems/Atom folder")}};
    }
    Library library;
    library.folder_ = folder;
    Diagnostics diagnostics;
    for (const fs::path& file : files) {
        if (const auto source = read_source(file, diagnostics)) {
            library.add(*source->text, source->path, path_text(file.lexically_relative(top)), diagnostics);
        }
    }
    if (library.nearest("CopyPassTemplate", "").empty()) {
        library.add(std::string(copy_template), "CopyPassTemplate", "the engine's code", diagnostics);
    }
    return {has_errors(diagnostics) ? std::nullopt : std::optional(std::move(library)), std::move(diagnostics)};
}

void Library::add(std::string text, const std::string& path, const std::string& file, Diagnostics& diagnostics) {
    ReadDiagnostics read_errors;
    if (auto document = Document::parse(without_comments(std::move(text)), path, read_errors)) {
        // The engine puts up with a repeated key.
        read_errors = {};
        const Node& root = documents_.emplace_back(std::move(*document)).root();
        const Object data = Object(&root, read_errors).object("ClassData");
        if (file.ends_with(".azasset")) {
            if (Object(&root, read_errors).text("ClassName") == descriptor_class && data) {
                descriptors_.push_back({data.text("Name"), data.text("RootPassTemplate"), file, &data.node()});
            }
        } else if (const Object definition = data.object("PassTemplate")) {
            templates_.push_back({definition.name("Name"), file, &definition.node()});
        } else if (!read_errors.has_errors()) {
            diagnostics.push_back(about_folder(Code::BadValue, path,
                                               "the file has no 'ClassData' with a 'PassTemplate'",
                                               "a .pass file defines one pass template"));
        }
    }
    std::ranges::move(read_errors.take(), std::back_inserter(diagnostics));
}

std::vector<const Template*> Library::nearest(std::string_view name, std::string_view file) const {
    std::vector<const Template*> found;
    std::ptrdiff_t best = 0;
    for (const Template& each : templates_) {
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

std::vector<std::string_view> Library::names() const {
    std::vector<std::string_view> all;
    std::ranges::transform(templates_, std::back_inserter(all), &Template::name);
    return all;
}

const Library::Descriptor* Library::descriptor_of(std::string_view name) const {
    auto found = std::ranges::find(descriptors_, name, &Descriptor::name);
    if (found == descriptors_.end()) {
        found = std::ranges::find(descriptors_, name, &Descriptor::root);
    }
    return found != descriptors_.end() ? &*found : nullptr;
}

Diagnostic Library::unknown_pipeline(std::string_view name) const {
    std::vector<std::string_view> known = names();
    std::set<std::string> pipelines;
    for (const Descriptor& descriptor : descriptors_) {
        known.push_back(descriptor.name);
        pipelines.insert(quote(descriptor.root));
    }
    return about_folder(Code::UnknownName, folder_, "there is no pipeline " + quote(name),
                        suggest(name, known,
                                pipelines.empty() ? "give the 'Name' of the pipeline's root pass template"
                                                  : fmt::format("the pipelines are {}", fmt::join(pipelines, ", "))));
}

Result<Pipeline> Library::pipeline(std::string_view name) const {
    std::vector<const Template*> found;
    for (const Template& each : templates_) {
        if (("/" + each.file).ends_with(fmt::format("/{}", name))) {
            found.push_back(&each);
        }
    }
    const Descriptor* descriptor = descriptor_of(found.empty() ? name : found.front()->name);
    if (found.empty()) {
        found = descriptor != nullptr ? nearest(descriptor->root, descriptor->file) : nearest(name, "");
    }
    if (found.empty()) {
        return {std::nullopt, {unknown_pipeline(descriptor != nullptr ? descriptor->root : name)}};
    }
    if (found.size() > 1) {
        return {std::nullopt,
                {about_folder(Code::DuplicateName, folder_, defined_twice(found),
                              "give one of these files as the pipeline")}};
    }
    return {Pipeline{found.front(), descriptor != nullptr ? descriptor->node : nullptr}, {}};
}

const Template* Library::requested(const Node& name, const Template& by, ReadDiagnostics& read_errors) const {
    const std::vector<const Template*> found = nearest(name.text(), by.file);
    if (found.empty()) {
        read_errors.add(Code::UnknownName, name, "no .pass file defines the template " + quote(name.text()),
                        suggest(name.text(), names(), "give a folder that also holds the gem that defines it"));
    } else if (found.size() > 1) {
        read_errors.add(Code::DuplicateName, name, defined_twice(found), "give a folder that holds only one of them");
    }
    return found.size() == 1 ? found.front() : nullptr;
}

} // namespace fgsim::o3de
