#pragma once

#include "import/o3de/resource_converter.hpp"

namespace fgsim::o3de {

/// Adds a pass for each leaf of the tree.
void add_passes(PassTree& tree, ResourceConverter& resources, FrameDraft& draft, ReadDiagnostics& diagnostics);

} // namespace fgsim::o3de
