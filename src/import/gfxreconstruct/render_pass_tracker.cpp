#include "import/gfxreconstruct/render_pass_tracker.hpp"

#include <algorithm>

namespace fgsim::gfxr {
namespace {

constexpr std::uint32_t unused_attachment = 0xffffffffU;
constexpr std::uint64_t rendering_suspends = 0x2;
constexpr std::uint64_t rendering_resumes = 0x4;

/// What happens to an attachment before and after one subpass.
struct Operations {
    LoadOp load = LoadOp::Load;
    bool stored = true;
};

Operations operations(Value load, Value store) {
    const LoadOp unless_cleared = load.mentions("DONT_CARE") ? LoadOp::DontCare : LoadOp::Load;
    return {load.mentions("CLEAR") ? LoadOp::Clear : unless_cleared, !store.mentions("DONT_CARE")};
}

bool is_read_only(Value layout, Aspect aspect) {
    return layout.mentions("LAYOUT_READ_ONLY") || layout.mentions("DEPTH_STENCIL_READ_ONLY") ||
           layout.mentions(aspect == Aspect::Depth ? "DEPTH_READ_ONLY" : "STENCIL_READ_ONLY");
}

/// Adds attachments to a work.
struct Binder {
    const Objects& objects;
    Value area;
    /// Nothing under multiview, where all layers of a view count.
    std::optional<std::uint32_t> layers;
    Work work{.command = "RenderPass"};

    bool covers(const Region& region) const {
        const Extent size = mip_extent(objects[region.object].resource.size, region.box.mips.first);
        return area["offset"]["x"].offset() == 0 && area["offset"]["y"].offset() == 0 && size.depth == 1 &&
               area["extent"]["width"].count() >= size.width && area["extent"]["height"].count() >= size.height;
    }

    /// An attachment has the aspects of its format, whatever its view says.
    std::optional<Region> aspect_of(Region region, Aspect aspect) const {
        const auto box = box_of(objects[region.object].resource, {.aspect = aspect});
        if (!box) {
            return std::nullopt;
        }
        region.box.planes = box->planes;
        return region;
    }

    void read(const Region& region, State state) { work.touches.insert({region, state}); }

    void write(Region region, State state, Operations operations) {
        IndexRange& drawn = region.box.layers;
        if (layers && *layers - 1 < drawn.last - drawn.first) {
            drawn.last = drawn.first + *layers - 1;
        }
        region.box.mips.last = region.box.mips.first;
        const bool replaces = operations.load != LoadOp::Load && covers(region);
        work.touches.insert({region, state, replaces ? Access::Write : Access::Modify,
                             replaces && operations.load == LoadOp::Clear, operations.stored});
    }

    void target(const Region& view, Aspect aspect, Value layout, Operations operations) {
        if (const auto region = aspect_of(view, aspect)) {
            if (aspect != Aspect::Color && is_read_only(layout, aspect)) {
                read(*region, State::DepthRead);
            } else {
                write(*region, aspect == Aspect::Color ? State::ColorTarget : State::DepthWrite, operations);
            }
        }
    }

    void resolve(const Region& view, Aspect aspect) {
        if (const auto region = aspect_of(view, aspect)) {
            write(*region, State::ResolveDst, {LoadOp::DontCare});
        }
    }
};

bool resolves(Value mode) {
    return mode && !mode.mentions("NONE");
}

/// One run of a VkRenderPass.
class Instance {
public:
    Instance(Value descriptions, Value views) : descriptions_(descriptions), views_(views) {}

    Work subpass(Value info, Binder binder) {
        for (const Value reference : info["pColorAttachments"].items()) {
            add_target(binder, reference, Aspect::Color);
        }
        const Value resolve = info.extension("DEPTH_STENCIL_RESOLVE");
        for (const Aspect aspect : {Aspect::Depth, Aspect::Stencil}) {
            add_target(binder, info["pDepthStencilAttachment"], aspect);
            if (resolves(resolve[aspect == Aspect::Depth ? "depthResolveMode" : "stencilResolveMode"])) {
                add_resolve(binder, resolve["pDepthStencilResolveAttachment"], aspect);
            }
        }
        for (const Value reference : info["pResolveAttachments"].items()) {
            add_resolve(binder, reference, Aspect::Color);
        }
        for (const Value reference : info["pInputAttachments"].items()) {
            add_read(binder, reference, State::InputAttachment);
        }
        add_read(binder, info.extension("SHADING_RATE")["pFragmentShadingRateAttachment"], State::ShadingRate);
        return std::move(binder.work);
    }

private:
    std::optional<Region> view(const Binder& binder, Value reference) const {
        if (!reference || reference["attachment"].count() == unused_attachment) {
            return std::nullopt;
        }
        return binder.objects.view(views_.item(reference["attachment"].count()));
    }

    /// The load operation belongs to the first subpass that uses the attachment.
    Operations start(Binder& binder, Value reference, const Region& region, Aspect aspect) {
        const std::uint32_t index = reference["attachment"].count();
        const Value description = descriptions_.item(index);
        const bool stencil = aspect == Aspect::Stencil;
        Operations result = stencil ? operations(description["stencilLoadOp"], description["stencilStoreOp"])
                                    : operations(description["loadOp"], description["storeOp"]);
        const Value separate = description.extension("STENCIL_LAYOUT")["stencilInitialLayout"];
        if (!started_.emplace(index, aspect).second) {
            result.load = LoadOp::Load;
        } else if ((stencil && separate ? separate : description["initialLayout"]).mentions("UNDEFINED")) {
            if (const auto lost = binder.aspect_of(region, aspect)) {
                binder.work.discards.push_back(*lost);
            }
        }
        return result;
    }

    void add_target(Binder& binder, Value reference, Aspect aspect) {
        if (const auto region = view(binder, reference)) {
            const Value separate = reference.extension("STENCIL_LAYOUT")["stencilLayout"];
            const Value layout = aspect == Aspect::Stencil && separate ? separate : reference["layout"];
            binder.target(*region, aspect, layout, start(binder, reference, *region, aspect));
        }
    }

    void add_resolve(Binder& binder, Value reference, Aspect aspect) {
        if (const auto region = view(binder, reference)) {
            start(binder, reference, *region, aspect);
            binder.resolve(*region, aspect);
        }
    }

    void add_read(Binder& binder, Value reference, State state) const {
        if (const auto region = view(binder, reference)) {
            binder.read(*region, state);
        }
    }

    Value descriptions_;
    Value views_;
    std::set<std::pair<std::uint32_t, Aspect>> started_;
};

} // namespace

void RenderPasses::apply(const Call& call) {
    if (call.name == "CreateRenderPass") {
        passes_.insert_or_assign(call.args["pRenderPass"].handle(), call);
    } else if (call.name == "CreateFramebuffer") {
        framebuffers_.insert_or_assign(call.args["pFramebuffer"].handle(), call);
    } else if (call.name == "DestroyRenderPass") {
        passes_.erase(call.args["renderPass"].handle());
    } else if (call.name == "DestroyFramebuffer") {
        framebuffers_.erase(call.args["framebuffer"].handle());
    }
}

std::vector<Work> RenderPasses::subpasses(Value begin, const Objects& objects) const {
    const Value pass = lookup(passes_, begin["renderPass"]).args["pCreateInfo"];
    const Value framebuffer = lookup(framebuffers_, begin["framebuffer"]).args["pCreateInfo"];
    const Value imageless = begin.extension("ATTACHMENT_BEGIN_INFO")["pAttachments"];
    Instance instance(pass["pAttachments"], imageless ? imageless : framebuffer["pAttachments"]);
    const bool masks = std::ranges::any_of(pass.extension("MULTIVIEW")["pViewMasks"].items(), &Value::flags);
    std::vector<Work> works;
    for (const Value subpass : pass["pSubpasses"].items()) {
        const bool multiview = masks || subpass["viewMask"].flags() != 0;
        const auto layers = multiview ? std::nullopt : std::optional(framebuffer["layers"].count());
        works.push_back(instance.subpass(subpass, {objects, begin["renderArea"], layers}));
    }
    if (works.empty()) {
        pass["pSubpasses"].fail("is empty");
    }
    return works;
}

Work dynamic_rendering(Value info, const Objects& objects) {
    Binder binder{objects, info["renderArea"]};
    if (info["viewMask"].flags() == 0) {
        binder.layers = info["layerCount"].count();
    }
    const std::uint64_t flags = info["flags"].flags();
    const auto add = [&](Value attachment, Aspect aspect) {
        if (attachment["imageView"].handle() == Handle::Null) {
            return;
        }
        Operations chosen = operations(attachment["loadOp"], attachment["storeOp"]);
        chosen.load = (flags & rendering_resumes) != 0 ? LoadOp::Load : chosen.load;
        binder.target(objects.view(attachment["imageView"]), aspect, attachment["imageLayout"], chosen);
        if ((flags & rendering_suspends) == 0 && attachment["resolveImageView"].handle() != Handle::Null &&
            resolves(attachment["resolveMode"])) {
            binder.resolve(objects.view(attachment["resolveImageView"]), aspect);
        }
    };
    for (const Value attachment : info["pColorAttachments"].items()) {
        add(attachment, Aspect::Color);
    }
    add(info["pDepthAttachment"], Aspect::Depth);
    add(info["pStencilAttachment"], Aspect::Stencil);
    if (const Value rates = info.extension("SHADING_RATE")["imageView"]; rates.handle() != Handle::Null) {
        binder.read(objects.view(rates), State::ShadingRate);
    }
    return std::move(binder.work);
}

} // namespace fgsim::gfxr
