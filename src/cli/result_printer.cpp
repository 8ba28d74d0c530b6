#include "cli/result_printer.hpp"

#include <algorithm>
#include <array>

#include "cli/console.hpp"
#include "cli/run_frame.hpp"
#include "cli/terminal.hpp"
#include "diagnostics/printer.hpp"
#include "report/ci/ci_reports.hpp"
#include "report/json/json_report.hpp"
#include "report/text/limiting_chain_text.hpp"
#include "report/text/summary.hpp"

namespace fgsim::cli {
namespace {

CheckResult check_result_of(const Outcome& outcome, bool ok, const Combination& combination) {
    return {.file = outcome.file,
            .plan_file = outcome.plan_file,
            .settings = combination.varied,
            .ok = ok,
            .diagnostics = outcome.diagnostics,
            .summary = outcome.run ? std::optional(outcome.run->summary) : std::nullopt,
            .engine_order = outcome.engine_order,
            .limiting_chain = outcome.run ? limiting_chain_line(outcome) : ""};
}

std::string document_of(ReportFormat format, std::span<const std::string> json_results,
                        std::span<const CheckResult> check_results) {
    switch (format) {
    case ReportFormat::Text: break;
    case ReportFormat::Json: return json_report(json_results);
    case ReportFormat::Sarif: return sarif_report(check_results, FGSIM_VERSION);
    case ReportFormat::Junit: return junit_report(check_results);
    case ReportFormat::Github: return github_report(check_results);
    case ReportFormat::Markdown: return markdown_report(check_results);
    }
    return {};
}

} // namespace

std::string report_document(ReportFormat format, const Outcome& outcome, bool ok) {
    return document_of(format, std::array{json_result(outcome, ok)}, std::array{check_result_of(outcome, ok, {})});
}

ExitCode ResultPrinter::print_all(const LoadedDevice& loaded, const std::function<void(const Device&)>& work) {
    const Result<Device>& device = loaded.device;
    if (!device.diagnostics.empty()) {
        add({.file = loaded.file, .diagnostics = device.diagnostics});
    }
    if (device.value) {
        work(*device.value);
    }
    return format_ == ReportFormat::Text
               ? worst_code_
               : std::max(worst_code_, print(document_of(format_, json_results_, check_results_)));
}

void ResultPrinter::add(const Outcome& outcome, const Combination& combination) {
    finish_run(outcome, options_);
    const ExitCode code = exit_code_for(outcome.diagnostics, options_.strict);
    worst_code_ = std::max(worst_code_, code);
    if (format_ == ReportFormat::Json) {
        json_results_.push_back(json_result(outcome, code == ExitCode::Ok));
    } else if (format_ != ReportFormat::Text) {
        check_results_.push_back(check_result_of(outcome, code == ExitCode::Ok, combination));
    } else if (!combination.varied.empty()) {
        worst_code_ = std::max(worst_code_,
                               print_text(matrix_.add(combination, outcome, code == ExitCode::Ok, color_for(stdout))));
    } else {
        worst_code_ = std::max(worst_code_, print_text(text(outcome, code == ExitCode::Ok)));
    }
}

std::string ResultPrinter::text(const Outcome& outcome, bool ok) const {
    std::string result = diagnostics_text(outcome.diagnostics, color_for(stdout));
    const bool with_summary = outcome.run && with_summary_;
    if (with_summary) {
        result += (result.empty() ? "" : "\n") + summary_text(outcome) + '\n';
    }
    return result + status_line(outcome, ok, !with_summary);
}

} // namespace fgsim::cli
