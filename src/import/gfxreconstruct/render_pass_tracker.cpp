#include "import/gfxreconstruct/render_pass_tracker.hpp"

#include <algorithm>

namespace fgsim::gfxr {
namespace {

constexpr std::uint32_t unused_attachment = 0xffffffffU;
constexpr std::uint64_t rendering_suspends = 0x2;
constexpr std::uint64_t rendering_resumes = 0x4;

/// The load and store operations of an attachment in one subpass.
struct LoadStoreOps {
    LoadOp load = LoadOp::Load;
    bool stored = true;
};

LoadStoreOps read_ops(CallValue load, CallValue store) {
    const LoadOp unless_cleared = load.contains("DONT_CARE") ? LoadOp::DontCare : LoadOp::Load;
    return {load.contains("CLEAR") ? LoadOp::Clear : unless_cleared, !store.contains("DONT_CARE")};
}

bool is_read_only(CallValue layout, Aspect aspect) {
    return layout.contains("LAYOUT_READ_ONLY") || layout.contains("DEPTH_STENCIL_READ_ONLY") ||
           layout.contains(aspect == Aspect::Depth ? "DEPTH_READ_ONLY" : "STENCIL_READ_ONLY");
}

/// Builds a raster pass by adding an access for each attachment.
struct AttachmentBinder {
    const ResourceTracker& resources;
    CallValue render_area;
    /// The number of layers that are rendered. It is empty with multiview, where all the layers of a view count.
    std::optional<std::uint32_t> layers;
    CapturedPass pass{.command = "RenderPass"};

    bool covers(const CapturedRegion& region) const {
        const Extent size = mip_extent(resources[region.resource].resource.size, region.box.mips.first);
        return render_area["offset"]["x"].offset() == 0 && render_area["offset"]["y"].offset() == 0 &&
               size.depth == 1 && render_area["extent"]["width"].count() >= size.width &&
               render_area["extent"]["height"].count() >= size.height;
    }

    /// Narrows a region to one aspect, or returns nothing if the format lacks it. An attachment has all the aspects of
    /// its format, whatever its view's aspect mask says.
    std::optional<CapturedRegion> aspect_of(CapturedRegion region, Aspect aspect) const {
        const auto box = box_of(resources[region.resource].resource, {.aspect = aspect});
        if (!box) {
            return std::nullopt;
        }
        region.box.planes = box->planes;
        return region;
    }

    void read(const CapturedRegion& region, State state) { pass.accesses.insert({region, state}); }

    void write(CapturedRegion region, State state, LoadStoreOps ops) {
        IndexRange& drawn = region.box.layers;
        if (layers && *layers - 1 < drawn.last - drawn.first) {
            drawn.last = drawn.first + *layers - 1;
        }
        region.box.mips.last = region.box.mips.first;
        const bool replaces = ops.load != LoadOp::Load && covers(region);
        pass.accesses.insert({region, state, replaces ? Access::Write : Access::Modify,
                              replaces && ops.load == LoadOp::Clear, ops.stored});
    }

    void target(const CapturedRegion& view, Aspect aspect, CallValue layout, LoadStoreOps ops) {
        if (const auto region = aspect_of(view, aspect)) {
            if (aspect != Aspect::Color && is_read_only(layout, aspect)) {
                read(*region, State::DepthRead);
            } else {
                write(*region, aspect == Aspect::Color ? State::ColorTarget : State::DepthWrite, ops);
            }
        }
    }

    void resolve(const CapturedRegion& view, Aspect aspect) {
        if (const auto region = aspect_of(view, aspect)) {
            write(*region, State::ResolveDst, {LoadOp::DontCare});
        }
    }
};

bool resolves(CallValue mode) {
    return mode && !mode.contains("NONE");
}

/// One execution of a VkRenderPass with a framebuffer. It remembers which attachments earlier subpasses have loaded.
class RenderPassInstance {
public:
    RenderPassInstance(CallValue descriptions, CallValue views) : descriptions_(descriptions), views_(views) {}

    CapturedPass subpass(CallValue info, AttachmentBinder binder) {
        for (const CallValue reference : info["pColorAttachments"].items()) {
            add_target(binder, reference, Aspect::Color);
        }
        const CallValue resolve = info.extension("DEPTH_STENCIL_RESOLVE");
        for (const Aspect aspect : {Aspect::Depth, Aspect::Stencil}) {
            add_target(binder, info["pDepthStencilAttachment"], aspect);
            if (resolves(resolve[aspect == Aspect::Depth ? "depthResolveMode" : "stencilResolveMode"])) {
                add_resolve(binder, resolve["pDepthStencilResolveAttachment"], aspect);
            }
        }
        for (const CallValue reference : info["pResolveAttachments"].items()) {
            add_resolve(binder, reference, Aspect::Color);
        }
        for (const CallValue reference : info["pInputAttachments"].items()) {
            add_read(binder, reference, State::InputAttachment);
        }
        add_read(binder, info.extension("SHADING_RATE")["pFragmentShadingRateAttachment"], State::ShadingRate);
        return std::move(binder.pass);
    }

private:
    std::optional<CapturedRegion> view(const AttachmentBinder& binder, CallValue reference) const {
        if (!reference || reference["attachment"].count() == unused_attachment) {
            return std::nullopt;
        }
        return binder.resources.view(views_.item(reference["attachment"].count()));
    }

    /// Returns the attachment's operations in this subpass. Its load operation and its initial layout apply only to the
    /// first subpass that uses it.
    LoadStoreOps begin_use(AttachmentBinder& binder, CallValue reference, const CapturedRegion& region, Aspect aspect) {
        const std::uint32_t index = reference["attachment"].count();
        const CallValue description = descriptions_.item(index);
        const bool stencil = aspect == Aspect::Stencil;
        LoadStoreOps result = stencil ? read_ops(description["stencilLoadOp"], description["stencilStoreOp"])
                                      : read_ops(description["loadOp"], description["storeOp"]);
        const CallValue separate = description.extension("STENCIL_LAYOUT")["stencilInitialLayout"];
        if (!already_used_.emplace(index, aspect).second) {
            result.load = LoadOp::Load;
        } else if ((stencil && separate ? separate : description["initialLayout"]).contains("UNDEFINED")) {
            if (const auto discarded = binder.aspect_of(region, aspect)) {
                binder.pass.discards.push_back(*discarded);
            }
        }
        return result;
    }

    void add_target(AttachmentBinder& binder, CallValue reference, Aspect aspect) {
        if (const auto region = view(binder, reference)) {
            const CallValue separate = reference.extension("STENCIL_LAYOUT")["stencilLayout"];
            const CallValue layout = aspect == Aspect::Stencil && separate ? separate : reference["layout"];
            binder.target(*region, aspect, layout, begin_use(binder, reference, *region, aspect));
        }
    }

    void add_resolve(AttachmentBinder& binder, CallValue reference, Aspect aspect) {
        if (const auto region = view(binder, reference)) {
            begin_use(binder, reference, *region, aspect);
            binder.resolve(*region, aspect);
        }
    }

    void add_read(AttachmentBinder& binder, CallValue reference, State state) const {
        if (const auto region = view(binder, reference)) {
            binder.read(*region, state);
        }
    }

    CallValue descriptions_;
    CallValue views_;
    std::set<std::pair<std::uint32_t, Aspect>> already_used_;
};

} // namespace

void RenderPassTracker::apply(const Call& call) {
    if (call.name == "CreateRenderPass") {
        render_passes_.insert_or_assign(call.args["pRenderPass"].handle(), call);
    } else if (call.name == "CreateFramebuffer") {
        framebuffers_.insert_or_assign(call.args["pFramebuffer"].handle(), call);
    } else if (call.name == "DestroyRenderPass") {
        render_passes_.erase(call.args["renderPass"].handle());
    } else if (call.name == "DestroyFramebuffer") {
        framebuffers_.erase(call.args["framebuffer"].handle());
    }
}

std::vector<CapturedPass> RenderPassTracker::subpasses(CallValue begin, const ResourceTracker& resources) const {
    const CallValue render_pass = lookup(render_passes_, begin["renderPass"]).args["pCreateInfo"];
    const CallValue framebuffer = lookup(framebuffers_, begin["framebuffer"]).args["pCreateInfo"];
    const CallValue imageless = begin.extension("ATTACHMENT_BEGIN_INFO")["pAttachments"];
    RenderPassInstance instance(render_pass["pAttachments"], imageless ? imageless : framebuffer["pAttachments"]);
    const bool has_view_masks =
        std::ranges::any_of(render_pass.extension("MULTIVIEW")["pViewMasks"].items(), &CallValue::flags);
    std::vector<CapturedPass> result;
    for (const CallValue subpass : render_pass["pSubpasses"].items()) {
        const bool multiview = has_view_masks || subpass["viewMask"].flags() != 0;
        const auto layers = multiview ? std::nullopt : std::optional(framebuffer["layers"].count());
        result.push_back(instance.subpass(subpass, {resources, begin["renderArea"], layers}));
    }
    if (result.empty()) {
        render_pass["pSubpasses"].fail("is empty");
    }
    return result;
}

CapturedPass dynamic_rendering_pass(CallValue info, const ResourceTracker& resources) {
    AttachmentBinder binder{resources, info["renderArea"]};
    if (info["viewMask"].flags() == 0) {
        binder.layers = info["layerCount"].count();
    }
    const std::uint64_t flags = info["flags"].flags();
    const auto add = [&](CallValue attachment, Aspect aspect) {
        if (attachment["imageView"].handle() == Handle::Null) {
            return;
        }
        LoadStoreOps ops = read_ops(attachment["loadOp"], attachment["storeOp"]);
        ops.load = (flags & rendering_resumes) != 0 ? LoadOp::Load : ops.load;
        binder.target(resources.view(attachment["imageView"]), aspect, attachment["imageLayout"], ops);
        if ((flags & rendering_suspends) == 0 && attachment["resolveImageView"].handle() != Handle::Null &&
            resolves(attachment["resolveMode"])) {
            binder.resolve(resources.view(attachment["resolveImageView"]), aspect);
        }
    };
    for (const CallValue attachment : info["pColorAttachments"].items()) {
        add(attachment, Aspect::Color);
    }
    add(info["pDepthAttachment"], Aspect::Depth);
    add(info["pStencilAttachment"], Aspect::Stencil);
    if (const CallValue rates = info.extension("SHADING_RATE")["imageView"]; rates.handle() != Handle::Null) {
        binder.read(resources.view(rates), State::ShadingRate);
    }
    return std::move(binder.pass);
}

} // namespace fgsim::gfxr
