#pragma once

#include "import/frame_draft.hpp"
#include "import/gfxreconstruct/selected_frame.hpp"

namespace fgsim::gfxr {

/// Adds the resources and passes of the selected frame to an empty draft.
void convert_frame(FrameDraft& draft, const SelectedFrame& selection, const ResourceTracker& resources);

} // namespace fgsim::gfxr
