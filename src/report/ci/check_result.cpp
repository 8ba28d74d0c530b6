#include "report/ci/check_result.hpp"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "diagnostics/printer.hpp"

namespace fgsim {
namespace {

/// A diagnostic, and the results in which it occurs.
struct DiagnosticOccurrences {
    const Diagnostic* diagnostic = nullptr;
    std::vector<const CheckResult*> results;
};

std::string deduplication_key(const Diagnostic& diagnostic, const CheckResult& result) {
    std::string key = fmt::format("{}\n{}\n{}", result.file, location_text(diagnostic.location), diagnostic.message);
    for (const Note& note : all_notes(diagnostic)) {
        key += fmt::format("\n{}\n{}", location_text(note.location), note.message);
    }
    return key;
}

} // namespace

std::string input_description(const CheckResult& result) {
    return fmt::format("{}{}{}{}", result.file, result.plan_file ? " with " + *result.plan_file : "",
                       result.settings.empty() ? "" : " with ", fmt::join(result.settings, " "));
}

std::string status_text(const CheckResult& result) {
    return (result.ok ? "ok" : "failed") +
           (result.diagnostics.empty() ? "" : ", " + severity_counts(result.diagnostics));
}

bool has_io_error(const CheckResult& result) {
    return std::ranges::find(result.diagnostics, Code::Io, &Diagnostic::code) != result.diagnostics.end();
}

Diagnostics distinct_diagnostics(std::span<const CheckResult> results) {
    std::vector<DiagnosticOccurrences> all;
    std::map<std::string, std::size_t> index_of;
    std::map<std::string_view, std::size_t> combinations;
    for (const CheckResult& result : results) {
        ++combinations[result.file];
        for (const Diagnostic& diagnostic : result.diagnostics) {
            const auto [entry, is_new] = index_of.emplace(deduplication_key(diagnostic, result), all.size());
            auto& seen_in =
                (is_new ? all.emplace_back(DiagnosticOccurrences{&diagnostic}) : all[entry->second]).results;
            if (seen_in.empty() || seen_in.back() != &result) {
                seen_in.push_back(&result);
            }
        }
    }
    Diagnostics distinct;
    for (const auto& [diagnostic, seen_in] : all) {
        const CheckResult& first = *seen_in.front();
        Diagnostic& copy = distinct.emplace_back(*diagnostic);
        if (!copy.location.source) {
            copy.location = {std::make_shared<const Source>(Source{first.file})};
        }
        if (!first.settings.empty() && seen_in.size() < combinations[first.file]) {
            copy.message +=
                fmt::format(" (in {} of {} combinations, {}with {})", seen_in.size(), combinations[first.file],
                            seen_in.size() == 1 ? "" : "first ", fmt::join(first.settings, " "));
        }
    }
    return distinct;
}

} // namespace fgsim
