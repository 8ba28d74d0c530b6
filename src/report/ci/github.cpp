#include <fmt/format.h>

#include "diagnostics/printer.hpp"
#include "report/ci/ci_reports.hpp"
#include "report/text/summary.hpp"
#include "support/display.hpp"
#include "support/escape.hpp"

namespace fgsim {
namespace {

/// The runner decodes the percent-encoding of only these characters.
constexpr std::string_view special_in_message = "%\r\n";
constexpr std::string_view special_in_property = "%\r\n:,";

std::string percent_encode(std::string_view text, std::string_view special) {
    std::string result;
    for (const char letter : text) {
        if (special.find(letter) == std::string_view::npos) {
            result += letter;
        } else {
            result += fmt::format("%{:02X}", static_cast<unsigned char>(letter));
        }
    }
    return result;
}

std::string annotation(const Diagnostic& diagnostic) {
    const Location& at = diagnostic.location;
    std::string properties = "file=" + percent_encode(display_text(at.source->path), special_in_property);
    if (at.line != 0) {
        properties += fmt::format(",line={}", at.line) + (at.column != 0 ? fmt::format(",col={}", at.column) : "");
    }
    std::string message = display_text(diagnostic.message);
    for (const std::string& line : notes_and_help(diagnostic)) {
        message += '\n' + line;
    }
    return fmt::format("::{} {},title=fgsim {}::{}\n", name(severity(diagnostic.code)), properties,
                       name(diagnostic.code), percent_encode(log_text(message), special_in_message));
}

} // namespace

std::string github_report(std::span<const CheckResult> results) {
    std::string text;
    for (const Diagnostic& diagnostic : distinct_diagnostics(results)) {
        text += annotation(diagnostic);
    }
    for (const CheckResult& result : results) {
        text += log_text(fmt::format("{}: {}{}\n", display_text(input_description(result)), status_text(result),
                                     result.summary ? ": " + metrics_line(*result.summary, result.engine_order) : ""));
    }
    return text;
}

} // namespace fgsim
