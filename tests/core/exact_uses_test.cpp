// Tests the analysis and the compiler on stores, byte ranges, overlap, stages, host passes, copies and swapchains.
#include <doctest/doctest.h>

#include "helpers/yaml.hpp"

using namespace fgsim;
using namespace fgsim::test;

namespace {

/// The command lists of the frame's plan, in declared order.
std::string commands_on(std::string_view profile, std::string_view frame) {
    const std::string text = plan_text(check(frame, {.order = Order::Declared}, device(profile)));
    return '\n' + text.substr(text.find("  ", text.find("queues:")));
}

/// Checks that the frame has exactly one error, with a location, this code and these words.
void check_refused(std::string_view resource, std::string_view pass, std::string_view code, std::string_view words) {
    const std::string frame = "resources: {R: {" + std::string(resource) +
                              "}}\npasses: [{name: P, side_effect: true, " + std::string(pass) + "}]";
    const Diagnostics diagnostics = check(frame).diagnostics;
    INFO(frame, "\n", text_of(diagnostics));
    REQUIRE(error_codes(diagnostics) == code);
    CHECK(diagnostics.front().location.line != 0);
    CHECK(mentions(text_of(diagnostics), words));
}

constexpr std::string_view streamed_uniforms = R"(
resources:
  U: {bytes: 256, import: uniform, copies: 3}
  Out: {format: bgra8_unorm, size: [256, 256], export: present, swapchain: 2}
passes:
  - {name: Update, type: host, writes: [U]}
  - {name: Draw, reads: [{resource: U, as: uniform}], writes: [Out]})";

} // namespace

TEST_CASE("a store of read-only depth waits for the readers before it, and the readers after it wait for the store") {
    const auto frame = [](std::string_view store) {
        return R"(
resources: {D: *depth, Out: *out}
passes:
  - {name: Pre, writes: [D]}
  - {name: Hzb, type: compute, reads: [D], side_effect: true}
  - {name: Fwd, reads: [{resource: D, as: depth_read)" +
               std::string(store) + R"(}], writes: [Out]}
  - {name: Fog, type: compute, reads: [D], side_effect: true})";
    };
    const std::string barrier = "{barrier: D, from: [depth_read, srv_compute], to: [depth_read, srv_compute]}\n";
    for (const std::string_view profile : {"generic", "vulkan"}) {
        const std::string stored = commands_on(profile, frame(", store: store"));
        INFO(stored);
        CHECK(stored.find(barrier, stored.find("Hzb")) < stored.find("Fwd"));
        CHECK(stored.find(barrier, stored.find("Fwd")) < stored.find("Fog"));
        CHECK(!mentions(commands_on(profile, frame("")), barrier));
    }
    CHECK(check(frame(", store: store")).run->summary.levels == 4);
    CHECK(check(frame("")).run->summary.levels == 2);
}

TEST_CASE("a store conflicts with a read before its render pass, even if that render pass reads first") {
    constexpr std::string_view frame = R"(
resources: {D: {format: d32_float, size: [8, 8], import: depth_read, export: depth_write}}
passes:
  - {name: A, reads: [{resource: D, as: depth_read}], side_effect: true}
  - {name: B, reads: [{resource: D, as: depth_read}], side_effect: true}
  - {name: C, reads: [{resource: D, as: depth_read, store: store}], side_effect: true})";
    const auto plan = [](std::string_view between) {
        return "queues: {graphics: [{pass: A}, " + std::string(between) +
               "{pass: B}, {pass: C, merge: true}, {barrier: D, from: depth_read, to: depth_write}]}";
    };
    CHECK(codes(verify(frame, plan(""))) == "hazard");
    CHECK(codes(verify(frame, plan("{barrier: D, from: depth_read, to: depth_read}, "))) == "");
}

TEST_CASE("culling and barriers follow byte ranges") {
    CHECK(commands_on("generic", R"(
resources: {B: {bytes: 1024}}
passes:
  - {name: Low, type: compute, writes: [{resource: B, bytes: 256}]}
  - {name: Middle, type: compute, writes: [{resource: B, offset: 256, bytes: 256}]}
  - {name: High, type: compute, writes: [{resource: B, offset: 512}]}
  - {name: Read, type: compute, reads: [{resource: B, bytes: 512}], side_effect: true})") == R"(
  graphics:
    - {barrier: B, from: undefined, to: storage, offset: 0, bytes: 512}
    - {pass: Low}
    - {pass: Middle}
    - {barrier: B, from: storage, to: srv_compute, offset: 0, bytes: 512}
    - {pass: Read}
)");
    CHECK(mentions(text_of(check(R"(
resources: {B: {bytes: 1024}}
passes:
  - {name: Low, type: compute, writes: [{resource: B, bytes: 256}]}
  - {name: Read, type: compute, reads: [B], side_effect: true})")
                               .diagnostics),
                   "reads 'B' (768 bytes from offset 256), which no earlier pass writes"));
}

TEST_CASE("uses that overlap get no barrier between them, but one before and one after") {
    CHECK(commands_on("generic", R"(
resources: {B: *buffer}
passes:
  - {name: Clear, type: compute, writes: [B]}
  - {name: AddA, type: compute, modifies: [{resource: B, overlap: true}]}
  - {name: AddB, type: compute, modifies: [{resource: B, overlap: true}]}
  - {name: Peek, type: compute, reads: [{resource: B, as: storage, overlap: true}], side_effect: true}
  - {name: Sum, type: compute, reads: [{resource: B, as: storage}], side_effect: true})") == R"(
  graphics:
    - {barrier: B, from: undefined, to: storage}
    - {pass: Clear}
    - {barrier: B, from: storage, to: storage}
    - {pass: AddA}
    - {pass: AddB}
    - {pass: Peek}
    - {barrier: B, from: storage, to: storage}
    - {pass: Sum}
)");
}

TEST_CASE("the host waits only for the frame that last used its copy") {
    for (const std::string_view profile : {"generic", "d3d12", "vulkan", "mobile"}) {
        CHECK(commands_on(profile, streamed_uniforms) == R"(
  graphics:
    - {wait: host, value: 1}
    - {acquire_image: Out}
    - {barrier: Out, from: undefined, to: color_target}
    - {pass: Draw}
    - {barrier: Out, from: color_target, to: present}
    - {present: Out}
    - {signal: 1}
  host:
    - {wait: graphics, value: 1, frames_ago: 3}
    - {pass: Update}
    - {signal: 1}
)");
    }
}

TEST_CASE("a host pass runs on the host with every option") {
    for (const Order order : {Order::Levels, Order::Declared, Order::Memory, Order::Time}) {
        const std::string plan = plan_text(check(streamed_uniforms, {.order = order, .single_queue = true}));
        CHECK(plan.find("  host:\n") < plan.find("{pass: Update}"));
    }
}

TEST_CASE("transients that the host uses take no heap memory, and the host reads after a barrier and a wait") {
    constexpr std::string_view frame = R"(
resources: {Up: *buffer, Back: *buffer}
passes:
  - {name: Fill, type: host, writes: [Up]}
  - {name: Copy, type: copy, reads: [Up], writes: [Back]}
  - {name: Read, type: host, reads: [Back], side_effect: true})";
    CHECK(check(frame).run->summary.heap_bytes == 0);
    CHECK(commands_on("vulkan", frame) == R"(
  graphics:
    - {wait: host, value: 1}
    - {barrier: Back, from: undefined, to: copy_dst}
    - {pass: Copy}
    - {barrier: Back, from: copy_dst, to: host_read}
    - {signal: 1}
  host:
    - {pass: Fill}
    - {signal: 1}
    - {wait: graphics, value: 1}
    - {pass: Read}
)");
}

TEST_CASE("an exclusive resource is transferred only between queue families") {
    constexpr std::string_view frame = R"(
resources: {B: {bytes: 256, sharing: exclusive}}
passes:
  - {name: Write, type: compute, writes: [B]}
  - {name: Read, type: compute, queue: compute, reads: [B], side_effect: true})";
    Device profile = device("vulkan");
    CHECK(mentions(plan_text(check(frame, {}, profile)), "release: compute"));
    profile.queues[QueueId(0)].family = profile.queues[QueueId(1)].family = 0;
    CHECK(!mentions(plan_text(check(frame, {}, profile)), "release"));
}

TEST_CASE("Vulkan gets no event on a copy queue, and no host_read in an event or an ownership transfer") {
    const auto splits = [](std::string_view profile, std::string_view queue, std::string_view last_use) {
        return mentions(commands_on(profile, R"(
resources: {A: *buffer, B: *buffer, C: {bytes: 256, import: copy_dst}}
passes:
  - {name: First, type: copy, queue: )" + std::string(queue) +
                                                 R"(, writes: [A]}
  - {name: Long, type: copy, queue: )" + std::string(queue) +
                                                 R"(, writes: [B], side_effect: true}
  - {name: Last, type: copy, queue: )" + std::string(queue) +
                                                 ", side_effect: true, " + std::string(last_use) + "}"),
                        "split");
    };
    CHECK(splits("d3d12", "copy", "reads: [A]"));
    CHECK(splits("vulkan", "graphics", "reads: [A]"));
    CHECK(!splits("vulkan", "copy", "reads: [A]"));

    const std::string plan = commands_on("vulkan", R"(
resources: {B: {bytes: 256, import: host_read, sharing: exclusive}}
passes:
  - {name: Add, type: compute, modifies: [B]}
  - {name: AddMore, type: compute, queue: compute, modifies: [B]})");
    INFO(plan);
    CHECK(mentions(plan, "{barrier: B, from: storage, to: storage, release: graphics}"));
    CHECK(mentions(plan, "{barrier: B, from: storage, to: host_read}"));
}

TEST_CASE("a use may name a group of stages, and give 'store' and 'stages' to a list of states") {
    CHECK(error_codes(check(R"(
resources: {D: *depth, Out: *out}
passes:
  - {name: Upload, type: copy, writes: [{resource: D, stages: all_transfer}]}
  - name: Draw
    reads: [{resource: D, as: [depth_read, srv_graphics], store: store, stages: fragment_shader}]
    writes: [Out])",
                            {}, device("vulkan"))
                          .diagnostics) == "");
}

TEST_CASE("a wrong use of ranges, stages, overlap or a pass type is refused") {
    constexpr std::string_view buffer = "bytes: 256, import: common";
    constexpr std::string_view texture = "format: rgba8_unorm, size: [8, 8], import: common";
    check_refused(buffer, "reads: [{resource: R, offset: 128, bytes: 129}]", "bad-range", "'R' has 256 bytes");
    check_refused(buffer, "reads: [{resource: R, offset: 256}]", "bad-range", "beyond its end");
    check_refused(texture, "reads: [{resource: R, bytes: 4}]", "bad-range", "only buffers take");
    check_refused(buffer, "reads: [{resource: R, overlap: true}]", "illegal-use", "add 'as: storage'");
    check_refused(buffer, "type: compute, reads: [{resource: R, stages: fragment_shader}]", "illegal-use",
                  "can name compute_shader");
    check_refused(buffer, "reads: [{resource: R, stages: all_transfer}]", "illegal-use", "in all_transfer");
    check_refused(buffer, "reads: [{resource: R, stages: top_of_pipe}]", "illegal-use", "in top_of_pipe");
    check_refused(texture, "writes: [{resource: R, stages: fragment_shader}]", "illegal-use", "stages are fixed");
    check_refused(texture, "type: copy, queue: compute, writes: [{resource: R, stages: blit}]", "illegal-queue",
                  "cannot blit 'R'");
    check_refused(texture, "type: copy, queue: copy, writes: [{resource: R, stages: clear}]", "illegal-queue",
                  "cannot clear 'R'");
    check_refused(buffer, "type: host, reads: [{resource: R, as: uniform}]", "illegal-use", "only as host_read");
    check_refused(buffer, "type: compute, reads: [{resource: R, as: host_read}]", "illegal-use", "'type: host'");
    check_refused(buffer, "type: host, queue: copy, reads: [R]", "illegal-queue", "runs on the CPU");
    check_refused(buffer, "type: copy, queue: host, reads: [R]", "illegal-queue", "cannot run a copy pass");
    check_refused(buffer, "type: ray_tracing, queue: copy, reads: [R]", "illegal-queue", "a ray_tracing pass");
    check_refused(buffer, "type: ray_tracing, writes: [{resource: R, as: accel_write}]", "illegal-use",
                  "can be storage");
    check_refused(texture, "type: accel_build, reads: [R]", "illegal-use", "only buffers");
}

TEST_CASE("a wrong use of copies or swapchain is refused") {
    const std::string texture = "format: rgba8_unorm, size: [8, 8], ";
    check_refused("bytes: 256, copies: 2", "writes: [R]", "bad-value", "neither imported nor exported");
    check_refused("bytes: 256, copies: 2, history: true", "writes: [R]", "bad-value", "already has two copies");
    check_refused("bytes: 256, export: common, swapchain: 2", "writes: [R]", "bad-value", "but is a buffer");
    check_refused(texture + "swapchain: 2", "writes: [R]", "bad-value", "'export: present'");
    check_refused(texture + "export: present, swapchain: 2, copies: 2", "writes: [R]", "bad-value", "remove 'copies'");
    check_refused(texture + "import: common, export: present, swapchain: 2", "writes: [R]", "bad-value",
                  "'import: present'");
    check_refused(texture + "export: present, swapchain: 2", "type: host, writes: [R]", "illegal-use",
                  "cannot be mapped");
}
