#pragma once

#include <functional>

#include "cli/commands/commands.hpp"
#include "pipeline/outcome.hpp"
#include "report/ci/verdict.hpp"
#include "report/text/matrix.hpp"

namespace fgsim::cli {

/// Prints the outcomes of `check` or `verify`: text file by file, and other formats as one document at the end.
class Results {
public:
    /// `in_full` adds the summary to each outcome's text.
    Results(ReportFormat format, const FrameOptions& options, bool in_full)
        : format_(format), options_(options), in_full_(in_full) {}

    /// Loads the device and, if it is sound, lets `work` add outcomes.
    ExitCode gather(const std::function<void(const Device&)>& work);
    void add(const Outcome& outcome, const Combination& combination = {});

private:
    std::string text(const Outcome& outcome, bool ok) const;
    std::string document() const;

    ReportFormat format_;
    const FrameOptions& options_;
    bool in_full_;
    std::vector<std::string> json_;
    std::vector<Verdict> verdicts_;
    MatrixText matrix_;
    ExitCode worst_ = ExitCode::Ok;
};

} // namespace fgsim::cli
