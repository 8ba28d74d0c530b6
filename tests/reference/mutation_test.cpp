#include <algorithm>
#include <cstdlib>
#include <functional>
#include <map>

#include <doctest/doctest.h>
#include <fmt/format.h>

#include "io/frame/frame_writer.hpp"
#include "io/plan/plan_writer.hpp"
#include "reference/reference.hpp"
#include "rhi/verify.hpp"
#include "support/mutate.hpp"
#include "support/random_frame.hpp"
#include "support/yaml.hpp"

using namespace fgsim;
using namespace fgsim::test;
using reference::Faults;

namespace {

/// A small frame, and the compiler's plan for it.
struct Subject {
    Outcome outcome;

    Faults judge(const Plan& plan) const { return reference::judge(outcome.frame, plan, outcome.device); }
    bool is_right(const Plan& plan) const {
        return reference::judge(outcome.frame, plan, outcome.device, reference::CulledOrder::Kept).empty();
    }
    Diagnostics verify(const Plan& plan, Scrutiny scrutiny = Scrutiny::ErrorsOnly) const {
        return verify_plan(outcome.frame, *outcome.analysis, plan, outcome.device, scrutiny);
    }

    /// Another right plan, with things in it that the compiler does not emit.
    Plan varied(Random& random) const {
        Plan plan = outcome.run->plan;
        for (std::uint32_t tries = random.below(16); tries > 0; --tries) {
            Mutant next = vary(plan, outcome.frame, outcome.device, random);
            if (is_right(next.plan)) {
                plan = std::move(next.plan);
            }
        }
        return plan;
    }
};

/// Random frames seldom have neighbours that can share a render pass and its attachments.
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

void for_each_subject(const std::function<void(const Subject&, Random&)>& body) {
    const Device generic = device();
    for (std::uint64_t seed = 0; seed < seeds(); ++seed) {
        const FrameShape shape{.max_passes = 8, .max_resources = 4, .exclusive_percent = seed % 3 == 0 ? 60U : 0U};
        const std::string frame = seed % 16 == 15 ? mergeable_frame : frame_to_yaml(random_frame(seed, shape));
        Random random(seed);
        for (const Order order : {Order::Levels, Order::Declared}) {
            const Subject subject{check(frame, {.order = order, .cull = seed % 5 != 0}, generic)};
            INFO("seed ", seed);
            REQUIRE_MESSAGE(subject.outcome.run, frame, text_of(subject.outcome.diagnostics));
            if (subject.outcome.run->summary.barriers > 0) {
                body(subject, random);
            }
        }
    }
}

std::string names(const Faults& faults) {
    std::string text;
    for (const Code code : faults) {
        text += fmt::format(" {}", name(code));
    }
    return text;
}

/// Fails the test with the shortest example of each kind of disagreement.
class Disagreements {
public:
    void add(const std::string& kind, const Subject& subject, const Plan& plan, const std::string& detail) {
        const Outcome& outcome = subject.outcome;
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
    std::size_t right = 0;
    std::size_t wrong = 0;
    std::size_t findings = 0;
    std::size_t max_findings = 0;
    std::size_t with_one_finding = 0;

    void add(std::size_t count) {
        ++(count == 0 ? right : wrong);
        findings += count;
        max_findings = std::max(max_findings, count);
        with_one_finding += count == 1 ? 1 : 0;
    }
    std::string text() const {
        return fmt::format(
            "{} right, {} wrong, {} with one finding, mean {:.2f}, most {}", right, wrong, with_one_finding,
            static_cast<double>(findings) / static_cast<double>(std::max<std::size_t>(wrong, 1)), max_findings);
    }
};

/// A plan that never ends has no run. After a race or an overlap, no one state or contents is the one that is met.
bool is_comparable(Code code, const Faults& expected) {
    using enum Code;
    const bool depends_on_run = Faults{StateMismatch, WrongContents, FinalState, BadSplit, Ownership}.contains(code);
    return !expected.contains(Deadlock) &&
           !(depends_on_run && (expected.contains(Race) || expected.contains(AliasOverlap)));
}

void compare(const Subject& subject, const Mutant& mutant, const Diagnostics& found, Disagreements& disagreements) {
    const Faults expected = subject.judge(mutant.plan);
    const auto disagree = [&](const std::string& kind) {
        disagreements.add(kind, subject, mutant.plan,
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

/// The lines of the whole barriers and the waits that a right plan can do without.
std::set<std::uint32_t> removable_lines(const Subject& subject, const Plan& plan) {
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
                if (subject.is_right(without)) {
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
    Faults seen;
    for_each_subject([&](const Subject& subject, Random& random) {
        const Plan right = subject.varied(random);
        compare(subject, {"none", right}, subject.verify(right), disagreements);
        for (int count = 0; count < 18; ++count) {
            Mutant mutant = (count < 15 ? mutate : vary)(right, subject.outcome.frame, subject.outcome.device, random);
            number_lines(mutant.plan);
            const Diagnostics found = subject.verify(mutant.plan);
            compare(subject, mutant, found, disagreements);
            all.add(found.size());
            by_kind[mutant.kind].add(found.size());
            for (const Diagnostic& finding : found) {
                seen.insert(finding.code);
            }
        }
    });
    disagreements.require_none();

    std::string table = "all: " + all.text();
    for (const auto& [kind, severity_counts] : by_kind) {
        table += fmt::format("\n{}: {}", kind, severity_counts.text());
    }
    MESSAGE(table);
    if (seeds() < usual_seeds) {
        return; // Too few mutants to be sure of meeting every kind.
    }
    CHECK(all.right + all.wrong >= 20'000);
    CHECK(all.right >= 4'000);
    CHECK(all.wrong >= 10'000);
    CHECK(all.with_one_finding >= all.wrong * 4 / 5);
    using enum Code;
    for (const Code code : {StateMismatch, Race, Hazard, AliasOverlap, WrongContents, FinalState, IllegalQueue,
                            MissingPass, DuplicatePass, Order, Deadlock, BadPlacement, BadSplit, BadMerge, Ownership}) {
        CHECK_MESSAGE(seen.contains(code), name(code));
    }
}

TEST_CASE("the RHI warns of waste where a barrier or a wait can be removed, and only there") {
    Disagreements disagreements;
    std::size_t warnings = 0;
    for_each_subject([&](const Subject& subject, Random& random) {
        Plan plan = subject.varied(random);
        number_lines(plan);
        const std::set<std::uint32_t> removable = removable_lines(subject, plan);
        const Diagnostics found = subject.verify(plan, Scrutiny::ErrorsAndWaste);
        if (found.empty() && !removable.empty()) {
            disagreements.add("no warning", subject, plan, fmt::format("command {}", *removable.begin()));
        }
        for (const Diagnostic& warning : found) {
            ++warnings;
            if (!removable.contains(warning.location.line)) {
                disagreements.add("needed, yet" + names({warning.code}), subject, plan,
                                  fmt::format("command {}: {}", warning.location.line, text_of({warning})));
            }
        }
    });
    disagreements.require_none();
    MESSAGE(warnings, " warnings");
    CHECK(warnings >= std::min(seeds(), usual_seeds) / 2);
}

TEST_CASE("the compiler's plans are right, and need every barrier and wait") {
    Disagreements disagreements;
    for_each_subject([&](const Subject& subject, Random& /*random*/) {
        Plan plan = subject.outcome.run->plan;
        number_lines(plan);
        if (const Faults faults = subject.judge(plan); !faults.empty()) {
            disagreements.add("wrong:" + names(faults), subject, plan, "");
        }
        for (const std::uint32_t line : removable_lines(subject, plan)) {
            disagreements.add("spare", subject, plan, fmt::format("command {}", line));
        }
    });
    disagreements.require_none();
}
