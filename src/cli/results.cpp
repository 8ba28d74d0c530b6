#include "cli/results.hpp"

#include <algorithm>

#include "cli/console.hpp"
#include "cli/frames.hpp"
#include "cli/terminal.hpp"
#include "diagnostics/printer.hpp"
#include "io/device/device_reader.hpp"
#include "report/ci/ci_reports.hpp"
#include "report/json/json_report.hpp"
#include "report/text/summary.hpp"

namespace fgsim::cli {

ExitCode Results::gather(const std::function<void(const Device&)>& work) {
    const Result<Device> device = find_device(options_.device);
    if (!device.diagnostics.empty()) {
        add({.file = options_.device, .diagnostics = device.diagnostics});
    }
    if (device.value) {
        work(*device.value);
    }
    return format_ == ReportFormat::Text ? worst_ : std::max(worst_, print(document()));
}

void Results::add(const Outcome& outcome, const Combination& combination) {
    after_run(outcome, options_);
    const ExitCode code = exit_code_for(outcome.diagnostics, options_.strict);
    worst_ = std::max(worst_, code);
    if (format_ == ReportFormat::Json) {
        json_.push_back(json_result(outcome, code == ExitCode::Ok));
    } else if (format_ != ReportFormat::Text) {
        verdicts_.push_back({.file = outcome.file,
                             .plan_file = outcome.plan_file,
                             .settings = combination.varied,
                             .ok = code == ExitCode::Ok,
                             .diagnostics = outcome.diagnostics,
                             .summary = outcome.run ? std::optional(outcome.run->summary) : std::nullopt});
    } else if (!combination.varied.empty()) {
        worst_ =
            std::max(worst_, print_text(matrix_.add(combination, outcome, code == ExitCode::Ok, color_for(stdout))));
    } else {
        worst_ = std::max(worst_, print_text(text(outcome, code == ExitCode::Ok)));
    }
}

std::string Results::document() const {
    switch (format_) {
    case ReportFormat::Text: break;
    case ReportFormat::Json: return json_report(json_);
    case ReportFormat::Sarif: return sarif_report(verdicts_, FGSIM_VERSION);
    case ReportFormat::Junit: return junit_report(verdicts_);
    case ReportFormat::Github: return github_report(verdicts_);
    case ReportFormat::Markdown: return markdown_report(verdicts_);
    }
    return {};
}

std::string Results::text(const Outcome& outcome, bool ok) const {
    std::string result = diagnostics_text(outcome.diagnostics, color_for(stdout));
    const bool in_full = outcome.run && in_full_;
    if (in_full) {
        result += (result.empty() ? "" : "\n") + summary_text(outcome) + '\n';
    }
    return result + verdict_text(outcome, ok, !in_full);
}

} // namespace fgsim::cli
