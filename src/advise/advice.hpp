#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "pipeline/outcome.hpp"

// What `fgsim advise` finds. docs/advise.md describes the kinds of change and how they are ranked.
namespace fgsim {

enum class AdviceKind : std::uint8_t {
    Queue,
    Order,
    Dependency,
    Lifetime,
    Memoryless,
    FramesInFlight,
    TaskThreads,
    Format,
    Size,
    Cost,
    /// A pass changes a history resource after the pass that writes it. This is pointed out whatever it gains.
    History,
    Combination,
};

/// The kind's name in JSON, such as "frames_in_flight".
std::string_view name(AdviceKind kind);

/// What `check` reports for a frame.
struct Figures {
    Duration frame{};
    Bytes heap = 0;
    /// Transient and persistent memory together.
    Bytes total = 0;
    std::size_t waits = 0;
    /// Present if the frame has CPU costs.
    std::optional<Pacing> pacing;
};

/// One change to a frame. Its text holds users' names as they are, in quotes, and is not escaped for any output.
struct Advice {
    /// Its rank from "1", or "best" for the combination.
    std::string id;
    AdviceKind kind = AdviceKind::Queue;
    /// What to change and why, in whole sentences. The figures after the change are not in it.
    std::string message;
    /// What it risks that the figures do not show, a sentence each.
    std::vector<std::string> risks;
    /// The names of the passes and resources that it is about, as the unchanged frame has them.
    std::vector<std::string> passes;
    std::vector<std::string> resources;
    /// For the combination: one sentence for each of its changes.
    std::vector<std::string> steps;
    /// The changed frame, and the options with which it gives `figures`.
    Frame frame;
    CompileOptions options;
    Figures figures;
};

/// Limits to reach. With none, the advice is for any gain.
struct Goal {
    std::optional<Bytes> heap;
    std::optional<Bytes> memory;
    std::optional<Duration> frame_time;

    bool any() const { return heap || memory || frame_time; }
    bool reached_by(const Figures& figures) const {
        return (!heap || figures.heap <= *heap) && (!memory || figures.total <= *memory) &&
               (!frame_time || figures.frame <= *frame_time);
    }
};

struct AdviceList {
    Figures before;
    Goal goal;
    /// In order of rank. The combination is last. Without a goal it is there if two or more changes gain together; with
    /// a goal it is a smallest set that reaches the goal, or else the nearest, and is missing only if nothing helps.
    /// The list is empty if the frame reaches the goal as it is.
    std::vector<Advice> advice;
    /// The number of changed frames that were compiled and simulated.
    std::size_t trials = 0;
    /// The frame is so large that only the most promising changes were tried.
    bool limited = false;
};

/// Tries changes to the outcome's frame, on all cores. The outcome must have a run of the compiler's own plan.
AdviceList advise(const Outcome& outcome, const Goal& goal = {});

} // namespace fgsim
