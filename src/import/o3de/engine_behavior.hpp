#pragma once

#include "import/o3de/pass_tree.hpp"

// Some of O3DE's pass classes create and connect resources in C++, so the .pass files do not show them. These functions
// imitate that code.
namespace fgsim::o3de {

/// Makes the connections that the TAA and bloom blur passes make in code.
void add_engine_connections(PassTree& tree);

/// Guesses the resource of a slot that no file connects. The caller names it.
Resource guess_resource(const PassSlot& slot, Extent window);
/// Guesses the size of an image whose file does not give one.
Extent guess_image_size(const PassAttachment& image, Extent window);
/// Guesses the table into which `blend`, a BlendColorGradingLutsPass, blends the color grading tables.
Resource guess_blended_lut(const PassInstance& blend);

bool is_resolve_pass(const PassInstance& pass);
bool builds_acceleration_structure(const PassInstance& pass);
PassType type_of(const PassInstance& pass);

} // namespace fgsim::o3de
