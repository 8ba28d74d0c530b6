#include <algorithm>

#include <fmt/format.h>

#include "diagnostics/printer.hpp"
#include "report/ci/ci_reports.hpp"
#include "report/text/summary.hpp"
#include "support/escape.hpp"

namespace fgsim {
namespace {

/// Of text whose every line is ended.
std::string xml_lines(std::string_view text) {
    std::string result;
    for (std::size_t end = text.find('\n'); end != std::string_view::npos; end = text.find('\n')) {
        result += xml_text(text.substr(0, end)) + '\n';
        text.remove_prefix(end + 1);
    }
    return result;
}

/// The first error, or under --strict the first warning.
const Diagnostic& cause_of(const Verdict& verdict) {
    return *std::ranges::max_element(verdict.diagnostics, {},
                                     [](const Diagnostic& each) { return severity(each.code); });
}

std::string test_case(const Verdict& verdict) {
    std::string text =
        fmt::format("    <testcase classname=\"fgsim.{}\" name=\"{}\" file=\"{}\">\n",
                    verdict.plan_file ? "verify" : "check", xml_text(subject_of(verdict)), xml_text(verdict.file));
    const std::string details = xml_lines(diagnostics_text(verdict.diagnostics));
    if (!verdict.ok) {
        const Diagnostic& cause = cause_of(verdict);
        text +=
            fmt::format("      <{0} type=\"{1}\" message=\"{2}\">{3}</{0}>\n", is_unread(verdict) ? "error" : "failure",
                        name(cause.code), xml_text(cause.message), details);
    }
    const std::string output = (verdict.ok ? details : "") + (verdict.summary ? headline(*verdict.summary) : "");
    if (!output.empty()) {
        text += fmt::format("      <system-out>{}</system-out>\n", output);
    }
    return text + "    </testcase>\n";
}

} // namespace

std::string junit_report(std::span<const Verdict> verdicts) {
    const auto errors = std::ranges::count_if(verdicts, is_unread);
    const std::string counts = fmt::format(R"(name="fgsim" tests="{}" failures="{}" errors="{}")", verdicts.size(),
                                           std::ranges::count(verdicts, false, &Verdict::ok) - errors, errors);
    std::string text =
        fmt::format("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {0}>\n  <testsuite {0}>\n", counts);
    for (const Verdict& verdict : verdicts) {
        text += test_case(verdict);
    }
    return text + "  </testsuite>\n</testsuites>\n";
}

} // namespace fgsim
