#include <fmt/format.h>

#include "diagnostics/printer.hpp"
#include "report/ci/ci_reports.hpp"
#include "report/text/summary.hpp"
#include "support/display.hpp"
#include "support/escape.hpp"

namespace fgsim {
namespace {

/// The only codes that the runner turns back.
constexpr std::string_view special_in_message = "%\r\n";
constexpr std::string_view special_in_property = "%\r\n:,";

std::string encoded(std::string_view text, std::string_view special) {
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
    std::string properties = "file=" + encoded(display_text(at.source->path), special_in_property);
    if (at.line != 0) {
        properties += fmt::format(",line={}", at.line) + (at.column != 0 ? fmt::format(",col={}", at.column) : "");
    }
    std::string message = display_text(diagnostic.message);
    for (const std::string& line : notes_and_help(diagnostic)) {
        message += '\n' + line;
    }
    return fmt::format("::{} {},title=fgsim {}::{}\n", name(severity(diagnostic.code)), properties,
                       name(diagnostic.code), encoded(log_text(message), special_in_message));
}

} // namespace

std::string github_report(std::span<const Verdict> verdicts) {
    std::string text;
    for (const Diagnostic& diagnostic : distinct_diagnostics(verdicts)) {
        text += annotation(diagnostic);
    }
    for (const Verdict& verdict : verdicts) {
        text += log_text(fmt::format("{}: {}{}\n", display_text(subject_of(verdict)), result_of(verdict),
                                     verdict.summary ? ": " + headline(*verdict.summary) : ""));
    }
    return text;
}

} // namespace fgsim
