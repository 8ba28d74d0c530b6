#pragma once

#include "import/o3de/asset_object.hpp"
#include "yaml/document.hpp"

namespace fgsim::o3de {

/// The `PassTemplate` object of a .pass file.
struct PassTemplate {
    std::string_view name;
    /// The file's path, relative to the folder that was read.
    std::string file;
    const Node* node = nullptr;
};

/// The pipeline to import.
struct RenderPipeline {
    const PassTemplate* root = nullptr;
    /// The `RenderPipelineDescriptor` that names the root, if there is one.
    const Node* descriptor = nullptr;
};

/// All the pass templates and pipeline descriptors under a folder. It owns the parsed files.
class PassLibrary {
public:
    static Result<PassLibrary> read(const std::string& folder);

    /// Finds a pipeline by the name of its root template, of its descriptor or of its `.pass` file.
    Result<RenderPipeline> pipeline(std::string_view name) const;
    /// Finds the template that `requester` names. If several files define it, the one nearest to the requester's file
    /// wins. Reports an error and returns null if there is no such template, or a tie.
    const PassTemplate* find_requested(const Node& name, const PassTemplate& requester,
                                       ReadDiagnostics& diagnostics) const;

private:
    struct PipelineDescriptor {
        std::string_view name;
        std::string_view root;
        std::string file;
        const Node* node = nullptr;
    };

    void add(std::string text, const std::string& path, const std::string& file, Diagnostics& diagnostics);
    /// Returns the templates of this name that share the most leading folders with `file`.
    std::vector<const PassTemplate*> nearest_templates(std::string_view name, std::string_view file) const;
    const PipelineDescriptor* descriptor_of(std::string_view name) const;
    std::vector<std::string_view> template_names() const;
    Diagnostic unknown_pipeline(std::string_view name) const;

    std::string folder_;
    std::vector<Document> documents_;
    std::vector<PassTemplate> templates_;
    std::vector<PipelineDescriptor> descriptors_;
};

} // namespace fgsim::o3de
