#pragma once

#include <functional>
#include <optional>

#include "io/frame/frame_read_context.hpp"
#include "yaml/fields.hpp"

namespace fgsim {

/// The `of: Other` in a size or a format that is derived from another resource's.
struct OfReference {
    ResourceId target;
    /// The name in the file, where errors are reported.
    const Node* node = nullptr;
};

/// Reads the key `of`. Returns nothing if it is missing or names no resource. `example` is a name to show in the help.
std::optional<OfReference> read_of_reference(const Fields& fields, std::string_view example, FrameReadContext& context);

/// The references by which resources derive one property, their size or their format, from other resources.
class ReferenceChains {
public:
    /// Computes the property of one resource from that of the reference's target. Returns false if it cannot.
    using Derive = std::function<bool(ResourceId, const OfReference&)>;

    /// All resources must already be declared.
    explicit ReferenceChains(FrameReadContext& context) : context_(context), links_(context.frame.resources.size()) {}

    void add(ResourceId id, const OfReference& reference) { links_[id] = {reference, LinkStatus::Waiting}; }
    /// Calls `derive` once for each reference, targets first, and marks the resource as invalid if that fails. A cycle
    /// is reported with `properties`, such as "sizes", in its message and `cycle_help` as its help.
    void resolve(std::string_view properties, std::string_view cycle_help, const Derive& derive);

private:
    enum class LinkStatus : std::uint8_t { Done, Waiting, OnStack };

    struct ChainLink {
        OfReference reference;
        LinkStatus status = LinkStatus::Done;
    };

    void report_cycle(std::span<const ResourceId> cycle, std::string_view properties, std::string_view help);

    FrameReadContext& context_;
    IdVector<ResourceId, ChainLink> links_;
};

} // namespace fgsim
