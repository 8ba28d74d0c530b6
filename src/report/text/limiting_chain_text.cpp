#include "report/text/limiting_chain_text.hpp"

#include <algorithm>

#include "report/report_helpers.hpp"
#include "support/display.hpp"
#include "support/table.hpp"
#include "support/text.hpp"
#include "timing/limiting_chain.hpp"

namespace fgsim {
namespace {

constexpr std::size_t passes_in_table = 10;
constexpr std::size_t passes_in_line = 6;

/// The longest passes of the limiting chain, and the totals of the others.
struct LongestPasses {
    std::vector<PassId> listed;
    std::size_t others = 0;
    Duration others_time{};
};

LongestPasses longest_limiting_passes(const MeasuredPlan& run, std::size_t most) {
    LongestPasses longest{.listed = longest_first(run.timing, run.limiting_chain)};
    for (; longest.listed.size() > most; longest.listed.pop_back()) {
        ++longest.others;
        longest.others_time += time_taken(run.timing, longest.listed.back());
    }
    return longest;
}

} // namespace

std::string limiting_chain_text(const Outcome& outcome) {
    const MeasuredPlan& run = *outcome.run;
    Table table({Align::Right, Align::Right, Align::Left, Align::Left});
    table.add({"time", "share", "queue", "pass"});
    Duration unlisted = run.timing.frame;
    const auto add_row = [&](Duration time, std::string queue, std::string label) {
        const double share =
            static_cast<double>(time.count()) / static_cast<double>(std::max(run.timing.frame, Duration(1)).count());
        table.add({describe(time), fmt::format("{:.1f}%", 100 * share), std::move(queue), std::move(label)});
        unlisted -= time;
    };
    const LongestPasses longest = longest_limiting_passes(run, passes_in_table);
    for (const PassId pass : longest.listed) {
        const PassTiming& timing = *run.timing.passes[pass];
        add_row(time_taken(run.timing, pass), abbreviate(outcome.device.queues[timing.queue].name, name_columns),
                abbreviate(outcome.frame.passes[pass].name, name_columns) + (timing.estimated ? " (estimated)" : ""));
    }
    if (longest.others != 0) {
        add_row(longest.others_time, "", fmt::format("({})", pluralize(longest.others, "more pass", "more passes")));
    }
    if (unlisted > Duration()) {
        add_row(unlisted, "", "(barriers and fences)");
    }
    return fmt::format("Limiting chain: what sets the frame time in this schedule, longest first\n{}",
                       table.text("  "));
}

std::string limiting_chain_line(const Outcome& outcome) {
    const Timing& timing = outcome.run->timing;
    const LongestPasses longest = longest_limiting_passes(*outcome.run, passes_in_line);
    std::vector<std::string> items;
    items.reserve(longest.listed.size() + 1);
    for (const PassId pass : longest.listed) {
        items.push_back(fmt::format("'{}' ({}{})", abbreviate(outcome.frame.passes[pass].name, name_columns),
                                    timing.passes[pass]->estimated ? "estimated " : "",
                                    describe(time_taken(timing, pass))));
    }
    if (longest.others != 0) {
        items.push_back(fmt::format("and {} more ({})", longest.others, describe(longest.others_time)));
    }
    return fmt::format("{}", fmt::join(items, ", "));
}

} // namespace fgsim
