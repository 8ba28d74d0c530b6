#pragma once

#include <string>
#include <string_view>

#include "import/imported.hpp"
#include "io/frame/frame_writer.hpp"

namespace fgsim {

/// A frame that an importer is building, with the assumptions that it makes on the way.
class Draft {
public:
    /// `origin` completes "Imported from ...".
    explicit Draft(std::string_view origin);

    Frame& frame() { return frame_; }

    // `text` completes "Assumed: ...", and goes above the frame, the resource or the pass.
    void assume(std::string_view text) { add(comments_.header, text); }
    void assume(ResourceId id, std::string_view text) { add(comments_.resources[id], text); }
    void assume(PassId id, std::string_view text) { add(comments_.passes[id], text); }

    /// A fact of the source, above the frame. It is not counted.
    void note(std::string text) { comments_.header.push_back(std::move(text)); }

    Imported finish() const { return {frame_to_yaml(frame_, comments_), assumptions_}; }

private:
    void add(std::vector<std::string>& comments, std::string_view text);

    Frame frame_;
    FrameComments comments_;
    std::size_t assumptions_ = 0;
};

} // namespace fgsim
