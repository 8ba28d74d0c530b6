#pragma once

#include <cstddef>
#include <cstdint>

#include <fgsim/ids.hpp>

// Limits on inputs. They are far above real use, and low enough that no sum of sizes or times overflows.
namespace fgsim::limits {

inline constexpr Bytes file_bytes = Bytes{256} << 20U;
inline constexpr std::size_t nesting = 64;
/// The values that a file's YAML aliases would add to it if they were written out.
inline constexpr std::size_t aliased_values = 5'000'000;
inline constexpr std::size_t included_files = 1000;
/// The repetitions of one pass, block or resource, over all of its indices.
inline constexpr std::size_t repetitions = 250'000;
/// The values in a frame once its repetitions and groups are expanded.
inline constexpr std::size_t expanded_values = 20'000'000;
/// How deeply blocks, groups, chains and insertions may be nested.
inline constexpr std::size_t expansion_depth = 200;
inline constexpr Bytes interpolated_bytes = Bytes{64} << 10U;
/// The combinations of one frame under --matrix.
inline constexpr std::size_t combinations = 10'000;
inline constexpr std::size_t passes = 500'000;
inline constexpr std::size_t resources = 500'000;
/// The items of one list or map. The parser counts them, so the rest of a file with too many passes is never read.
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
/// The copies of a resource or a semaphore, and the images of a swapchain.
inline constexpr std::uint32_t copies = 16;
/// A plan's `frames`, and a wait's `frames_ago`.
inline constexpr std::uint32_t frames = 64;
/// The sum of the CPU and GPU costs of a frame that is simulated to its steady state.
inline constexpr Duration pipelined_work = std::chrono::hours(1);
/// Direct3D's limit of 4,096 registers.
inline constexpr Bytes constant_buffer_bytes = Bytes{64} << 10U;
/// The cells that each use touches, summed over all uses. The same limit applies to a plan's commands.
inline constexpr std::size_t subresource_uses = 8'000'000;
/// The diagnostics that one stage reports for one code.
inline constexpr std::size_t diagnostics = 100;

} // namespace fgsim::limits
