#include <algorithm>
#include <filesystem>
#include <set>

#include <fmt/format.h>

#include "diagnostics/printer.hpp"
#include "report/ci/ci_reports.hpp"
#include "support/display.hpp"
#include "support/files.hpp"
#include "yaml/inline_writer.hpp"

namespace fgsim {
namespace {

using Items = std::vector<std::string>;

InlineMap sarif_object() {
    return InlineMap(Syntax::Json);
}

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

/// In a message "{0}" is a placeholder and "[a](b)" a link.
std::string message(std::string_view text) {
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
    return sarif_object().text("text", plain).str();
}

InlineMap location_item(const Location& location) {
    if (!location.source) {
        return sarif_object();
    }
    InlineMap physical = sarif_object();
    physical.raw("artifactLocation", sarif_object().text("uri", uri_of(location.source->path)).str());
    if (location.line != 0) {
        InlineMap region = sarif_object().number("startLine", location.line);
        physical.raw("region", (location.column != 0 ? region.number("startColumn", location.column) : region).str());
    }
    return sarif_object().raw("physicalLocation", physical.str());
}

std::string result_item(const Diagnostic& diagnostic) {
    InlineMap item = sarif_object();
    item.text("ruleId", name(diagnostic.code)).text("level", name(severity(diagnostic.code)));
    item.raw("message", message(diagnostic.message + (diagnostic.help.empty() ? "" : "; help: " + diagnostic.help)));
    item.raw("locations", '[' + location_item(diagnostic.location).str() + ']');
    Items related;
    for (const Note& note : all_notes(diagnostic)) {
        related.push_back(
            location_item(note.location).number("id", related.size()).raw("message", message(note.message)).str());
    }
    return (related.empty() ? item : item.raw("relatedLocations", inline_list(related))).str();
}

std::string rule_item(Code code) {
    return sarif_object()
        .text("id", name(code))
        .raw("shortDescription", message(name(code)))
        .raw("help", message(fmt::format("fgsim's docs/diagnostics.md explains '{}'.", name(code))))
        .raw("defaultConfiguration", sarif_object().text("level", name(severity(code))).str())
        .str();
}

std::string lines(const Items& items) {
    return items.empty() ? "[]" : fmt::format("[\n      {}\n    ]", fmt::join(items, ",\n      "));
}

} // namespace

std::string sarif_report(std::span<const Verdict> verdicts, std::string_view version) {
    Items results;
    std::set<Code> codes;
    for (const Diagnostic& diagnostic : distinct_diagnostics(verdicts)) {
        results.push_back(result_item(diagnostic));
        codes.insert(diagnostic.code);
    }
    Items rules;
    std::ranges::transform(codes, std::back_inserter(rules), rule_item);
    return fmt::format(R"({{
  "$schema": "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json",
  "version": "2.1.0",
  "runs": [{{
    "tool": {{"driver": {{"name": "fgsim", "version": "{}", "rules": {}}}}},
    "invocations": [{{"executionSuccessful": {}}}],
    "columnKind": "unicodeCodePoints",
    "results": {}
  }}]
}}
)",
                       version, lines(rules), std::ranges::none_of(verdicts, is_unread), lines(results));
}

} // namespace fgsim
