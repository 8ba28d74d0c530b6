#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include <fgsim/diagnostic.hpp>
#include <fgsim/format.hpp>
#include <fgsim/ids.hpp>
#include <fgsim/state.hpp>
#include <fgsim/sync.hpp>

// The members mirror the keys of the frame file; docs/frame-format.md gives their meanings and defaults.
namespace fgsim {

struct Extent {
    std::uint32_t width = 1;
    std::uint32_t height = 1;
    std::uint32_t depth = 1;
    bool operator==(const Extent&) const = default;
};

/// Both ends are included.
struct IndexRange {
    std::uint32_t first = 0;
    std::uint32_t last = 0;
    auto operator<=>(const IndexRange&) const = default;
};

enum class Aspect : std::uint8_t { Color, Depth, Stencil };

/// Part of a resource. What is left out means all, except that an attachment's mip defaults to 0.
struct Subresources {
    std::optional<IndexRange> mips;
    std::optional<IndexRange> layers;
    std::optional<Aspect> aspect;
    /// A byte range of a buffer. With `bytes` of 0 it reaches to the end of the buffer.
    Bytes offset = 0;
    Bytes bytes = 0;
    bool operator==(const Subresources&) const = default;
};

enum class Sharing : std::uint8_t { Concurrent, Exclusive };

/// A texture if it has a format, else a buffer.
struct Resource {
    std::string name;
    std::optional<Format> format;
    Extent size;
    std::uint32_t mips = 1;
    std::uint32_t layers = 1;
    std::uint32_t samples = 1;
    std::optional<Bytes> bytes;
    std::optional<Bytes> alignment;
    std::optional<StateSet> import_state;
    std::optional<StateSet> export_state;
    bool history = false;
    bool memoryless = false;
    Sharing sharing = Sharing::Concurrent;
    Location location;
    /// There is no warning if no pass uses it.
    bool optional = false;
    /// Warnings about it that are not reported.
    std::vector<Code> allow;
    /// For an imported or exported resource: frame f uses copy f mod `copies`.
    std::uint32_t copies = 1;
    /// For an exported texture that belongs to a swapchain: the number of its images. Otherwise 0.
    std::uint32_t swapchain = 0;
    /// For a texture: D3D12_RESOURCE_FLAG_ALLOW_SIMULTANEOUS_ACCESS.
    bool simultaneous_access = false;
};

/// The list that a use is in: `reads`, `writes` or `modifies`.
enum class Access : std::uint8_t { Read, Write, Modify };
enum class LoadOp : std::uint8_t { DontCare, Clear, Load };
enum class StoreOp : std::uint8_t { DontCare, Store };

/// A box of texels within one mip.
struct Region {
    std::uint32_t x = 0;
    std::uint32_t y = 0;
    std::uint32_t z = 0;
    Extent size;
    bool operator==(const Region&) const = default;
};

struct Use {
    ResourceId resource;
    Access access = Access::Read;
    std::optional<State> state;
    Subresources range;
    bool previous = false;
    std::optional<LoadOp> load;
    std::optional<StoreOp> store;
    Location location;
    /// The pipeline stages of the access. Left empty, they are all that its state implies in its type of pass.
    StageMask stages;
    /// Two uses as `storage` on one queue that both say this need no barrier between them.
    bool overlap = false;
    /// The access may not happen. It counts in the data flow, and the RHI raises no error from it.
    bool assumed = false;
    /// The texels that it touches, if not all. Under Vulkan's rules, uses whose regions are apart do not conflict.
    std::optional<Region> region;
    /// In a recording: the layout that the descriptor or the command names, which the texture must then be in.
    std::optional<ImageLayout> layout;
};

struct After {
    PassId pass;
    Location location;
};

enum class Scalar : std::uint8_t { Float, Int, Uint, Bool, Half };

/// A shader parameter that is stored in the pass's constant buffer. Resource parameters are among the pass's `uses`.
struct Constant {
    std::string name;
    Scalar scalar = Scalar::Float;
    /// A vector's length, or a matrix's rows: 1 to 4.
    std::uint32_t rows = 1;
    /// For a matrix: 1 to 4.
    std::optional<std::uint32_t> columns;
    bool row_major = false;
    /// For an array.
    std::optional<std::uint32_t> count;
    Location location;
};

struct Draws {
    std::uint32_t count = 0;
};

/// The time to record a pass's command list, or its number of draws, each of which costs what the device says.
using PassCpu = std::variant<Duration, Draws>;

struct FrameCpu {
    Duration game_thread{};
    Duration render_thread{};
    std::uint32_t task_threads = 4;
    bool rhi_thread = true;
    std::uint32_t frames_in_flight = 2;
    Location location;
};

enum class PassType : std::uint8_t { Raster, Compute, Copy, Host, RayTracing, AccelBuild };

struct Pass {
    std::string name;
    PassType type = PassType::Raster;
    /// "graphics", "compute", "copy", "auto", or the name of one of the device's queues.
    std::string queue = "graphics";
    std::optional<Duration> cost;
    std::vector<Use> uses;
    std::vector<After> after;
    bool side_effect = false;
    bool enabled = true;
    Location location;
    Location queue_location;
    std::optional<PassCpu> cpu;
    std::vector<Constant> constants;
    /// The part of the renderer that it belongs to, as a path: "Post/Bloom". Only reports use it.
    std::string scope;
    /// Warnings about it that are not reported.
    std::vector<Code> allow;
    /// Its effects are not all declared, so it runs after every pass above it and before every pass below it.
    bool pinned = false;
};

template <class Value>
struct Ceiling {
    Value most{};
    Location location;
};

/// A plan that exceeds a budget is an error.
struct Budgets {
    std::optional<Ceiling<Bytes>> heap;
    std::optional<Ceiling<Duration>> frame_time;
    std::optional<Ceiling<std::uint64_t>> barriers;
    std::optional<Ceiling<std::uint64_t>> waits;
    /// The limit on transient and persistent memory together.
    std::optional<Ceiling<Bytes>> memory;
};

/// What each pass reads and writes. The order of `passes` defines the data flow.
struct Frame {
    std::string name;
    IdVector<ResourceId, Resource> resources;
    IdVector<PassId, Pass> passes;
    Location location;
    std::optional<FrameCpu> cpu;
    Budgets budgets;
    /// Warnings that are not reported.
    std::vector<Code> allow;
    /// The passes are what a program ran, and not a graph to compile. It can only be verified against a plan.
    bool recording = false;
    /// The engine or program that runs the passes in the order listed, if the frame was imported or captured.
    std::string engine;
};

} // namespace fgsim
