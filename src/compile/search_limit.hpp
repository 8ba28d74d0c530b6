#pragma once

#include <algorithm>
#include <cstdint>

#include <fgsim/options.hpp>

namespace fgsim::compiler {

/// How long a search may run. A step is roughly one look at one element, so that results never depend on the clock.
class Budget {
public:
    struct ByEffort {
        std::uint64_t fast = 0;
        std::uint64_t normal = 0;
        std::uint64_t max = 0;
    };

    Budget(const CompileOptions& options, std::string_view search, const ByEffort& steps)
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

/// SplitMix64: the same numbers on every machine.
class Dice {
public:
    /// From 0 to `limit` - 1.
    std::uint32_t below(std::size_t limit) {
        std::uint64_t bits = state_ += 0x9e3779b97f4a7c15U;
        bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
        bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
        return static_cast<std::uint32_t>((((bits ^ (bits >> 31U)) >> 32U) * limit) >> 32U);
    }

private:
    std::uint64_t state_ = 0;
};

} // namespace fgsim::compiler
