#include <algorithm>
#include <cstdlib>
#include <functional>
#include <map>

#include <doctest/doctest.h>
#include <fmt/format.h>

#include "helpers/mutate.hpp"
#include "helpers/random_frame.hpp"
#include "helpers/yaml.hpp"
#include "io/frame/frame_writer.hpp"
#include "io/plan/plan_writer.hpp"
#include "reference/reference.hpp"
#include "rhi/verify.hpp"

using namespace fgsim;
using namespace fgsim::test;
using reference::BrokenRules;

namespace {

/// A small frame, and the compiler's plan for it.
struct CompiledFrame {
    Outcome outcome;

    BrokenRules broken_rules(const Plan& plan) const {
        return reference::broken_rules(outcome.frame, plan, outcome.device);
    }
    bool is_valid(const Plan& plan) const {
        return reference::broken_rules(outcome.frame, plan, outcome.device, reference::CulledOrder::Kept).empty();
    }
    Diagnostics verify(const Plan& plan, VerifyLevel level = VerifyLevel::ErrorsOnly) const {
        return verify_plan(outcome.frame, *outcome.analysis, plan, outcome.device, level);
    }

    /// Returns another valid plan, with commands that the compiler does not emit.
    Plan varied(Random& random) const {
        Plan plan = outcome.run->plan;
        for (std::uint32_t tries = random.below(16); tries > 0; --tries) {
            Mutant next = vary(plan, outcome.frame, outcome.device, random);
            if (is_valid(next.plan)) {
                plan = std::move(next.plan);
            }
        }
        return plan;
    }
};

/// Random frames seldom have adjacent passes that can share a render pass and its attachments.
constexpr const char* mergeable_frame = R"(
resources: {Depth: *depth, Albedo: *color, Glow: *color, Counts: *buffer, Out: *out}
passes:
  - {name: Prepass, writes: [Depth]}
  - {name: Base, modifies: [Depth], writes: [Albedo, Counts]}
  - {name: Decals, reads: [{resource: Depth, as: depth_read}], modifies: [Albedo, Counts]}
  - {name: Emit, reads: [{resource: Depth, as: depth_read, store: dont_care}], modifies: [Albedo], writes: [Glow]}
  - {name: Light, reads: [{resource: Albedo, as: input_attachment}], modifies: [Glow]}
  - {name: Sky, modifies: [Glow], writes: [Depth]}
  - {name: Tonemap, reads: [Glow], writes: [Out]}
  - {name: UI, modifies: [Out]})";

constexpr std::uint64_t usual_seeds = 800;

/// FGSIM_SEEDS asks for a longer or a shorter run.
std::uint64_t seeds() {
    const char* given = std::getenv("FGSIM_SEEDS");
    return given != nullptr ? std::stoull(given) : usual_seeds;
}

void for_each_compiled_frame(const std::function<void(const CompiledFrame&, Random&)>& body) {
    const Device generic = device();
    for (std::uint64_t seed = 0; seed < seeds(); ++seed) {
        const FrameShape shape{.max_passes = 8, .max_resources = 4, .exclusive_percent = seed % 3 == 0 ? 60U : 0U};
        const std::string frame = seed % 16 == 15 ? mergeable_frame : frame_to_yaml(random_frame(seed, shape));
        Random random(seed);
        for (const Order order : {Order::Levels, Order::Declared}) {
            const CompiledFrame compiled{check(frame, {.order = order, .cull = seed % 5 != 0}, generic)};
            INFO("seed ", seed);
            REQUIRE_MESSAGE(compiled.outcome.run, frame, text_of(compiled.outcome.diagnostics));
            if (compiled.outcome.run->summary.barriers > 0) {
                body(compiled, random);
            }
        }
    }
}

std::string names(const BrokenRules& broken) {
    std::string text;
    for (const Code code : broken) {
        text += fmt::format(" {}", name(code));
    }
    return text;
}

/// Fails the test with the shortest example of each kind of disagreement.
class Disagreements {
public:
    void add(const std::string& kind, const CompiledFrame& compiled, const Plan& plan, const std::string& detail) {
        const Outcome& outcome = compiled.outcome;
        const std::string text =
            frame_to_yaml(outcome.frame) + plan_to_yaml(plan, outcome.frame, outcome.device) + detail;
        auto& [count, example] = kinds_[kind];
        if (count++ == 0 || text.size() < example.size()) {
            example = text;
        }
    }

    void require_none() const {
        for (const auto& [kind, found] : kinds_) {
            FAIL_CHECK(fmt::format("{}, {} times\n{}", kind, found.first, found.second));
        }
    }

private:
    std::map<std::string, std::pair<std::size_t, std::string>> kinds_;
};

struct Tally {
    std::size_t valid = 0;
    std::size_t invalid = 0;
    std::size_t findings = 0;
    std::size_t max_findings = 0;
    std::size_t with_one_finding = 0;

    void add(std::size_t count) {
        ++(count == 0 ? valid : invalid);
        findings += count;
        max_findings = std::max(max_findings, count);
        with_one_finding += count == 1 ? 1 : 0;
    }
    std::string text() const {
        return fmt::format(
            "{} valid, {} invalid, {} with one finding, mean {:.2f}, most {}", valid, invalid, with_one_finding,
            static_cast<double>(findings) / static_cast<double>(std::max<std::size_t>(invalid, 1)), max_findings);
    }
};

/// Whether the reference can be expected to report this code too. It does not simulate a plan that deadlocks, and after
/// a race or an overlap the state and contents depend on the order that each verifier happens to choose.
bool is_comparable(Code code, const BrokenRules& expected) {
    using enum Code;
    const bool depends_on_run =
        BrokenRules{StateMismatch, WrongContents, FinalState, BadSplit, Ownership}.contains(code);
    return !expected.contains(Deadlock) &&
           !(depends_on_run && (expected.contains(Race) || expected.contains(AliasOverlap)));
}

void compare(const CompiledFrame& compiled, const Mutant& mutant, const Diagnostics& found,
             Disagreements& disagreements) {
    const BrokenRules expected = compiled.broken_rules(mutant.plan);
    const auto disagree = [&](const std::string& kind) {
        disagreements.add(kind, compiled, mutant.plan,
                          mutant.kind + "; reference:" + names(expected) + "\n" + text_of(found));
    };
    if (found.empty() && !expected.empty()) {
        disagree("missed" + names(expected));
    }
    for (const Diagnostic& finding : found) {
        if (!expected.contains(finding.code) && is_comparable(finding.code, expected)) {
            disagree((expected.empty() ? "false alarm" : "other code") + names({finding.code}));
        }
    }
}

/// Returns the lines of the waits and the unpaired barriers that can each be removed while the plan stays valid.
std::set<std::uint32_t> removable_lines(const CompiledFrame& compiled, const Plan& plan) {
    std::set<std::uint32_t> lines;
    for (const QueueId queue : plan.queues.ids()) {
        for (std::size_t index = 0; index < plan.queues[queue].size(); ++index) {
            const Command& command = plan.queues[queue][index];
            const auto* barrier = std::get_if<Barrier>(&command.action);
            const bool plain = barrier != nullptr && barrier->split == Split::Whole && !barrier->release.valid() &&
                               !barrier->acquire.valid();
            if (plain || std::holds_alternative<Wait>(command.action)) {
                Plan without = plan;
                without.queues[queue].erase(without.queues[queue].begin() + static_cast<std::ptrdiff_t>(index));
                if (compiled.is_valid(without)) {
                    lines.insert(command.location.line);
                }
            }
        }
    }
    return lines;
}

} // namespace

TEST_CASE("the RHI and the reference agree on every mutant") {
    Disagreements disagreements;
    Tally all;
    std::map<std::string, Tally> by_kind;
    BrokenRules seen;
    for_each_compiled_frame([&](const CompiledFrame& compiled, Random& random) {
        const Plan valid = compiled.varied(random);
        compare(compiled, {"none", valid}, compiled.verify(valid), disagreements);
        for (int count = 0; count < 18; ++count) {
            Mutant mutant =
                (count < 15 ? mutate : vary)(valid, compiled.outcome.frame, compiled.outcome.device, random);
            number_lines(mutant.plan);
            const Diagnostics found = compiled.verify(mutant.plan);
            compare(compiled, mutant, found, disagreements);
            all.add(found.size());
            by_kind[mutant.kind].add(found.size());
            for (const Diagnostic& finding : found) {
                seen.insert(finding.code);
            }
        }
    });
    disagreements.require_none();

    std::string table = "all: " + all.text();
    for (const auto& [kind, tally] : by_kind) {
        table += fmt::format("\n{}: {}", kind, tally.text());
    }
    MESSAGE(table);
    if (seeds() < usual_seeds) {
        return; // Too few mutants to be sure of meeting every kind.
    }
    CHECK(all.valid + all.invalid >= 20'000);
    CHECK(all.valid >= 4'000);
    CHECK(all.invalid >= 10'000);
    CHECK(all.with_one_finding >= all.invalid * 4 / 5);
    using enum Code;
    for (const Code code : {StateMismatch, Race, Hazard, AliasOverlap, WrongContents, FinalState, IllegalQueue,
                            MissingPass, DuplicatePass, Order, Deadlock, BadPlacement, BadSplit, BadMerge, Ownership}) {
        CHECK_MESSAGE(seen.contains(code), name(code));
    }
}

TEST_CASE("the RHI warns of redundancy where a barrier or a wait can be removed, and only there") {
    Disagreements disagreements;
    std::size_t warnings = 0;
    for_each_compiled_frame([&](const CompiledFrame& compiled, Random& random) {
        Plan plan = compiled.varied(random);
        number_lines(plan);
        const std::set<std::uint32_t> removable = removable_lines(compiled, plan);
        const Diagnostics found = compiled.verify(plan, VerifyLevel::ErrorsAndRedundancy);
        if (found.empty() && !removable.empty()) {
            disagreements.add("no warning", compiled, plan, fmt::format("command {}", *removable.begin()));
        }
        for (const Diagnostic& warning : found) {
            ++warnings;
            if (!removable.contains(warning.location.line)) {
                disagreements.add("needed, yet" + names({warning.code}), compiled, plan,
                                  fmt::format("command {}: {}", warning.location.line, text_of({warning})));
            }
        }
    });
    disagreements.require_none();
    MESSAGE(warnings, " warnings");
    CHECK(warnings >= std::min(seeds(), usual_seeds) / 2);
}

TEST_CASE("the compiler's plans are valid, and need every barrier and wait") {
    Disagreements disagreements;
    for_each_compiled_frame([&](const CompiledFrame& compiled, Random& /*random*/) {
        Plan plan = compiled.outcome.run->plan;
        number_lines(plan);
        if (const BrokenRules broken = compiled.broken_rules(plan); !broken.empty()) {
            disagreements.add("invalid:" + names(broken), compiled, plan, "");
        }
        for (const std::uint32_t line : removable_lines(compiled, plan)) {
            disagreements.add("redundant", compiled, plan, fmt::format("command {}", line));
        }
    });
    disagreements.require_none();
}
