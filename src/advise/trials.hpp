#pragma once

#include "advise/baseline.hpp"

namespace fgsim::advising {

/// Changes that are made together.
using ChangeSet = std::vector<const Change*>;

/// What a changed frame does.
struct Trial {
    Figures figures;
    /// The heap with no memory shared.
    Bytes transient_bytes = 0;
    /// The queue and the time of each pass of the unchanged frame.
    IdVector<PassId, std::optional<PassTiming>> passes;
    /// The transients of the unchanged frame that are live at the peak.
    std::vector<ResourceId> peak;
    /// The keys of the budgets that it breaks and the unchanged frame keeps.
    std::vector<std::string_view> newly_broken;
};

enum class Accuracy : std::uint8_t {
    /// Searches run at `Effort::Fast`, the heap is its lower bound, and there is no steady state. The figures are
    /// shifted so that the unchanged frame has its exact ones.
    Screening,
    /// The figures are those of `fgsim check`.
    Exact,
};

/// Compiles, verifies and times changed frames.
class Trials {
public:
    explicit Trials(const Baseline& baseline);

    /// Runs each set, on all cores. There is no result if the changed frame has an error or a new warning.
    std::vector<std::optional<Trial>> run(const std::vector<ChangeSet>& sets, Accuracy accuracy);
    std::optional<Trial> run_one(const ChangeSet& set, Accuracy accuracy);
    EditedFrame edited(const ChangeSet& set) const;

    const Trial& before() const { return before_; }
    std::size_t count() const { return count_; }

private:
    std::optional<Trial> measure(const ChangeSet& set, Accuracy accuracy) const;

    const Baseline& baseline_;
    Trial before_;
    /// What screening gives for the unchanged frame, before the shift.
    std::optional<Figures> screened_before_;
    std::size_t count_ = 0;
};

} // namespace fgsim::advising
