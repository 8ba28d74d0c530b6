#include "import/gfxreconstruct/transfers.hpp"

#include <algorithm>
#include <array>

namespace fgsim::gfxr {
namespace {

/// Each copy, and the structure that holds the arguments of its second revision.
constexpr std::array<std::pair<std::string_view, std::string_view>, 6> copies{{
    {"CmdCopyBuffer", "pCopyBufferInfo"},
    {"CmdCopyImage", "pCopyImageInfo"},
    {"CmdCopyBufferToImage", "pCopyBufferToImageInfo"},
    {"CmdCopyImageToBuffer", "pCopyImageToBufferInfo"},
    {"CmdBlitImage", "pBlitImageInfo"},
    {"CmdResolveImage", "pResolveImageInfo"},
}};

Access replacing_if(bool whole) {
    return whole ? Access::Write : Access::Modify;
}

Value either(Value region, std::string_view key, std::string_view other) {
    return region[key] ? region[key] : region[other];
}

/// Regions lie within the image, so one of its size is all of it.
bool covers_image(Value region, Extent size) {
    const auto reaches = [&](std::string_view axis, std::string_view length, std::int64_t full) {
        if (const Value corners = region["dstOffsets"]) {
            return std::abs(corners.item(1)[axis].offset() - corners.item(0)[axis].offset()) >= full;
        }
        return either(region, "imageExtent", "extent")[length].count() >= full;
    };
    return reaches("x", "width", size.width) && reaches("y", "height", size.height) &&
           reaches("z", "depth", size.depth);
}

bool covers_buffer(Value info, Value region, const Objects& objects) {
    const Bytes length = objects[info["dstBuffer"]].length;
    if (!info["srcImage"]) {
        return region["size"].number() >= length;
    }
    const Value extent = region["imageExtent"];
    Resource copied{.format = objects[info["srcImage"]].resource.format,
                    .size = {extent["width"].count(), extent["height"].count(), extent["depth"].count()}};
    const SubresourceBox box = objects.part(info["srcImage"], region["imageSubresource"]).box;
    return box_bytes(copied, {.layers = box.layers, .planes = box.planes}) >= length;
}

void add_region(Work& work, Value info, Value region, const Objects& objects) {
    const bool resolve = work.command == "ResolveImage";
    const Region source = info["srcImage"]
                              ? objects.part(info["srcImage"], either(region, "srcSubresource", "imageSubresource"))
                              : objects.whole(info["srcBuffer"]);
    work.touches.insert({source, resolve ? State::ResolveSrc : State::CopySrc});
    if (const Value image = info["dstImage"]) {
        const Region target = objects.part(image, either(region, "dstSubresource", "imageSubresource"));
        // A format that is not known may have planes, which are copied one by one.
        const bool whole = objects[image].unknown_format.empty() &&
                           covers_image(region, mip_extent(objects[image].resource.size, target.box.mips.first));
        work.touches.insert({target, resolve ? State::ResolveDst : State::CopyDst, replacing_if(whole)});
    } else {
        work.touches.insert(
            {objects.whole(info["dstBuffer"]), State::CopyDst, replacing_if(covers_buffer(info, region, objects))});
    }
}

} // namespace

std::optional<Work> transfer(const Call& call, const Objects& objects) {
    const std::string_view name = call.name;
    const Value args = call.args;
    Work work{.type = PassType::Copy, .command = call.name.substr(3)};
    const auto* copy = std::ranges::find(copies, name, [](const auto& each) { return each.first; });
    if (copy != copies.end()) {
        const Value info = args[copy->second] ? args[copy->second] : args;
        for (const Value region : info["pRegions"].items()) {
            add_region(work, info, region, objects);
        }
    } else if (name == "CmdClearColorImage" || name == "CmdClearDepthStencilImage") {
        for (const Value range : args["pRanges"].items()) {
            work.touches.insert({objects.part(args["image"], range), State::CopyDst, Access::Write});
        }
    } else if (name == "CmdFillBuffer" || name == "CmdUpdateBuffer") {
        const bool whole = args["dstOffset"].number() == 0 &&
                           either(args, "dataSize", "size").number() >= objects[args["dstBuffer"]].length;
        work.touches.insert({objects.whole(args["dstBuffer"]), State::CopyDst, replacing_if(whole)});
    } else if (name == "CmdCopyQueryPoolResults") {
        work.touches.insert({objects.whole(args["dstBuffer"]), State::CopyDst, Access::Modify});
    } else {
        return std::nullopt;
    }
    return work;
}

} // namespace fgsim::gfxr
