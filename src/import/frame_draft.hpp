#pragma once

#include <string>
#include <string_view>

#include "import/imported.hpp"
#include "io/frame/frame_writer.hpp"

namespace fgsim {

/// A frame that an importer is building. Where the source leaves something open, the importer records an assumption,
/// which becomes a comment in the YAML output.
class FrameDraft {
public:
    /// `origin` completes "Imported from ...".
    explicit FrameDraft(std::string_view origin);

    Frame& frame() { return frame_; }

    // Each overload writes the comment "Assumed: <text>." above the frame, the resource or the pass. A repeated
    // assumption is written only once.
    void assume(std::string_view text) { add(comments_.header, text); }
    void assume(ResourceId id, std::string_view text) { add(comments_.resources[id], text); }
    void assume(PassId id, std::string_view text) { add(comments_.passes[id], text); }

    /// Writes a fact about the source as a comment above the frame. It does not count as an assumption.
    void note(std::string text) { comments_.header.push_back(std::move(text)); }

    Imported finish() const { return {frame_to_yaml(frame_, comments_), assumptions_}; }

private:
    void add(std::vector<std::string>& comments, std::string_view text);

    Frame frame_;
    FrameComments comments_;
    std::size_t assumptions_ = 0;
};

} // namespace fgsim
