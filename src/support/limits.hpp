#pragma once

#include <cstddef>
#include <cstdint>

#include <fgsim/ids.hpp>

// Far above real use, and low enough that no sum of sizes or times overflows.
namespace fgsim::limits {

inline constexpr Bytes file_bytes = Bytes{256} << 20U;
inline constexpr std::size_t nesting = 64;
/// What all of a file's aliases would add to it if they were written out.
inline constexpr std::size_t aliased_values = 5'000'000;
inline constexpr std::size_t included_files = 1000;
/// Of one pass, block or resource, over all its indices.
inline constexpr std::size_t repetitions = 250'000;
/// What repetitions and groups may make of a frame.
inline constexpr std::size_t expanded_values = 20'000'000;
/// Blocks, groups, chains and insertions within each other.
inline constexpr std::size_t expansion_depth = 200;
inline constexpr Bytes interpolated_bytes = Bytes{64} << 10U;
/// Of one frame under --matrix.
inline constexpr std::size_t combinations = 10'000;
inline constexpr std::size_t passes = 500'000;
inline constexpr std::size_t resources = 500'000;
/// Of one list or map. The parser counts them, so the rest of a file with too many passes is never read.
inline constexpr std::size_t items = 500'000;
static_assert(items == passes && items == resources, "only the parser counts them in a plain frame");
inline constexpr std::size_t queues = 16;
inline constexpr std::uint32_t extent = 1U << 20U;
inline constexpr std::uint32_t layers = 1U << 16U;
inline constexpr std::uint32_t samples = 64;
inline constexpr Bytes resource_bytes = Bytes{1} << 40U;
inline constexpr Bytes heap_bytes = Bytes{1} << 62U;
inline constexpr Duration cost = std::chrono::minutes(1);
inline constexpr std::uint32_t task_threads = 256;
inline constexpr std::uint32_t frames_in_flight = 16;
/// All the CPU and GPU costs of a frame that is simulated to its steady state.
inline constexpr Duration pipelined_work = std::chrono::hours(1);
/// Direct3D's: 4,096 registers.
inline constexpr Bytes constant_buffer_bytes = Bytes{64} << 10U;
/// Summed over all uses, or all commands: the distinct parts of a resource that each one touches.
inline constexpr std::size_t subresource_uses = 8'000'000;
/// Reported by one stage, for one code.
inline constexpr std::size_t diagnostics = 100;

} // namespace fgsim::limits
