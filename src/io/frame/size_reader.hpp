#pragma once

#include "io/frame/frame_read_context.hpp"
#include "io/frame/reference_chains.hpp"
#include "support/decimal.hpp"

namespace fgsim {

/// Reads each texture's `size`, and computes the sizes that are relative to another texture's.
class SizeReader {
public:
    /// All resources must already be declared.
    explicit SizeReader(FrameReadContext& context)
        : context_(context), sizes_(context.frame.resources.size()), references_(context) {}

    void read(ResourceId id, const Entry& size);
    /// Computes the relative sizes. A resource whose size cannot be computed is marked as invalid.
    void resolve();

private:
    /// `Absent` means that the resource has no `size` key. `Unknown` means that its size is invalid or not yet derived.
    enum class Status : std::uint8_t { Absent, Unknown, Known };

    struct Size {
        Status status = Status::Absent;
        Decimal scale_x;
        Decimal scale_y;
        /// Whether the scale is a single number, which also applies to the depth of a volume.
        bool uniform = true;
    };

    bool read_extent(const Entry& entry, Extent& extent);
    bool read_relative(ResourceId id, const Node& node);
    bool read_scale(const Entry& entry, Size& size);
    bool derive(ResourceId id, const OfReference& of);

    FrameReadContext& context_;
    IdVector<ResourceId, Size> sizes_;
    ReferenceChains references_;
};

} // namespace fgsim
