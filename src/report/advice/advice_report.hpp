#pragma once

#include <string>

#include "report/advice/command_lines.hpp"

// What `advise` prints and writes.
namespace fgsim {

struct AdviceReport {
    /// The unchanged frame. It must have a run.
    const Outcome& outcome;
    FrameArguments arguments;
    AdviceList list;

    /// The figures with the combination, or the frame's own if there is no combination.
    const Figures& best_figures() const {
        const bool has_best = !list.advice.empty() && list.advice.back().kind == AdviceKind::Combination;
        return has_best ? list.advice.back().figures : list.before;
    }
    /// This is also true if there is no goal.
    bool reaches_goal() const { return list.goal.reached_by(best_figures()); }
};

std::string advice_text(const AdviceReport& report);
std::string advice_markdown(const AdviceReport& report);
std::string advice_json(const AdviceReport& report);

/// The changed frame as YAML, under a comment that says what was changed and how to check it once it is saved as
/// `path`.
std::string changed_frame_yaml(const AdviceReport& report, const Advice& advice, const std::string& path);
/// The changed frame as JSON, which has no comments.
std::string changed_frame_json(const Advice& advice);
/// What `--apply` prints once it has written the changed frame to `path`.
std::string applied_text(const AdviceReport& report, const Advice& advice, const std::string& path);

} // namespace fgsim
