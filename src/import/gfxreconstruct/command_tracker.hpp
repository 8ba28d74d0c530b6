#pragma once

#include <deque>

#include "import/gfxreconstruct/bindings.hpp"
#include "import/gfxreconstruct/render_pass_tracker.hpp"

namespace fgsim::gfxr {

/// Follows a capture call by call. Commands are kept until they are submitted, since only then are their order, their
/// labels and the contents of their descriptor sets known.
class Replay {
public:
    void apply(const Call& call);
    /// All since the last time. After a present, that is a frame.
    Activity take_activity();

    const Objects& objects() const { return objects_; }
    bool uses_addresses() const { return uses_addresses_; }

private:
    void record(const Call& call);
    void submit(Value args);
    void present(Value info);
    void execute(Value buffer, std::size_t depth);
    void execute(const Call& call, Bindings& bindings, std::size_t depth);
    bool label(const Call& call);
    bool render(const Call& call);
    void synchronize(Value dependency);
    void start(Work work);

    Objects objects_;
    Descriptors descriptors_;
    RenderPasses render_passes_;
    std::map<Handle, std::vector<Call>> recordings_;
    /// A label may end in a later command buffer of the same queue.
    std::map<Handle, std::vector<std::string>> queue_labels_;
    std::map<Handle, std::vector<std::string>> command_labels_;
    bool uses_addresses_ = false;

    Activity activity_;
    Handle queue_ = Handle::Null;
    std::vector<Region> discards_;
    std::deque<Work> next_subpasses_;
    bool rendering_ = false;
    std::size_t executed_ = 0;
};

} // namespace fgsim::gfxr
