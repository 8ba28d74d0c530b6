#pragma once

#include <algorithm>
#include <cstdint>

#include <fgsim/options.hpp>

namespace fgsim::compiler {

/// Limits how long a search may run, and reports its progress. Work is counted in search steps, each roughly one access
/// to one element, and never in time, so that results are reproducible.
class SearchLimit {
public:
    /// The number of search steps allowed at each `--effort`.
    struct ByEffort {
        std::uint64_t fast = 0;
        std::uint64_t normal = 0;
        std::uint64_t max = 0;
    };

    SearchLimit(const CompileOptions& options, std::string_view search, const ByEffort& steps)
        : options_(options), search_(search),
          total_(options.effort == Effort::Fast ? steps.fast
                                                : (options.effort == Effort::Normal ? steps.normal : steps.max)) {}

    void spend(std::uint64_t steps) {
        spent_ += steps;
        if (spent_ >= next_report_ && options_.progress) {
            next_report_ = spent_ + report_interval;
            options_.progress(search_,
                              static_cast<int>(std::min(spent_, total_) * 100 / std::max<std::uint64_t>(total_, 1)));
        }
    }
    std::uint64_t spent() const { return spent_; }
    std::uint64_t left() const { return total_ - std::min(spent_, total_); }

private:
    static constexpr std::uint64_t report_interval = 50'000'000;

    const CompileOptions& options_;
    std::string_view search_;
    std::uint64_t total_;
    std::uint64_t spent_ = 0;
    std::uint64_t next_report_ = report_interval;
};

} // namespace fgsim::compiler
