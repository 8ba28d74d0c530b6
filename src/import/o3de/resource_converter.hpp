#pragma once

#include "import/draft.hpp"
#include "import/o3de/tree.hpp"
#include "import/unique_names.hpp"

namespace fgsim::o3de {

/// Adds each attachment to the frame when it is first needed.
class Resources {
public:
    Resources(Draft& draft, ReadDiagnostics& diagnostics, Extent window, const Node* descriptor);

    /// What the slot is bound to. Invalid after an error.
    ResourceId of(const Slot& slot);

private:
    ResourceId of(const Attachment& attachment);
    ResourceId unconnected(const Slot& slot);
    ResourceId add(Resource resource);

    void describe_image(const Attachment& attachment, Resource& image, std::vector<std::string>& assumptions);
    /// The image that a size, format or count is taken from.
    std::optional<Resource> source(const Attachment& attachment, const Object& reference);
    Extent scaled(Extent size, const Object& multipliers);

    Draft& draft_;
    ReadDiagnostics& diagnostics_;
    /// What the source called "Pipeline" gives.
    Resource pipeline_;
    bool has_descriptor_;
    /// By attachment, or by unconnected slot. Invalid while it is being described.
    std::map<const void*, ResourceId> made_;
    std::map<std::string_view, ResourceId> assets_;
    UniqueNames names_{'_'};
    std::size_t depth_ = 0;
};

} // namespace fgsim::o3de
