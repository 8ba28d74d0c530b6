#include <algorithm>

#include <fmt/format.h>

#include "diagnostics/printer.hpp"
#include "report/ci/ci_reports.hpp"
#include "report/text/summary.hpp"
#include "support/escape.hpp"

namespace fgsim {
namespace {

/// Escapes text for XML and keeps its line breaks. Every line must end in a newline.
std::string xml_lines(std::string_view text) {
    std::string result;
    for (std::size_t end = text.find('\n'); end != std::string_view::npos; end = text.find('\n')) {
        result += xml_text(text.substr(0, end)) + '\n';
        text.remove_prefix(end + 1);
    }
    return result;
}

/// Returns the first error or, if the result failed only because of --strict, the first warning.
const Diagnostic& failure_cause(const CheckResult& result) {
    return *std::ranges::max_element(result.diagnostics, {},
                                     [](const Diagnostic& each) { return severity(each.code); });
}

std::string test_case(const CheckResult& result) {
    std::string text =
        fmt::format("    <testcase classname=\"fgsim.{}\" name=\"{}\" file=\"{}\">\n",
                    result.plan_file ? "verify" : "check", xml_text(input_description(result)), xml_text(result.file));
    const std::string details = xml_lines(diagnostics_text(result.diagnostics));
    if (!result.ok) {
        const Diagnostic& cause = failure_cause(result);
        text +=
            fmt::format("      <{0} type=\"{1}\" message=\"{2}\">{3}</{0}>\n",
                        has_io_error(result) ? "error" : "failure", name(cause.code), xml_text(cause.message), details);
    }
    const std::string output =
        (result.ok ? details : "") + (result.summary ? metrics_line(*result.summary, result.engine_order) : "");
    if (!output.empty()) {
        text += fmt::format("      <system-out>{}</system-out>\n", output);
    }
    return text + "    </testcase>\n";
}

} // namespace

std::string junit_report(std::span<const CheckResult> results) {
    const auto errors = std::ranges::count_if(results, has_io_error);
    const std::string counts = fmt::format(R"(name="fgsim" tests="{}" failures="{}" errors="{}")", results.size(),
                                           std::ranges::count(results, false, &CheckResult::ok) - errors, errors);
    std::string text =
        fmt::format("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {0}>\n  <testsuite {0}>\n", counts);
    for (const CheckResult& result : results) {
        text += test_case(result);
    }
    return text + "  </testsuite>\n</testsuites>\n";
}

} // namespace fgsim
