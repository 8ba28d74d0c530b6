#pragma once

#include "io/frame/frame_read_context.hpp"

namespace fgsim {

/// Works out each `format: {of: Other}`.
class DerivedFormats {
public:
    explicit DerivedFormats(FrameReadContext& reading) : reading_(reading) {}

    /// All resources must be named by now.
    void read(ResourceId id, const Node& format);
    /// A resource whose format stays unknown is marked as damaged.
    void resolve();

private:
    struct Link {
        ResourceId of;
        const Node* reference = nullptr;
        bool visited = false;
    };

    void derive(ResourceId id);

    FrameReadContext& reading_;
    std::map<ResourceId, Link> waiting_;
};

} // namespace fgsim
