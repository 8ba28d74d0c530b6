#pragma once

#include <map>

#include <fgsim/device.hpp>

#include "trace/records.hpp"

// What a program ran, in fgsim's terms: its resources, its passes with their uses, and its synchronization. Every
// ResourceId, PassId and QueueId here, those within a `Use` or a `Command` too, indexes the `Execution`.
namespace fgsim::tracker {

using MemoryId = Id<struct MemoryTag>;
using SwapchainId = Id<struct SwapchainTag>;
/// Frames count from 1. A present is the last event of its frame.
using FrameNumber = std::uint32_t;

struct Allocation {
    Bytes bytes = 0;
    bool host_visible = false;
    bool external = false;
};

/// A buffer, an image, or one plane of a multi-planar image. A handle that is used again gets a new one.
struct TrackedResource {
    /// Its format, size, mips, layers, samples, sharing and, for a buffer, bytes. It has no name.
    Resource description;
    /// The debug name of the resource, or else of one of its views.
    std::string label;
    /// VkBufferUsageFlags2 or VkImageUsageFlags.
    std::uint64_t usage = 0;
    ImageLayout initial_layout{};
    /// Invalid for a swapchain image, a sparse resource, and where the trace does not say.
    MemoryId memory;
    Bytes memory_offset = 0;
    Bytes memory_bytes = 0;
    /// The CPU or another device may write it without any command.
    bool written_from_outside = false;
    /// A linear image, or one with VK_IMAGE_CREATE_ALIAS_BIT. It may see what is written through another resource.
    bool consistent_alias = false;
    SwapchainId swapchain;
    /// For a plane: the image's first plane. The planes of an image that is not disjoint have the same memory range.
    ResourceId first_plane;
    FrameNumber created = 1;
    std::optional<FrameNumber> destroyed;
};

enum class PassKind : std::uint8_t { Draw, Dispatch, TraceRays, AccelBuild, Transfer };

struct TrackedUse {
    /// Its state and, where the state allows a choice, its stages are always given.
    Use use;
    /// Every byte or texel of its range is accessed. Otherwise some part of the range is: a shader or an index buffer
    /// decides which. This is independent of `use.assumed`, which says that there may be no access at all.
    bool whole_range = true;
    /// The layout that the command or the descriptor names.
    std::optional<ImageLayout> layout;
    /// A depth or stencil aspect that is only loaded and stored, while the pass works on the other one. It can have a
    /// hazard, but no data flows through it.
    bool untouched = false;
    /// A shader adds an offset that the trace does not hold to its indices or coordinates. So another shader that uses
    /// the same range may well use another part of it.
    bool displaced = false;
};

/// One run of one dispatch or transfer command, or of a subpass. A subpass is several merged passes if it has barriers
/// within it, or draws that conflict.
struct TrackedPass {
    PassKind kind{};
    PassType type{};
    trace::cmd::TransferKind transfer{};
    QueueId queue;
    FrameNumber frame = 1;
    /// It goes on with the render pass of the pass before it.
    bool merged = false;
    /// The debug labels that are open, outermost first.
    std::vector<std::string> labels;
    /// The debug name of its first pipeline.
    std::string pipeline_label;
    /// A hash of the code of its first pipeline. It is the same in every run.
    std::uint64_t shader_hash = 0;
    std::uint32_t draws = 0;
    std::vector<TrackedUse> uses;
    std::optional<Duration> time;
    /// The command that it begins with, such as "vkCmdDispatch", and why any of its uses is assumed.
    std::string_view command;
    std::vector<std::string> assumptions;
};

using ProgramSemaphoreId = Id<struct ProgramSemaphoreTag>;

struct TrackedSemaphore {
    std::string label;
    bool timeline = false;
    std::uint64_t initial_value = 0;
    /// Something outside the trace may signal it or wait for it.
    bool shared = false;
};

struct SemaphoreOperation {
    ProgramSemaphoreId semaphore;
    std::uint64_t value = 0;
    StageMask stages = all_commands;
};

/// One batch of a submit. The last batch has the fence.
struct Submission {
    QueueId queue;
    std::vector<SemaphoreOperation> waits;
    /// RunPass, PipelineBarrier, SetEvent, BeginRenderPass and NextSubpass, with secondary command buffers in line.
    std::vector<Command> commands;
    std::vector<SemaphoreOperation> signals;
    trace::FenceHandle fence{};
    /// It waits for an event that the CPU may set, so the CPU may still write what it reads.
    bool may_wait_for_host = false;
};

struct Acquire {
    ResourceId image;
    ProgramSemaphoreId semaphore;
    trace::FenceHandle fence{};
};

struct Present {
    QueueId queue;
    std::vector<ResourceId> images;
    std::vector<ProgramSemaphoreId> waits;
};

struct HostWait {
    std::vector<trace::FenceHandle> fences;
    std::vector<SemaphoreOperation> semaphores;
    /// The name that `SetEvent` commands have for an event that the CPU saw set.
    std::string event;
    std::vector<QueueId> idle_queues;
};

struct HostSignal {
    SemaphoreOperation signal;
};

/// See `trace::MappedBytesChanged`.
struct MappedChange {
    MemoryId memory;
    Bytes offset = 0;
    Bytes bytes = 0;
};

using Event = std::variant<Submission, Acquire, Present, HostWait, HostSignal, MappedChange, trace::FenceReset>;

struct TrackedFrame {
    /// In the order of the program's calls.
    std::vector<Event> events;
    IdRange<PassId> passes;
    bool presented = false;
    /// From its first timestamp to its last, less the time in which no command buffer ran.
    std::optional<Duration> gpu_time;
    /// How often each command or call that is not followed ran.
    std::map<std::string, std::uint64_t> not_followed;
    /// For a command whose accesses are unknown: the pass that it is part of, or else the next one, and what it is.
    std::map<PassId, std::string> unknown_accesses;
};

struct Execution {
    std::string device_name;
    std::string application_name;
    bool separate_depth_stencil_access = false;
    /// The queues that the program obtained, with unique names and their families.
    IdVector<QueueId, Queue> queues;
    IdVector<MemoryId, Allocation> allocations;
    IdVector<ResourceId, TrackedResource> resources;
    IdVector<SwapchainId, std::vector<ResourceId>> swapchains;
    IdVector<ProgramSemaphoreId, TrackedSemaphore> semaphores;
    IdVector<PassId, TrackedPass> passes;
    /// Frame n is at index n - 1. Only the last may lack a present.
    std::vector<TrackedFrame> frames;
    /// Sentences on what the trace leaves open as a whole.
    std::vector<std::string> assumptions;
};

} // namespace fgsim::tracker
