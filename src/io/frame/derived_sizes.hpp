#pragma once

#include <optional>

#include "io/frame/frame_read_context.hpp"
#include "support/decimal.hpp"

namespace fgsim {

/// Reads each texture's `size`, and works out those that are given in terms of another's.
class Sizes {
public:
    Sizes(FrameReadContext& reading, std::size_t resources) : reading_(reading), sizes_(resources) {}

    /// All resources must be named by now.
    void read(ResourceId id, const Entry& size);
    /// Sets the remaining sizes. A resource whose size stays unknown is marked as damaged.
    void resolve();

private:
    enum class Progress : std::uint8_t { Absent, Waiting, Visiting, Known, Failed };

    struct Size {
        Progress progress = Progress::Absent;
        ResourceId of;
        /// The name of `of` in the file.
        const Node* reference = nullptr;
        Decimal across;
        Decimal down;
        /// One scale was given, so a volume's depth takes it too.
        bool uniform = true;
    };

    bool read_extent(const Entry& entry, Extent& extent);
    bool read_relative(const Node& node, Size& size);
    bool read_scale(const Entry& entry, Size& size);
    bool derive(ResourceId id);

    FrameReadContext& reading_;
    IdVector<ResourceId, Size> sizes_;
};

} // namespace fgsim
