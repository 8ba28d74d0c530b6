#include <algorithm>
#include <array>
#include <map>

#include <doctest/doctest.h>

#include "helpers/random_frame.hpp"
#include "helpers/yaml.hpp"
#include "io/frame/frame_writer.hpp"
#include "model/states.hpp"
#include "rhi/verify.hpp"

using namespace fgsim;
using namespace fgsim::test;

namespace {

std::size_t longest_chain(const MeasuredPlan& run) {
    IdVector<PassId, std::size_t> lengths(run.dependencies.size());
    for (std::size_t round = 0; round < lengths.size(); ++round) {
        for (const PassId pass : lengths.ids()) {
            lengths[pass] = run.timing.passes[pass] ? 1 : 0;
            for (const Dependency& dependency : run.dependencies[pass]) {
                lengths[pass] = std::max(lengths[pass], lengths[dependency.pass] + 1);
            }
        }
    }
    return std::ranges::max(lengths);
}

/// The RHI's errors and warnings for a compiled plan. In D3D12 that is all of them. Elsewhere it leaves out the
/// warnings that the compiler accepts on purpose:
/// - In Vulkan, it orders the queues around each barrier that it keeps, although one that keeps the layout accesses
///   nothing. A test below limits how often that happens.
/// - With no API, it does not count on the presentation engine to order frames, and it chooses the states around a host
///   pass without a search.
std::string rhi_findings(const Outcome& outcome) {
    const bool has_no_api = outcome.device.api == Api::Generic;
    const bool has_swapchain =
        std::ranges::any_of(outcome.frame.resources, [](const Resource& resource) { return resource.swapchain != 0; });
    const bool has_host = std::ranges::any_of(outcome.analysis->resources, &ResourceFacts::mapped);
    Diagnostics found = verify_plan(outcome.frame, *outcome.analysis, outcome.run->plan, outcome.device,
                                    VerifyLevel::ErrorsAndRedundancy);
    std::erase_if(found, [&](const Diagnostic& each) {
        return (each.code == Code::RedundantWait &&
                (outcome.device.api == Api::Vulkan || (has_no_api && has_swapchain))) ||
               (each.code == Code::RedundantBarrier && has_no_api && (has_swapchain || has_host));
    });
    return text_of(found);
}

void check_properties(const Outcome& outcome) {
    INFO(text_of(outcome.diagnostics));
    REQUIRE(outcome.run);
    INFO(plan_text(outcome));
    const Summary& summary = outcome.run->summary;
    REQUIRE(summary.peak_live_bytes <= summary.heap_bytes);
    REQUIRE(summary.critical_path <= summary.frame);
    REQUIRE(summary.levels == longest_chain(*outcome.run));
    REQUIRE(rhi_findings(outcome) == "");
}

/// Compiles frames with byte ranges, overlap, stores, host passes, copies, swapchains, acceleration structures and, in
/// D3D12, simultaneous-access textures.
void check_every_kind_of_use(const Device& profile, std::uint64_t frames) {
    std::map<std::string_view, std::uint64_t> runs_with{
        {"acquire_image", 0}, {"wait: host", 0}, {"as: accel_", 0}, {", offset: ", 0}};
    if (is_d3d12(profile.api)) {
        runs_with["simultaneous_access"] = 0;
    } else {
        runs_with["to: host_read"] = 0;
    }
    if (!profile.tiles.enabled) {
        runs_with["frames_ago"] = 0;
    }
    if (!is_d3d12(profile.api) && !profile.tiles.enabled) {
        runs_with["release"] = 0;
    }
    for (std::uint64_t seed = 0; seed < frames; ++seed) {
        const std::string frame = frame_to_yaml(random_frame(seed, {.max_passes = seed % 2 == 0 ? 24U : 8U,
                                                                    .max_resources = seed % 2 == 0 ? 10U : 3U,
                                                                    .exclusive_percent = seed % 3 == 0 ? 50U : 0U,
                                                                    .mostly_raster = profile.tiles.enabled,
                                                                    .exact_uses = seed % 5 != 0,
                                                                    .host_and_copies = seed % 5 != 1,
                                                                    .api = profile.api}));
        constexpr std::array orders{Order::Levels, Order::Declared, Order::Memory, Order::Time};
        const CompileOptions options{.order = orders[seed / 2 % orders.size()],
                                     .cull = seed % 11 > 2,
                                     .single_queue = seed % 13 == 0,
                                     .effort = Effort::Fast};
        INFO("seed ", seed, " on ", profile.name, "\n", frame);
        const Outcome outcome = check(frame, options, profile);
        REQUIRE_MESSAGE(outcome.run, text_of(outcome.diagnostics));
        const std::string plan = plan_text(outcome);
        INFO(plan);
        REQUIRE(outcome.run->summary.frame_bound <= outcome.run->summary.frame);
        REQUIRE(rhi_findings(outcome) == "");
        REQUIRE_FALSE((is_d3d12(profile.api) && mentions(plan, "release:")));
        REQUIRE_FALSE((profile.api == Api::D3d12Enhanced && mentions(plan, "discard:")));
        for (auto& [text, count] : runs_with) {
            count += mentions(plan, text) || mentions(frame, text) ? 1 : 0;
        }
    }
    for (const auto& [text, count] : runs_with) {
        CHECK_MESSAGE(count >= frames / 50, std::string(text));
    }
}

} // namespace

TEST_CASE("the RHI accepts the plan of every random frame, and finds nothing redundant in it") {
    std::size_t with_waits = 0;
    std::size_t with_aliasing = 0;
    for (std::uint64_t seed = 0; seed < seeds(1500); ++seed) {
        const std::string frame = frame_to_yaml(random_frame(seed, {.exclusive_percent = seed % 3 == 0 ? 50U : 0U}));
        INFO("seed ", seed, "\n", frame);
        for (const Order order : {Order::Levels, Order::Declared}) {
            const Outcome outcome =
                check(frame,
                      {.order = order, .cull = seed % 5 != 0, .alias = seed % 11 != 0, .single_queue = seed % 13 == 0});
            check_properties(outcome);
            with_waits += outcome.run->summary.waits > 0 ? 1 : 0;
            with_aliasing += outcome.run->summary.heap_bytes < outcome.run->summary.transient_bytes ? 1 : 0;
        }
    }
    // The random frames must exercise fences and aliasing.
    CHECK(with_waits > seeds(1500));
    CHECK(with_aliasing > seeds(1500) / 5);
}

TEST_CASE("the searching orders give valid plans, and are never worse than the simple orders") {
    for (std::uint64_t seed = 0; seed < seeds(1500) / 4; ++seed) {
        const Device profile = device(seed % 2 == 0 ? "generic" : "d3d12-tier1");
        const std::string frame =
            frame_to_yaml(random_frame(seed, {.exclusive_percent = seed % 3 == 0 ? 50U : 0U, .api = profile.api}));
        INFO("seed ", seed, "\n", frame);
        const auto run = [&](Order order, std::optional<Bytes> max_heap = {}) {
            const Outcome outcome = check(
                frame, {.order = order, .effort = seed % 8 < 2 ? Effort::Normal : Effort::Fast, .max_heap = max_heap},
                profile);
            check_properties(outcome);
            REQUIRE(outcome.run->summary.frame_bound <= outcome.run->summary.frame);
            return outcome.run->summary;
        };
        const Summary declared = run(Order::Declared);
        const Summary small = run(Order::Memory);
        REQUIRE(small.heap_bytes <= declared.heap_bytes);
        REQUIRE(run(Order::Time).frame <= std::min(declared.frame, run(Order::Levels).frame));
        REQUIRE(run(Order::Time, small.heap_bytes).heap_bytes <= small.heap_bytes);
    }
}

TEST_CASE("merged plans are valid too, and merging never adds traffic") {
    Device tiled = device();
    tiled.tiles.enabled = true;
    std::size_t merged = 0;
    for (std::uint64_t seed = 0; seed < seeds(1500); ++seed) {
        Frame frame = random_frame(
            seed, {.max_resources = 5, .exclusive_percent = seed % 3 == 0 ? 50U : 0U, .mostly_raster = true});
        const CompileOptions options{.order = seed % 4 == 0 ? Order::Declared : Order::Levels, .cull = seed % 5 != 0};
        INFO("seed ", seed, "\n", frame_to_yaml(frame));
        const Outcome outcome = check(frame_to_yaml(frame), options, seed % 2 == 0 ? tiled : device("mobile"));
        REQUIRE_MESSAGE(outcome.run, text_of(outcome.diagnostics));
        INFO(plan_text(outcome));
        REQUIRE(rhi_findings(outcome) == "");
        const Traffic& traffic = *outcome.run->traffic;
        REQUIRE(traffic.loaded + traffic.stored <= traffic.without_merging);
        merged += mentions(plan_text(outcome), "merge: true") ? 1 : 0;

        // A suggested resource must compile as memoryless. Any other must compile, or fail with memoryless-escape.
        for (const ResourceId id : frame.resources.ids()) {
            Frame changed = frame;
            changed.resources[id].memoryless = frame.resources[id].format.has_value();
            const Outcome again = check(frame_to_yaml(changed), options, outcome.device);
            const bool suggested = std::ranges::count(traffic.could_be_memoryless, id) == 1;
            REQUIRE_MESSAGE(
                (again.run || (!suggested && error_codes(again.diagnostics).starts_with("memoryless-escape"))),
                text_of(again.diagnostics));
        }
    }
    CHECK(merged > seeds(1500) / 4);
}

TEST_CASE("compiler and RHI agree on the rules of every device") {
    Device coarse = device("vulkan");
    coarse.memory.granularity = Bytes{128} << 10U;
    Device wide = device();
    wide.queues[QueueId(2)].kind = QueueKind::Compute;
    Device rules_only = device("d3d12");
    rules_only.api = Api::Generic;
    const std::vector devices{rules_only, device("d3d12-tier1"), device("vulkan"), coarse, wide};
    for (std::uint64_t seed = 0; seed < seeds(1500); ++seed) {
        const Device& profile = devices[seed % devices.size()];
        const std::string frame =
            frame_to_yaml(random_frame(seed, {.exclusive_percent = seed % 3 == 0 ? 50U : 0U, .api = profile.api}));
        INFO("seed ", seed, " on ", profile.name, "\n", frame);
        check_properties(check(frame, {.order = seed % 2 == 0 ? Order::Levels : Order::Declared}, profile));
    }
}

TEST_CASE("plans with every kind of use are legal and have nothing redundant on each built-in profile") {
    for (const std::string_view name : {"vulkan", "mobile", "d3d12", "d3d12-tier1", "d3d12-enhanced"}) {
        SUBCASE(std::string(name).c_str()) {
            check_every_kind_of_use(device(name), seeds(1000));
        }
    }
}

TEST_CASE("they are on other devices too") {
    Device one_family = device("vulkan");
    one_family.name = "vulkan with one family for graphics and compute";
    one_family.queues[QueueId(0)].family = one_family.queues[QueueId(1)].family = 0;
    std::vector devices{device(), device("ideal"), one_family};
    for (const std::string_view name : {"d3d12", "d3d12-enhanced"}) {
        Device& tiled = devices.emplace_back(device(name));
        tiled.name += " with tiles";
        tiled.tiles.enabled = true;
    }
    for (const Device& profile : devices) {
        SUBCASE(profile.name.c_str()) {
            check_every_kind_of_use(profile, seeds(1000) / 4);
        }
    }
}

TEST_CASE("in Vulkan, fewer than one wait in a hundred is redundant") {
    const Device profile = device("vulkan");
    std::size_t waits = 0;
    std::size_t redundant = 0;
    for (std::uint64_t seed = 0; seed < 600; ++seed) {
        const Outcome outcome = check(frame_to_yaml(random_frame(seed, {})), {}, profile);
        REQUIRE_MESSAGE(outcome.run, text_of(outcome.diagnostics));
        const Diagnostics found =
            verify_plan(outcome.frame, *outcome.analysis, outcome.run->plan, profile, VerifyLevel::ErrorsAndRedundancy);
        waits += outcome.run->summary.waits;
        redundant += static_cast<std::size_t>(std::ranges::count(found, Code::RedundantWait, &Diagnostic::code));
    }
    MESSAGE(redundant, " of ", waits, " waits");
    CHECK(100 * redundant < waits);
}
