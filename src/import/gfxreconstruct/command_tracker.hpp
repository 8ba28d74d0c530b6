#pragma once

#include <deque>

#include "import/gfxreconstruct/binding_state.hpp"
#include "import/gfxreconstruct/render_pass_tracker.hpp"

namespace fgsim::gfxr {

/// Turns the calls of a capture into passes. It stores recorded commands and interprets them when their command buffer
/// is submitted, because only then are their order, their labels and the contents of their descriptor sets known.
class CommandTracker {
public:
    void apply(const Call& call);
    /// Returns everything that was submitted since the previous call. Called after each present, it returns one frame.
    CapturedFrame take_frame();

    const ResourceTracker& resources() const { return resources_; }
    bool uses_addresses() const { return uses_addresses_; }

private:
    void record(const Call& call);
    void submit(CallValue args);
    void present(CallValue info);
    void execute_buffer(CallValue buffer, std::size_t depth);
    void execute_command(const Call& call, BindingState& bindings, std::size_t depth);
    /// These two return false if the command is of another kind.
    bool apply_label(const Call& call);
    bool apply_render_pass_command(const Call& call);
    void apply_barriers(CallValue dependency);
    void begin_pass(CapturedPass pass);

    ResourceTracker resources_;
    DescriptorTracker descriptors_;
    RenderPassTracker render_passes_;
    std::map<Handle, std::vector<Call>> recordings_;
    /// A label may end in a later command buffer of the same queue.
    std::map<Handle, std::vector<std::string>> queue_labels_;
    std::map<Handle, std::vector<std::string>> command_labels_;
    bool uses_addresses_ = false;

    CapturedFrame frame_;
    Handle current_queue_ = Handle::Null;
    /// The regions that barriers have discarded since the last pass began.
    std::vector<CapturedRegion> pending_discards_;
    std::deque<CapturedPass> next_subpasses_;
    bool in_render_pass_ = false;
    std::size_t commands_in_submit_ = 0;
};

} // namespace fgsim::gfxr
