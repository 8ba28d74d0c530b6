#pragma once

#include "import/o3de/object.hpp"
#include "yaml/document.hpp"

namespace fgsim::o3de {

struct Template {
    std::string_view name;
    /// From the folder that was read.
    std::string file;
    const Node* node = nullptr;
};

struct Pipeline {
    const Template* root = nullptr;
    /// The `RenderPipelineDescriptor` that names the root, if there is one.
    const Node* descriptor = nullptr;
};

/// The pass templates and pipeline descriptors under a folder.
class Library {
public:
    static Result<Library> read(const std::string& folder);

    /// By the name of a template, of a descriptor or of a `.pass` file.
    Result<Pipeline> pipeline(std::string_view name) const;
    /// The template of this name that lies nearest to the file that asks for it. Null after an error.
    const Template* requested(const Node& name, const Template& by, ReadDiagnostics& diagnostics) const;

private:
    struct Descriptor {
        std::string_view name;
        std::string_view root;
        std::string file;
        const Node* node = nullptr;
    };

    void add(std::string text, const std::string& path, const std::string& file, Diagnostics& diagnostics);
    /// More than one only if they are equally near.
    std::vector<const Template*> nearest(std::string_view name, std::string_view file) const;
    const Descriptor* descriptor_of(std::string_view name) const;
    std::vector<std::string_view> names() const;
    Diagnostic unknown_pipeline(std::string_view name) const;

    std::string folder_;
    std::vector<Document> documents_;
    std::vector<Template> templates_;
    std::vector<Descriptor> descriptors_;
};

} // namespace fgsim::o3de
