#include "import/frame_draft.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace fgsim {

FrameDraft::FrameDraft(std::string_view origin) {
    comments_.header.push_back(fmt::format("Imported from {}. Check each assumption against the engine.", origin));
}

void FrameDraft::add(std::vector<std::string>& comments, std::string_view text) {
    std::string comment = fmt::format("Assumed: {}.", text);
    if (std::ranges::find(comments, comment) == comments.end()) {
        comments.push_back(std::move(comment));
        ++assumptions_;
    }
}

} // namespace fgsim
