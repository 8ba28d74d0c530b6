#pragma once

#include <array>
#include <string_view>

// The keys of each kind of map. A test compares these with schemas/.
namespace fgsim::keys {

template <class... Key>
constexpr std::array<std::string_view, sizeof...(Key)> table(Key... key) {
    return {key...};
}

inline constexpr auto frame = table("fgsim", "name", "resources", "passes", "cpu", "params", "groups", "extends",
                                    "include", "override", "budgets", "allow", "recording", "engine");
inline constexpr auto budgets = table("heap", "frame_time", "barriers", "waits", "memory");
inline constexpr auto resource =
    table("format", "size", "mips", "layers", "samples", "bytes", "alignment", "import", "export", "history",
          "memoryless", "sharing", "optional", "repeat", "allow", "copies", "swapchain", "simultaneous_access");
inline constexpr auto relative_size = table("of", "scale");
inline constexpr auto pass =
    table("name", "type", "queue", "cost", "reads", "writes", "modifies", "after", "side_effect", "enabled", "cpu",
          "parameters", "scope", "repeat", "insert_before", "insert_after", "target", "allow", "pinned");
inline constexpr auto use = table("resource", "as", "mip", "layer", "aspect", "previous", "load", "store", "fallback",
                                  "offset", "bytes", "stages", "overlap", "assumed", "region", "layout");
inline constexpr auto region = table("offset", "size");
inline constexpr auto relative_format = table("of");
inline constexpr auto frame_cpu =
    table("game_thread", "render_thread", "task_threads", "rhi_thread", "frames_in_flight");
inline constexpr auto pass_cpu = table("draws");
inline constexpr auto constant = table("name", "type", "count", "row_major");
inline constexpr auto resource_parameter = table("name", "type", "resource", "access", "mip", "layer", "aspect",
                                                 "previous", "offset", "bytes", "stages", "overlap");

inline constexpr auto param = table("default", "values");
inline constexpr auto overrides = table("params", "resources", "passes");
inline constexpr auto index_range = table("from", "to", "down_to");
inline constexpr auto group = table("inputs", "outputs", "params", "resources", "passes");
// The items of `passes` that hold passes. The first key says which it is.
inline constexpr auto block =
    table("passes", "name", "enabled", "scope", "repeat", "insert_before", "insert_after", "target");
inline constexpr auto group_use =
    table("use", "with", "name", "enabled", "scope", "repeat", "insert_before", "insert_after", "target");
inline constexpr auto chain =
    table("chain", "input", "output", "name", "enabled", "scope", "repeat", "insert_before", "insert_after", "target");

inline constexpr auto plan = table("fgsim_plan", "device", "frames", "heaps", "resources", "semaphores", "queues");
inline constexpr auto semaphore = table("copies", "per_image");
inline constexpr auto heap = table("bytes");
inline constexpr auto placement = table("heap", "offset", "bytes", "state", "layouts");
inline constexpr auto initial_layout = table("layout", "mip", "layer", "aspect");
// A command's first key says what it is.
inline constexpr auto run_pass = table("pass", "merge");
inline constexpr auto barrier = table("barrier", "from", "to", "mip", "layer", "aspect", "offset", "bytes", "previous",
                                      "split", "release", "acquire");
inline constexpr auto discard = table("discard", "mip", "layer", "aspect", "offset", "bytes", "previous");
inline constexpr auto signal = table("signal", "stage");
inline constexpr auto wait = table("wait", "value", "previous", "frames_ago", "stage");
inline constexpr auto pipeline_barrier = table("pipeline_barrier");
inline constexpr auto set_event = table("set_event", "stage");
inline constexpr auto wait_event = table("wait_event", "barriers");
inline constexpr auto begin_render_pass = table("begin_render_pass");
inline constexpr auto next_subpass = table("next_subpass");
inline constexpr auto submit = table("submit");
inline constexpr auto signal_semaphore = table("signal_semaphore", "stage");
inline constexpr auto wait_semaphore = table("wait_semaphore", "stage", "frames_ago");
inline constexpr auto acquire_image = table("acquire_image", "stage", "semaphore");
inline constexpr auto present = table("present", "semaphore");
inline constexpr auto uav_barrier = table("uav_barrier", "previous");
inline constexpr auto aliasing_barrier = table("aliasing_barrier");
inline constexpr auto enhanced_barrier = table("enhanced_barrier");
// The maps inside commands.
inline constexpr auto aliased_resources = table("before", "after");
inline constexpr auto enhanced_barrier_item =
    table("resource", "sync_before", "access_before", "layout_before", "sync_after", "access_after", "layout_after",
          "discard", "mip", "layer", "aspect", "offset", "bytes", "previous");
inline constexpr auto masked_barrier =
    table("resource", "src_stage", "src_access", "dst_stage", "dst_access", "old_layout", "new_layout", "mip", "layer",
          "aspect", "offset", "bytes", "previous", "split", "release", "acquire");
inline constexpr auto render_pass = table("attachments", "dependencies");
inline constexpr auto attachment =
    table("resource", "mip", "layer", "aspect", "layout", "initial_layout", "final_layout");
inline constexpr auto dependency =
    table("src_subpass", "dst_subpass", "src_stage", "src_access", "dst_stage", "dst_access");

inline constexpr auto device =
    table("fgsim_device", "name", "description", "api", "queues", "costs", "memory", "rules", "tiles", "cpu");
inline constexpr auto queue = table("name", "kind", "contends", "family");
inline constexpr auto costs =
    table("bandwidth", "pass_overhead", "barrier_batch", "barrier", "split_barrier", "fence", "overlap_slowdown");
inline constexpr auto memory =
    table("alignment", "multisample_alignment", "small_texture_alignment", "granularity", "separate_heaps");
inline constexpr auto tiles = table("enabled", "max_attachments");
inline constexpr auto device_cpu = table("record_draw", "translate_draw", "submit");
inline constexpr auto rules =
    table("common_on_copy_queue", "promotion_and_decay", "initialize_aliased_targets", "separate_depth_stencil_access");

} // namespace fgsim::keys
