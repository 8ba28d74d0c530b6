#pragma once

#include "import/frame_draft.hpp"
#include "import/o3de/pass_tree.hpp"
#include "import/unique_names.hpp"

namespace fgsim::o3de {

/// Turns attachments into the frame's resources. Each resource is added when a slot or another attachment first needs
/// it.
class ResourceConverter {
public:
    ResourceConverter(FrameDraft& draft, ReadDiagnostics& diagnostics, Extent window, const Node* descriptor);

    /// Returns the resource that the slot is bound to, or an invalid id after an error.
    ResourceId resource_of(const PassSlot& slot);
    /// Adds a resource, and makes its name unique.
    ResourceId add(Resource resource);

private:
    ResourceId resource_of(const PassAttachment& attachment);
    ResourceId unconnected_resource(const PassSlot& slot);

    void describe_image(const PassAttachment& attachment, Resource& image, std::vector<std::string>& assumptions);
    /// Returns the image that `reference` takes a size, format, sample count or layer count from.
    std::optional<Resource> source_image(const PassAttachment& attachment, const AssetObject& reference);
    Extent scaled(Extent size, const AssetObject& multipliers);

    FrameDraft& draft_;
    ReadDiagnostics& diagnostics_;
    /// The size, format and sample count that a reference to "Pipeline" gives.
    Resource pipeline_;
    bool has_descriptor_;
    /// The resource of each attachment or unconnected slot. An id is invalid while its attachment is being converted,
    /// which is how a cycle is detected.
    std::map<const void*, ResourceId> ids_;
    std::map<std::string_view, ResourceId> assets_;
    UniqueNames names_{'_'};
    std::size_t depth_ = 0;
};

} // namespace fgsim::o3de
