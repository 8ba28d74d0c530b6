#include "import/o3de/o3de.hpp"

#include <fmt/format.h>

#include "import/o3de/engine.hpp"
#include "import/o3de/pass_converter.hpp"
#include "support/text.hpp"

namespace fgsim {

Result<Imported> import_o3de(const std::string& folder, const std::string& pipeline, Extent window) {
    using namespace o3de;
    Result<Library> library = Library::read(folder);
    if (!library.value) {
        return {std::nullopt, std::move(library.diagnostics)};
    }
    Result<Pipeline> chosen = library.value->pipeline(pipeline);
    if (!chosen.value) {
        return {std::nullopt, std::move(chosen.diagnostics)};
    }
    const Template& root = *chosen.value->root;
    Draft draft(fmt::format("O3DE's {} in {}", quote(root.name), quote(root.file)));
    draft.frame().name = root.name;

    ReadDiagnostics diagnostics;
    Tree tree = expand(*library.value, root, diagnostics);
    if (!diagnostics.has_errors()) {
        connect(tree, diagnostics);
    }
    if (!diagnostics.has_errors()) {
        wire_as_engine(tree);
        Resources resources(draft, diagnostics, window, chosen.value->descriptor);
        add_passes(tree, resources, draft, diagnostics);
    }
    if (diagnostics.has_errors()) {
        return {std::nullopt, diagnostics.take()};
    }
    return {draft.finish(), std::move(library.diagnostics)};
}

} // namespace fgsim
