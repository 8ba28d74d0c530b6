#include <algorithm>
#include <array>
#include <map>

#include <doctest/doctest.h>

#include "helpers/mutate.hpp"
#include "helpers/random_frame.hpp"
#include "helpers/yaml.hpp"
#include "io/frame/frame_writer.hpp"
#include "io/plan/plan_writer.hpp"
#include "native/image_layouts.hpp"
#include "native/native_plan.hpp"
#include "native/vulkan_plan.hpp"
#include "rhi/verify.hpp"

using namespace fgsim;
using namespace fgsim::test;

namespace {

std::string random_frame_for(std::uint64_t seed, const Device& profile) {
    return frame_to_yaml(random_frame(seed, {.max_passes = seed % 2 == 0 ? 24U : 10U,
                                             .max_resources = seed % 2 == 0 ? 10U : 4U,
                                             .exclusive_percent = seed % 3 == 0 ? 50U : 0U,
                                             .mostly_raster = profile.tiles.enabled,
                                             .exact_uses = seed % 5 < 3,
                                             .host_and_copies = seed % 7 < 3}));
}

Diagnostics findings(const Outcome& outcome, const Plan& plan) {
    return verify_plan(outcome.frame, *outcome.analysis, plan, outcome.device, VerifyLevel::ErrorsAndRedundancy);
}

std::string text_of_plan(const Outcome& outcome, const Plan& plan) {
    return plan_to_yaml(plan, outcome.frame, outcome.device);
}

/// The layouts that the listing prints must be those that the verified plan's own commands start from.
void check_listed_layouts(const Frame& frame, const Plan& plan) {
    const native::ImageLayouts layouts(frame, plan);
    for (const native::CommandPosition at : native::submission_order(frame, plan)) {
        const auto expect = [&](ResourceId id, bool previous, const Subresources& range, ImageLayout layout) {
            const SubresourceBox box = box_of(frame.resources[id], range).value_or(SubresourceBox());
            const ImageLayout listed = layouts.before(at, id, previous, box, State::Undefined);
            // UNDEFINED is what the state given here comes to, if no command has set a layout.
            CHECK_MESSAGE(
                (listed == layout || listed == vulkan::layout::undefined || layout == vulkan::layout::undefined),
                frame.resources[id].name, " at command ", at.index);
        };
        const Command& command = plan.queues[at.queue][at.index];
        if (const auto* begin = command.as<BeginRenderPass>()) {
            for (const AttachmentLayouts& each : begin->attachments) {
                expect(each.resource, false, each.range, each.initial_layout.value_or(vulkan::layout::undefined));
            }
        } else if (const auto* call = command.as<PipelineBarrier>()) {
            for (const MaskedBarrier& each : call->barriers) {
                if (each.resource.valid() && frame.resources[each.resource].format && !each.acquire.valid()) {
                    expect(each.resource, each.previous, each.range, each.old_layout);
                }
            }
        }
    }
}

} // namespace

TEST_CASE("the RHI accepts the native plan of every random frame, and finds no barrier too wide") {
    Device tiled = device("vulkan");
    tiled.name = "vulkan with tiles and large pages";
    tiled.tiles.enabled = true;
    tiled.memory.granularity = Bytes{128} << 10U;
    std::map<std::string_view, std::uint64_t> plans_with{
        {"wait_event", 0}, {"next_subpass", 0}, {"release", 0}, {"host_read", 0}, {"src_subpass: 0", 0}};
    for (const Device& profile : {device("vulkan"), device("mobile"), tiled}) {
        std::uint64_t with_redundancy = 0;
        for (std::uint64_t seed = 0; seed < seeds(1000); ++seed) {
            constexpr std::array orders{Order::Levels, Order::Declared, Order::Memory};
            const std::string frame = random_frame_for(seed, profile);
            const Outcome outcome =
                check(frame, {.order = orders[seed / 2 % 3], .cull = seed % 11 > 3, .effort = Effort::Fast}, profile);
            INFO("seed ", seed, " on ", profile.name, "\n", frame, text_of(outcome.diagnostics));
            REQUIRE(outcome.run);
            const Plan plan = native_plan(outcome.frame, *outcome.analysis, outcome.run->plan, outcome.device);
            const std::string text = text_of_plan(outcome, plan);
            INFO(plan_text(outcome), text);
            Diagnostics found = findings(outcome, plan);
            // The compiler orders the queues around barriers that keep the layout too.
            std::erase_if(found, [](const Diagnostic& each) { return each.code == Code::RedundantWait; });
            // A few barriers remain that another resource's barrier happens to cover.
            {
                with_redundancy += std::erase_if(found, [](const Diagnostic& each) {
                                       return each.code == Code::RedundantBarrier;
                                   }) != 0;
            }
            CHECK(text_of(found) == "");
            CHECK(!mentions(text, "{barrier:"));
            check_listed_layouts(outcome.frame, plan);
            for (auto& [part, count] : plans_with) {
                count += mentions(text, part) ? 1 : 0;
            }

            const Plan literal =
                native::literal_vulkan_plan(outcome.frame, *outcome.analysis, outcome.run->plan, outcome.device);
            INFO(text_of_plan(outcome, literal));
            const Diagnostics of_literal = findings(outcome, literal);
            CHECK_MESSAGE(error_codes(of_literal) == "", text_of(of_literal));
        }

        CHECK_MESSAGE(with_redundancy <= (seeds(1000) + 39) / 40, profile.name);
    }
    for (const auto& [part, count] : plans_with) {
        CHECK_MESSAGE(count >= seeds(1000) / 50, std::string(part));
    }
}

TEST_CASE("with the masks of its states, a changed plan has a hazard if and only if it had one") {
    std::uint64_t wrong = 0;
    for (std::uint64_t seed = 0; seed < seeds(1000) / 2; ++seed) {
        const Device profile = device(seed % 4 < 2 ? "vulkan" : "mobile");
        const std::string frame = random_frame_for(seed, profile);
        const Outcome outcome = check(frame, {}, profile);
        REQUIRE(outcome.run);
        Random random(seed);
        for (int count = 0; count < 4 && outcome.run->summary.passes != 0; ++count) {
            const Mutant mutant = mutate(outcome.run->plan, outcome.frame, outcome.device, random);
            if (!is_well_formed(outcome.frame, *outcome.analysis, mutant.plan, outcome.device)) {
                continue;
            }
            const Plan literal =
                native::literal_vulkan_plan(outcome.frame, *outcome.analysis, mutant.plan, outcome.device);
            const Diagnostics before = findings(outcome, mutant.plan);
            const Diagnostics after = findings(outcome, literal);
            INFO("seed ", seed, ", ", mutant.kind, "\n", frame, text_of_plan(outcome, mutant.plan),
                 text_of_plan(outcome, literal), text_of(before), "--\n", text_of(after));
            const std::string errors = error_codes(before);
            const bool is_unordered =
                mentions(errors, "hazard") || mentions(errors, "race") || mentions(errors, "state-mismatch");
            wrong += is_unordered ? 1 : 0;
            // State barriers let memory change hands between merged passes, and a native plan does not.
            if (is_unordered || (errors.empty() && mutant.kind != "alter merge flag")) {
                CHECK(has_errors(after) == is_unordered);
            }
        }
    }
    CHECK(wrong > seeds(1000) / 4);
}

TEST_CASE("memory that another texture wrote last needs a global barrier, which the native plan has") {
    constexpr std::string_view frame = R"(
resources: {A: *color, B: *color}
passes:
  - {name: First, writes: [A], side_effect: true}
  - {name: Second, type: compute, writes: [B], side_effect: true, after: [First]})";
    const std::string before = R"(
frames: 1
heaps: [{bytes: 64MiB}]
resources: {A: {heap: 0}, B: {heap: 0}}
queues:
  graphics:
    - pipeline_barrier: {resource: A, dst_stage: color_attachment_output, dst_access: color_attachment_write,
                         old_layout: undefined, new_layout: color_attachment_optimal}
    - {pass: First}
)";
    const std::string after = R"(
    - pipeline_barrier: {resource: B, src_stage: all_commands, src_access: memory_write, dst_stage: compute_shader,
                         dst_access: shader_storage_write, old_layout: undefined, new_layout: general}
    - {pass: Second})";
    CHECK(error_codes(verify(frame, before + after, device("vulkan"))) == "alias-overlap");

    const Outcome outcome = check(frame, {}, device("vulkan"));
    const std::string text =
        text_of_plan(outcome, native_plan(outcome.frame, *outcome.analysis, outcome.run->plan, outcome.device));
    CHECK_MESSAGE(mentions(text, "{pipeline_barrier: {src_stage: color_attachment_output, src_access: "
                                 "color_attachment_write, dst_stage: color_attachment_output}}\n"
                                 "    - {pipeline_barrier: {resource: B, src_stage: color_attachment_output,"),
                  text);
}

TEST_CASE("a layout changes between merged passes by a subpass, and not by a barrier") {
    constexpr std::string_view frame = R"(
resources:
  G: {format: rgba8_unorm, size: [512, 512], memoryless: true}
passes:
  - {name: Base, writes: [G]}
  - {name: Light, reads: [{resource: G, as: input_attachment}], side_effect: true})";
    CHECK(error_codes(verify(frame, R"(
queues:
  graphics:
    - {barrier: G, from: undefined, to: color_target}
    - {pass: Base}
    - pipeline_barrier: {resource: G, src_stage: color_attachment_output, src_access: color_attachment_write,
                         dst_stage: fragment_shader, dst_access: input_attachment_read,
                         old_layout: color_attachment_optimal, new_layout: shader_read_only_optimal}
    - {pass: Light, merge: true})",
                             device("mobile"))) == "bad-merge");

    const Outcome outcome = check(frame, {}, device("mobile"));
    const std::string text =
        text_of_plan(outcome, native_plan(outcome.frame, *outcome.analysis, outcome.run->plan, outcome.device));
    CHECK_MESSAGE(mentions(text, "layout: [color_attachment_optimal, shader_read_only_optimal]"), text);
    CHECK_MESSAGE(mentions(text, "{pass: Base}\n    - {next_subpass: true}\n    - {pass: Light, merge: true}"), text);
}
