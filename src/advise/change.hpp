#pragma once

#include <functional>
#include <span>
#include <variant>

#include "advise/advice.hpp"

namespace fgsim::advising {

enum class Side : std::uint8_t { Above, Below };

/// A frame while it is being changed. Passes and resources keep their ids, so that any changes can be made together.
struct EditedFrame {
    Frame frame;
    /// The order in which the file will list the passes.
    std::vector<PassId> order;
    CompileOptions options;

    EditedFrame(const Frame& original, const CompileOptions& original_options);

    /// Adds a transient with the description of `model`, and a name that no other resource has.
    ResourceId add_transient_like(ResourceId model, const std::string& wanted_name);
    /// Lists a new pass just above or below `neighbor`, with a name that no other pass has.
    void insert_pass(Pass pass, Side side, PassId neighbor);
    /// The frame with its passes in `order`, as it will be read back from a file.
    Frame finished() const;
};

/// The figure that a change is meant to improve.
enum class Aim : std::uint8_t { FrameTime, Memory, Pacing, Correctness };

enum class Setting : std::uint8_t { OrderOption, FramesInFlight, TaskThreads };
/// Something that a change decides: a pass's queue, a resource's description or uses, or a setting. Two changes that
/// decide the same thing cannot be made together.
using Decision = std::variant<PassId, ResourceId, Setting>;

/// A change that is worth trying. Its ids are those of the unchanged frame.
struct Change {
    AdviceKind kind = AdviceKind::Queue;
    /// A change of queue, order or dependencies takes its aim from what it turns out to gain.
    Aim aim = Aim::FrameTime;
    /// What to do, as sentences in the imperative.
    std::string action;
    std::string reason;
    std::vector<std::string> risks;
    std::vector<PassId> passes;
    std::vector<ResourceId> resources;
    std::vector<Decision> decisions;
    std::vector<std::function<void(EditedFrame&)>> edits;
    /// The pairs of passes, earlier and later, that it no longer keeps in that order.
    std::vector<std::pair<PassId, PassId>> unordered;
    /// A pass would read another version of a resource, so the change is never combined with others.
    bool changes_version = false;
    /// It gains only with `--order time`, which is then added at `Effort::Fast`, the effort that found the gain.
    bool needs_time_order = false;
    /// If this is false, it appears only within the combination.
    bool listed = true;
    /// The share of its gain that counts for its rank, in percent.
    int weight = 100;
};

bool conflict(const Change& left, const Change& right);
/// Adds `more` to `change`, which keeps its kind.
void merge(Change& change, const Change& more);

/// A measure of how much the user must edit: 4 for each step, and 1 for each pass, resource or setting.
int work_of(const Change& change);

/// What a change asks the user to give up, from least to most.
enum class Tier : std::uint8_t { Correctness, SameImage, LowerQuality, FasterShader };
Tier tier_of(const Change& change);

} // namespace fgsim::advising
