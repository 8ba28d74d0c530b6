#include "import/gfxreconstruct/transfer_commands.hpp"

#include <algorithm>
#include <array>

namespace fgsim::gfxr {
namespace {

/// Each copy command, and the argument that holds the parameters of its "2" variant, such as vkCmdCopyBuffer2.
constexpr std::array<std::pair<std::string_view, std::string_view>, 6> copies{{
    {"CmdCopyBuffer", "pCopyBufferInfo"},
    {"CmdCopyImage", "pCopyImageInfo"},
    {"CmdCopyBufferToImage", "pCopyBufferToImageInfo"},
    {"CmdCopyImageToBuffer", "pCopyImageToBufferInfo"},
    {"CmdBlitImage", "pBlitImageInfo"},
    {"CmdResolveImage", "pResolveImageInfo"},
}};

Access write_access(bool covers_all) {
    return covers_all ? Access::Write : Access::Modify;
}

CallValue either_member(CallValue region, std::string_view key, std::string_view other) {
    return region[key] ? region[key] : region[other];
}

/// A copy region is always inside the image, so a region of the image's size covers all of it.
bool covers_image(CallValue region, Extent size) {
    const auto reaches = [&](std::string_view axis, std::string_view length, std::int64_t full) {
        if (const CallValue corners = region["dstOffsets"]) {
            return std::abs(corners.item(1)[axis].offset() - corners.item(0)[axis].offset()) >= full;
        }
        return either_member(region, "imageExtent", "extent")[length].count() >= full;
    };
    return reaches("x", "width", size.width) && reaches("y", "height", size.height) &&
           reaches("z", "depth", size.depth);
}

bool covers_buffer(CallValue info, CallValue region, const ResourceTracker& resources) {
    const Bytes length = resources[info["dstBuffer"]].length;
    if (!info["srcImage"]) {
        return region["size"].number() >= length;
    }
    const CallValue extent = region["imageExtent"];
    Resource copied{.format = resources[info["srcImage"]].resource.format,
                    .size = {extent["width"].count(), extent["height"].count(), extent["depth"].count()}};
    const SubresourceBox box = resources.image_region(info["srcImage"], region["imageSubresource"]).box;
    return box_bytes(copied, {.layers = box.layers, .planes = box.planes}) >= length;
}

void add_region(CapturedPass& pass, CallValue info, CallValue region, const ResourceTracker& resources) {
    const bool resolve = pass.command == "ResolveImage";
    const CapturedRegion source =
        info["srcImage"]
            ? resources.image_region(info["srcImage"], either_member(region, "srcSubresource", "imageSubresource"))
            : resources.whole_region(info["srcBuffer"]);
    pass.accesses.insert({source, resolve ? State::ResolveSrc : State::CopySrc});
    if (const CallValue image = info["dstImage"]) {
        const CapturedRegion target =
            resources.image_region(image, either_member(region, "dstSubresource", "imageSubresource"));
        // An unknown format may be multi-planar. Planes are copied one at a time, so one copy may not cover the image.
        const bool covers_all = resources[image].unknown_format.empty() &&
                                covers_image(region, mip_extent(resources[image].resource.size, target.box.mips.first));
        pass.accesses.insert({target, resolve ? State::ResolveDst : State::CopyDst, write_access(covers_all)});
    } else {
        pass.accesses.insert({resources.whole_region(info["dstBuffer"]), State::CopyDst,
                              write_access(covers_buffer(info, region, resources))});
    }
}

} // namespace

std::optional<CapturedPass> transfer_pass(const Call& call, const ResourceTracker& resources) {
    const std::string_view name = call.name;
    const CallValue args = call.args;
    CapturedPass pass{.type = PassType::Copy, .command = call.name.substr(3)};
    const auto* copy = std::ranges::find(copies, name, [](const auto& each) { return each.first; });
    if (copy != copies.end()) {
        const CallValue info = args[copy->second] ? args[copy->second] : args;
        for (const CallValue region : info["pRegions"].items()) {
            add_region(pass, info, region, resources);
        }
    } else if (name == "CmdClearColorImage" || name == "CmdClearDepthStencilImage") {
        for (const CallValue range : args["pRanges"].items()) {
            pass.accesses.insert({resources.image_region(args["image"], range), State::CopyDst, Access::Write});
        }
    } else if (name == "CmdFillBuffer" || name == "CmdUpdateBuffer") {
        const bool covers_all = args["dstOffset"].number() == 0 &&
                                either_member(args, "dataSize", "size").number() >= resources[args["dstBuffer"]].length;
        pass.accesses.insert({resources.whole_region(args["dstBuffer"]), State::CopyDst, write_access(covers_all)});
    } else if (name == "CmdCopyQueryPoolResults") {
        pass.accesses.insert({resources.whole_region(args["dstBuffer"]), State::CopyDst, Access::Modify});
    } else {
        return std::nullopt;
    }
    return pass;
}

} // namespace fgsim::gfxr
