#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "report/advice/advice_report.hpp"

// The words that the text, the Markdown and the report page share. The caller must escape them.
namespace fgsim {

/// The kind for people to read, with a mark if the change trades quality or is hypothetical.
std::string_view kind_label(AdviceKind kind);

/// "frame 5.3 ms, heap 41.81 MiB, total memory 49.75 MiB, 2 waits".
std::string figures_text(const Figures& figures);

/// A figure that an advice changes.
struct FigureChange {
    /// "frame -600 us (-11.1%)".
    std::string text;
    bool is_gain = false;
};

/// The gains come first. Total memory is left out where it changes by as much as the heap.
std::vector<FigureChange> figure_changes(const Figures& before, const Figures& after);
/// The same with punctuation, to be joined by spaces. A line should not break within a phrase.
std::vector<std::string> figure_change_phrases(const Figures& before, const Figures& after);

/// Says whether the goal is reached, or how near the advice gets. It is empty if there is no goal.
std::string goal_verdict(const AdviceReport& report);

/// Sentences about the unchanged frame: its figures, what they rest on, and the budgets that it breaks.
std::vector<std::string> frame_remarks(const AdviceReport& report);

/// Says how many changed frames were tried, and that none gains if the list is empty. It is empty if none was needed.
std::string search_remark(const AdviceList& list);

} // namespace fgsim
