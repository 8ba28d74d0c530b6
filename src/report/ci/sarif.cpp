#include <algorithm>
#include <filesystem>
#include <set>

#include <fmt/format.h>

#include "diagnostics/printer.hpp"
#include "report/ci/ci_reports.hpp"
#include "report/json/json_value.hpp"
#include "support/display.hpp"
#include "support/files.hpp"

namespace fgsim {
namespace {

std::string uri_of(const std::string& file) {
    constexpr std::string_view plain = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-._~/";
    const std::filesystem::path path = native_path(file).lexically_normal();
    const std::string text = path_text(path);
    std::string uri = !path.is_absolute() ? "" : (text.starts_with('/') ? "file://" : "file:///");
    for (const char letter : text) {
        if (plain.find(letter) != std::string_view::npos || (letter == ':' && path.is_absolute())) {
            uri += letter;
        } else {
            uri += fmt::format("%{:02X}", static_cast<unsigned char>(letter));
        }
    }
    return uri;
}

/// SARIF reads "{0}" in a message as a placeholder and "[a](b)" as a link, so both are escaped.
JsonValue sarif_message(std::string_view text) {
    const bool has_link = text.find("](") != std::string_view::npos;
    std::string plain;
    for (const char letter : display_text(text)) {
        if (letter == '{' || letter == '}') {
            plain += letter;
        } else if (has_link && (letter == '[' || letter == ']' || letter == '\\')) {
            plain += '\\';
        }
        plain += letter;
    }
    return {{"text", plain}};
}

JsonValue sarif_location(const Location& location) {
    if (!location.source) {
        return JsonValue::object();
    }
    JsonValue physical;
    physical["artifactLocation"]["uri"] = uri_of(location.source->path);
    if (location.line != 0) {
        physical["region"]["startLine"] = location.line;
        if (location.column != 0) {
            physical["region"]["startColumn"] = location.column;
        }
    }
    return {{"physicalLocation", physical}};
}

JsonValue sarif_result(const Diagnostic& diagnostic) {
    JsonValue result;
    result["ruleId"] = name(diagnostic.code);
    result["level"] = name(severity(diagnostic.code));
    result["message"] =
        sarif_message(diagnostic.message + (diagnostic.help.empty() ? "" : "; help: " + diagnostic.help));
    result["locations"].push_back(sarif_location(diagnostic.location));
    for (std::size_t id = 0; const Note& note : all_notes(diagnostic)) {
        JsonValue related = sarif_location(note.location);
        related["id"] = id++;
        related["message"] = sarif_message(note.message);
        result["relatedLocations"].push_back(std::move(related));
    }
    return result;
}

JsonValue sarif_rule(Code code) {
    JsonValue rule;
    rule["id"] = name(code);
    rule["shortDescription"] = sarif_message(name(code));
    rule["help"] = sarif_message(fmt::format("fgsim's docs/diagnostics.md explains '{}'.", name(code)));
    rule["defaultConfiguration"]["level"] = name(severity(code));
    return rule;
}

} // namespace

std::string sarif_report(std::span<const CheckResult> results, std::string_view version) {
    JsonValue sarif_results = JsonValue::array();
    std::set<Code> codes;
    for (const Diagnostic& diagnostic : distinct_diagnostics(results)) {
        sarif_results.push_back(sarif_result(diagnostic));
        codes.insert(diagnostic.code);
    }
    JsonValue rules = JsonValue::array();
    for (const Code code : codes) {
        rules.push_back(sarif_rule(code));
    }

    JsonValue run;
    run["tool"]["driver"] = {{"name", "fgsim"}, {"version", version}, {"rules", std::move(rules)}};
    run["invocations"][0]["executionSuccessful"] = std::ranges::none_of(results, has_io_error);
    run["columnKind"] = "unicodeCodePoints";
    run["results"] = std::move(sarif_results);

    JsonValue log;
    log["$schema"] = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
    log["version"] = "2.1.0";
    log["runs"].push_back(std::move(run));
    return json_text(log, 2) + '\n';
}

} // namespace fgsim
