#include <doctest/doctest.h>

#include "helpers/yaml.hpp"

using namespace fgsim;
using namespace fgsim::test;

namespace {

std::string errors(std::string_view resources, std::string_view passes) {
    return error_codes(
        check("resources: {" + std::string(resources) + "}\npasses: [" + std::string(passes) + "]").diagnostics);
}

std::string warnings(std::string_view resources, std::string_view passes) {
    return codes(
        check("resources: {" + std::string(resources) + "}\npasses: [" + std::string(passes) + "]").diagnostics);
}

std::string culled(std::string_view frame) {
    const Outcome outcome = check(frame);
    REQUIRE(outcome.run);
    std::string names;
    for (const PassId id : outcome.frame.passes.ids()) {
        names +=
            outcome.analysis->passes[id].liveness.reason == LivenessReason::Culled ? outcome.frame.passes[id].name : "";
    }
    return names;
}

constexpr std::string_view chain = "T: {format: r32_float, size: [64, 64], mips: 4, layers: 2}";
constexpr std::string_view history = "H: {format: r8_unorm, size: [8, 8], history: true}";

} // namespace

TEST_CASE("culling follows single subresources") {
    CHECK(culled(R"(
resources: {T: {format: d24_unorm_s8_uint, size: [256, 256], layers: 2}, Out: *out}
passes:
  - {name: A, writes: [{resource: T, layer: 0, aspect: depth}]}
  - {name: B, writes: [{resource: T, layer: 0, aspect: stencil}]}
  - {name: C, writes: [{resource: T, layer: 1}]}
  - {name: D, reads: [{resource: T, layer: 0, aspect: stencil}], writes: [Out]})") == "AC");
}

TEST_CASE("only the last writer of an output is a root, and `after` keeps nothing alive") {
    CHECK(culled(R"(
resources: {X: *color, Out: *out}
passes:
  - {name: A, writes: [X]}
  - {name: B, writes: [Out]}
  - {name: C, writes: [Out], after: [A]}
  - {name: D, modifies: [Out]})") == "AB");
}

TEST_CASE("a history loop that feeds nothing is culled") {
    CHECK(culled(R"(
resources: {H: {bytes: 4, history: true}, Out: *out}
passes:
  - {name: A, type: compute, reads: [{resource: H, previous: true}], writes: [H]}
  - {name: B, writes: [Out]})") == "A");
}

TEST_CASE("reads need contents") {
    CHECK(errors("X: *color", "{name: A, reads: [X]}") == "undefined-read");
    CHECK(errors("X: *out", "{name: A, modifies: [X]}, {name: B, modifies: [X]}") == "undefined-read");
    CHECK(errors("X: *out", "{name: A, writes: [{resource: X, load: load}]}") == "undefined-read");
    CHECK(errors("X: {bytes: 4, import: uniform}", "{name: A, reads: [X]}") == "");
    CHECK(errors(history, "{name: A, reads: [{resource: H, previous: true}]}") == "undefined-read");
    CHECK(errors(history, "{name: A, reads: [H]}, {name: B, writes: [H]}") == "undefined-read");
    CHECK(errors(history,
                 "{name: A, reads: [{resource: H, previous: true}], writes: [{resource: H, store: dont_care}]}") ==
          "discarded-read");
    CHECK(errors("X: *out", "{name: A, writes: [{resource: X, store: dont_care}]}") == "discarded-read");
    CHECK(errors("D: *depth", "{name: A, writes: [D]}, {name: B, reads: [{resource: D, as: depth_read, store: "
                              "dont_care}]}, {name: C, reads: [D]}") == "discarded-read");
}

TEST_CASE("an empty read names the part, and the likely cause") {
    const auto text = [](std::string_view passes) {
        return text_of(
            check("resources: {" + std::string(chain) + "}\npasses: [" + std::string(passes) + "]").diagnostics);
    };
    CHECK(mentions(text("{name: A, writes: [T]}, {name: B, reads: [T]}"),
                   "pass 'B' reads 'T' (mips 1-3), which no earlier pass writes"));
    CHECK(mentions(text("{name: B, reads: [T]}, {name: A, type: compute, writes: [T]}"),
                   "pass 'A' writes it, but is listed later"));
    CHECK(mentions(text("{name: A, enabled: false, writes: [T]}, {name: B, reads: [T]}"),
                   "pass 'A' would write it, but is disabled"));
}

TEST_CASE("states must fit the list, the resource, the pass and the queue") {
    CHECK(errors("X: *color", "{name: A, writes: [{resource: X, as: srv_graphics}]}") == "illegal-use");
    CHECK(errors("X: *color", "{name: A, writes: [X]}, {name: B, reads: [{resource: X, as: color_target}]}") ==
          "illegal-use");
    CHECK(errors("X: *color", "{name: A, writes: [{resource: X, as: depth_write}]}, {name: B, reads: [X]}") ==
          "illegal-use");
    CHECK(errors("X: *color", "{name: A, type: compute, writes: [{resource: X, as: color_target}]}") == "illegal-use");
    CHECK(errors("X: *color", "{name: A, writes: [{resource: X, as: present}]}") == "illegal-use");
    CHECK(errors("X: *color", "{name: A, type: compute, writes: [{resource: X, load: clear}]}") == "illegal-use");
    CHECK(errors("X: *color", "{name: A, writes: [X]}, {name: B, reads: [{resource: X, previous: true}]}") ==
          "illegal-use");
    CHECK(errors("X: {format: bc7_unorm, size: [8, 8]}", "{name: A, writes: [X]}") == "illegal-use");
    CHECK(errors("X: {bytes: 4, export: present}", "") == "illegal-use");
    CHECK(errors("X: *color", "{name: A, queue: compute, writes: [X]}") == "illegal-queue");
    CHECK(errors("X: *color", "{name: A, queue: compte, writes: [X]}") == "bad-value");
    CHECK(errors("M: {format: r8_unorm, size: [8, 8], samples: 4, import: resolve_src}, X: *color",
                 "{name: A, type: copy, queue: copy, reads: [{resource: M, as: resolve_src}], writes: [{resource: X, "
                 "as: resolve_dst}]}") == "illegal-queue");
}

TEST_CASE("one pass may use different parts in different states, but not the same part") {
    CHECK(
        errors(chain,
               "{name: A, writes: [T]}, {name: B, reads: [{resource: T, mip: 0}], writes: [{resource: T, mip: 1}]}") ==
        "");
    CHECK(errors(chain, "{name: A, writes: [T]}, {name: B, reads: [{resource: T, mip: 0}], writes: [T]}") ==
          "conflicting-use");
    CHECK(errors(chain, "{name: A, writes: [{resource: T, mip: 4}]}") == "bad-range");
    CHECK(errors(chain, "{name: A, writes: [{resource: T, layer: [1, 2]}]}") == "bad-range");
    CHECK(errors(chain, "{name: A, writes: [{resource: T, aspect: stencil}]}") == "bad-range");
}

TEST_CASE("attachments must agree") {
    const std::string multisampled = "M: {format: r8_unorm, size: [256, 256], samples: 4}, X: *color";
    CHECK(errors(multisampled, "{name: A, writes: [M, X]}") == "attachment-mismatch");
    CHECK(errors(multisampled, "{name: A, writes: [M, {resource: X, as: resolve_dst}]}") == "");
    CHECK(errors("D: *depth, E: *depth", "{name: A, writes: [D, E]}") == "attachment-mismatch");
    CHECK(errors("D: {format: d24_unorm_s8_uint, size: [8, 8], import: depth_read}",
                 "{name: A, reads: [{resource: D, as: depth_read, aspect: depth}], modifies: [{resource: D, aspect: "
                 "stencil}]}") == "");
    const std::string nine =
        "A: *color, B: *color, C: *color, D: *color, E: *color, F: *color, G: *color, H: *color, I: *color";
    CHECK(errors(nine, "{name: P, writes: [A, B, C, D, E, F, G, H]}") == "");
    CHECK(errors(nine, "{name: P, writes: [A, B, C, D, E, F, G, H, I]}") == "attachment-mismatch");
}

TEST_CASE("declarations are checked") {
    CHECK(errors("X: {format: r8_unorm, size: [8, 8], mips: 5}", "") == "bad-value");
    CHECK(errors("X: {format: r8_unorm, size: [8, 8], samples: 3}", "") == "bad-value");
    CHECK(errors("X: {bytes: 4, alignment: 48}", "") == "bad-value");
    CHECK(errors("X: {bytes: 4, history: true, import: storage}", "") == "bad-value");
    CHECK(errors("X: {bytes: 4, import: [storage, uniform]}", "") == "bad-value");
    CHECK(errors("X: {format: rgba32_float, size: [1000000, 1000000, 1000000]}", "") == "limit");
}

TEST_CASE("a loop is printed whole, and `after` may point down the file") {
    const Outcome loop = check(R"(
resources: {X: *color, Y: *color}
passes:
  - {name: A, writes: [X], after: [C]}
  - {name: B, reads: [X], writes: [Y]}
  - {name: C, reads: [Y]})");
    CHECK(codes(loop.diagnostics) == "cycle");
    CHECK(mentions(text_of(loop.diagnostics), "'A' -> 'B' -> 'C' -> 'A'"));
    CHECK(errors("", "{name: A, after: [A]}") == "cycle");
    CHECK(errors("", "{name: A, after: [B]}, {name: B}") == "");
}

TEST_CASE("warnings") {
    CHECK(warnings("X: *color, Out: *out", "{name: A, writes: [Out]}") == "unused-resource");
    CHECK(warnings("X: *color, Out: *out", "{name: A, writes: [Out, X]}") == "unread-write");
    CHECK(warnings("Out: *out", "{name: A, writes: [Out]}, {name: B, writes: [Out]}") == "unread-write");
    CHECK(warnings("D: *depth, X: *color, Out: *out", "{name: A, writes: [Out, D]}, {name: Debug, writes: [X]}") == "");
    CHECK(warnings("D: {format: d32_float, size: [8, 8]}, Out: *out", "{name: A, writes: [Out, D]}") ==
          "extent-mismatch");
    CHECK(warnings("X: *color", "{name: A, writes: [X]}") == "nothing-kept");
}

TEST_CASE("sizes count blocks, mips, layers and samples, and are aligned") {
    const Outcome outcome = check(R"(
resources:
  Blocks: {format: bc1_unorm, size: [10, 10], mips: full, layers: 2, alignment: 1}
  Depth: {format: d32_float, size: [1920, 1080]}
  Multi: {format: rgba8_unorm, size: [64, 64], samples: 4}
  Measured: {format: r8_unorm, size: [8, 8], bytes: 70000}
passes: [])");
    const auto bytes = [&](std::string_view name) {
        return outcome.analysis->resources[resource_named(outcome, name)].bytes;
    };
    CHECK(bytes("Blocks") == (9 + 4 + 1 + 1) * 8 * 2);
    CHECK(bytes("Depth") == 8323072);
    CHECK(bytes("Multi") == 4 << 20);
    CHECK(bytes("Measured") == 131072);
}
