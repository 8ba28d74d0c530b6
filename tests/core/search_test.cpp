#include <algorithm>
#include <sstream>

#include <doctest/doctest.h>

#include "helpers/random.hpp"
#include "helpers/workloads.hpp"
#include "helpers/yaml.hpp"

using namespace fgsim;
using namespace fgsim::test;
using namespace std::chrono_literals;

namespace {

Summary summary_of(std::string_view frame, const CompileOptions& options, std::string_view device_name = "generic") {
    const Outcome outcome = check(frame, options, device(device_name));
    REQUIRE_MESSAGE(outcome.run, text_of(outcome.diagnostics));
    return outcome.run->summary;
}

Summary packed(const std::string& rows, Effort effort = Effort::Normal) {
    std::istringstream csv("id,lower,upper,size\n" + rows);
    return summary_of(packing_text(csv), {.order = Order::Declared, .effort = effort});
}

struct Buffer {
    std::uint32_t lower;
    std::uint32_t upper;
    std::uint32_t size;
    std::uint32_t offset = 0;
};

/// Whether the buffers from `next` on fit below `height`, by brute force over all offsets.
bool fits(std::vector<Buffer>& buffers, std::size_t next, std::uint32_t height) {
    if (next == buffers.size()) {
        return true;
    }
    Buffer& buffer = buffers[next];
    for (buffer.offset = 0; buffer.offset + buffer.size <= height; ++buffer.offset) {
        const auto overlaps = [&buffer](const Buffer& other) {
            return buffer.lower < other.upper && other.lower < buffer.upper &&
                   buffer.offset < other.offset + other.size && other.offset < buffer.offset + buffer.size;
        };
        if (std::ranges::none_of(std::span(buffers).first(next), overlaps) && fits(buffers, next + 1, height)) {
            return true;
        }
    }
    return false;
}

constexpr std::string_view two_branches = R"(
resources: {A: {bytes: 8MiB}, B: {bytes: 8MiB}, X: *buffer, Z: *buffer}
passes:
  - {name: MakeA, type: compute, queue: auto, cost: 1ms, writes: [A]}
  - {name: MakeB, type: compute, queue: auto, cost: 1ms, writes: [B]}
  - {name: UseA, type: compute, queue: auto, cost: 1ms, reads: [A], writes: [X]}
  - {name: UseB, type: compute, queue: auto, cost: 1ms, reads: [B], writes: [Z]}
  - {name: Other, type: compute, queue: auto, cost: 2ms, side_effect: true}
  - {name: End, cost: 1ms, reads: [X, Z], side_effect: true})";

} // namespace

TEST_CASE("small packings are optimal, and are proved to be") {
    std::size_t improved = 0;
    for (std::uint64_t seed = 0; seed < 300; ++seed) {
        Random random(seed);
        std::vector<Buffer> buffers;
        std::string rows;
        for (std::uint32_t id = 0; id < 8; ++id) {
            const std::uint32_t lower = random.below(9);
            const Buffer buffer =
                buffers.emplace_back(Buffer{lower, lower + random.between(1, 3), random.between(2, 4)});
            rows += std::to_string(id) + ',' + std::to_string(buffer.lower) + ',' + std::to_string(buffer.upper) + ',' +
                    std::to_string(buffer.size) + '\n';
        }
        INFO(rows);
        const Summary summary = packed(rows);
        CHECK(summary.heap_is_best);
        CHECK((summary.heap_bytes == summary.peak_live_bytes ||
               !fits(buffers, 0, static_cast<std::uint32_t>(summary.heap_bytes - 1))));
        improved += summary.heap_bytes < packed(rows, Effort::Fast).heap_bytes ? 1 : 0;
    }
    CHECK(improved > 10);
}

TEST_CASE("a heap above its lower bound is proved optimal") {
    // In 4 bytes, B and F each fill a half. So C and D share a half, and so do D and E, but all three are live in P2.
    const Summary summary = summary_of(R"(
resources: {A: {bytes: 2, alignment: 1}, B: {bytes: 2, alignment: 1}, C: {bytes: 1, alignment: 1}, D: {bytes: 1, alignment: 1},
            E: {bytes: 1, alignment: 1}, F: {bytes: 2, alignment: 1}, G: {bytes: 2, alignment: 1}}
passes:
  - {name: P0, side_effect: true, writes: [A, B]}
  - {name: P1, side_effect: true, reads: [B], writes: [C, D]}
  - {name: P2, side_effect: true, reads: [C, D], writes: [E]}
  - {name: P3, side_effect: true, reads: [D, E], writes: [F]}
  - {name: P4, side_effect: true, reads: [F], writes: [G]})",
                                       {.order = Order::Declared});
    CHECK(summary.peak_live_bytes == 4);
    CHECK(summary.heap_bytes == 5);
    CHECK(summary.heap_is_best);
}

TEST_CASE("the lower bound counts transients on queues that may overlap") {
    const Summary summary = summary_of(R"(
resources: {A: {bytes: 1MiB}, B: {bytes: 2MiB}, C: {bytes: 4MiB}}
passes:
  - {name: PA, type: compute, queue: compute, writes: [A], side_effect: true}
  - {name: PB, writes: [B], side_effect: true}
  - {name: PC, writes: [C], side_effect: true})",
                                       {});
    CHECK(summary.peak_live_bytes == 5 << 20);
    CHECK(summary.heap_bytes == 5 << 20);
}

TEST_CASE("long frames are packed near their bound, and the level order at most doubles the heap") {
    for (const char* queue : {"graphics", "compute"}) {
        const std::string frame = workload_text({.passes = 1500, .compute_queue = queue});
        const Summary declared = summary_of(frame, {.order = Order::Declared});
        const Summary levels = summary_of(frame, {});
        CHECK(declared.heap_bytes * 100 <= declared.peak_live_bytes * 102);
        CHECK(levels.heap_bytes * 100 <= levels.peak_live_bytes * 102);
        CHECK(levels.heap_bytes <= 2 * declared.heap_bytes);
        CHECK(summary_of(frame, {.order = Order::Memory}).heap_bytes < declared.heap_bytes);
    }
}

TEST_CASE("the order for memory is optimal on small frames, even with async passes") {
    for (std::uint64_t seed = 0; seed < 30; ++seed) {
        const Outcome outcome =
            check(workload_text({.passes = 12, .compute_queue = "compute", .seed = seed}), {.order = Order::Memory});
        REQUIRE(outcome.run);
        CHECK(outcome.run->summary.peak_live_bytes == least_possible_peak(outcome.frame));
    }
}

TEST_CASE("the order for time places auto passes, and gives up overlap to fit a heap limit") {
    CHECK(summary_of(two_branches, {}, "ideal").frame == 7ms);
    const Summary unlimited = summary_of(two_branches, {.order = Order::Time}, "ideal");
    CHECK(unlimited.frame == 4ms);
    CHECK(unlimited.frame_bound == 3500us);

    // One large buffer at a time: the branches take 4 ms one after the other, while Other runs.
    const Summary tight = summary_of(two_branches, {.order = Order::Time, .max_heap = 9 << 20}, "ideal");
    CHECK(tight.heap_bytes <= 9 << 20);
    CHECK(tight.frame == 5ms);
    CHECK(error_codes(check(two_branches, {.order = Order::Time, .max_heap = 8 << 20}).diagnostics) == "budget");
}

TEST_CASE("the order for time beats list scheduling") {
    Duration searched{};
    Duration listed{};
    for (std::uint64_t seed = 0; seed < 4; ++seed) {
        const Outcome outcome = check(
            workload_text({.passes = 40, .compute_percent = 50, .compute_queue = "auto", .costs = true, .seed = seed}),
            {.order = Order::Time}, device("ideal"));
        searched += outcome.run->summary.frame;
        listed += list_scheduled_time(outcome.frame);
    }
    CHECK(searched < listed);
}

TEST_CASE("a barrier is split around other work where that is cheaper on the device") {
    constexpr std::string_view frame = R"(
resources: {X: *buffer, In: {bytes: 4, import: srv_graphics}}
passes:
  - {name: Write, cost: 1ms, writes: [X]}
  - {name: Other, cost: 1ms, reads: [In], side_effect: true}
  - {name: Read, cost: 1ms, reads: [X], side_effect: true})";
    const Outcome split = check(frame, {.order = Order::Declared}, device("vulkan"));
    CHECK(mentions(plan_text(split), "split: begin}\n    - {pass: Other}\n    - {barrier: X, from: storage, to: "
                                     "srv_graphics, split: end}\n    - {pass: Read}"));
    CHECK(split.run->summary.frame == 3ms + 4250ns + 2 * 500ns);
    CHECK(summary_of(frame, {.order = Order::Declared}).frame == 3ms + 2 * 4250ns);

    Device costly = device("vulkan");
    costly.costs.split_barrier = 3us;
    CHECK_FALSE(mentions(plan_text(check(frame, {.order = Order::Declared}, costly)), "split"));
}
