#pragma once

#include <fgsim/plan.hpp>

#include "analysis/dependencies.hpp"

namespace fgsim {

enum class StoreAction : std::uint8_t {
    Store,
    DontCare,
    /// The attachment was only read, so memory still holds its contents.
    None,
};

/// The bytes that one render pass moves between an attachment in memory and the tile.
struct AttachmentTraffic {
    ResourceId resource;
    Subresources range;
    bool previous = false;
    LoadOp load = LoadOp::DontCare;
    StoreAction store = StoreAction::Store;
    Bytes loaded = 0;
    Bytes stored = 0;
};

/// The merged passes of one render pass, and its loads and stores.
struct RenderPass {
    std::vector<PassId> passes;
    /// This includes the resolve targets.
    std::vector<AttachmentTraffic> attachments;
};

/// The memory traffic that attachments cause on a tile-based GPU.
struct Traffic {
    /// The render passes that have attachments, queue by queue.
    std::vector<RenderPass> render_passes;
    Bytes loaded = 0;
    Bytes stored = 0;
    /// The bytes loaded and stored if every pass were its own render pass, and stored only what is read later.
    Bytes without_merging = 0;
    /// The transients that take heap memory although they never leave the tile.
    std::vector<ResourceId> could_be_memoryless;
};

/// The software RHI must accept the plan, and `running` must be the passes in it.
Traffic measure_traffic(const Frame& frame, const Analysis& analysis, const Plan& plan, const PassSet& running);

} // namespace fgsim
