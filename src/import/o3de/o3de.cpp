// Imports a render pipeline of O3DE's Atom renderer. The input is a folder of JSON files. Each .pass file defines a
// pass template, with slots (its inputs and outputs), attachments (the images and buffers that it owns) and requests
// for child passes. A RenderPipelineDescriptor in an .azasset file names the root template of a pipeline.
//
// 1. PassLibrary reads all the templates and descriptors, and finds the root template.
// 2. build_pass_tree instantiates the root and its requests, recursively.
// 3. connect_slots resolves each connection to another slot or to an attachment.
// 4. add_engine_connections adds the connections that the engine makes in C++ and not in files.
// 5. add_passes makes a pass of each leaf, in tree order. It follows each slot's connections to an attachment, which
//    ResourceConverter turns into a resource. The slot's type, usage and load action decide the use.
//
// Example, with a root template that requests two passes:
//
//   Scene    slot Color  -> This.Hdr                 the pass Scene writes the resource Scene.Hdr
//   Tonemap  slot Input  -> Scene.Color              the pass Tonemap reads Scene.Hdr
//            slot Output -> Parent.PipelineOutput    and writes PipelineOutput, which is exported for `present`
#include "import/o3de/o3de.hpp"

#include <fmt/format.h>

#include "import/o3de/engine_behavior.hpp"
#include "import/o3de/pass_converter.hpp"
#include "support/text.hpp"

namespace fgsim {

Result<Imported> import_o3de(const std::string& folder, const std::string& pipeline, Extent window) {
    using namespace o3de;
    Result<PassLibrary> library = PassLibrary::read(folder);
    if (!library.value) {
        return {std::nullopt, std::move(library.diagnostics)};
    }
    Result<RenderPipeline> chosen = library.value->pipeline(pipeline);
    if (!chosen.value) {
        return {std::nullopt, std::move(chosen.diagnostics)};
    }
    const PassTemplate& root = *chosen.value->root;
    FrameDraft draft(fmt::format("O3DE's {} in {}", quote(root.name), quote(root.file)));
    draft.frame().name = root.name;
    draft.frame().engine = "O3DE";

    ReadDiagnostics diagnostics;
    PassTree tree = build_pass_tree(*library.value, root, diagnostics);
    if (!diagnostics.has_errors()) {
        connect_slots(tree, diagnostics);
    }
    if (!diagnostics.has_errors()) {
        add_engine_connections(tree);
        ResourceConverter resources(draft, diagnostics, window, chosen.value->descriptor);
        add_passes(tree, resources, draft, diagnostics);
    }
    if (diagnostics.has_errors()) {
        return {std::nullopt, diagnostics.take()};
    }
    return {draft.finish(), std::move(library.diagnostics)};
}

} // namespace fgsim
