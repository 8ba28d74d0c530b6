#include "report/ci/verdict.hpp"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "diagnostics/printer.hpp"

namespace fgsim {
namespace {

struct Sightings {
    const Diagnostic* diagnostic = nullptr;
    std::vector<const Verdict*> verdicts;
};

std::string identity(const Diagnostic& diagnostic, const Verdict& verdict) {
    std::string key = fmt::format("{}\n{}\n{}", verdict.file, location_text(diagnostic.location), diagnostic.message);
    for (const Note& note : all_notes(diagnostic)) {
        key += fmt::format("\n{}\n{}", location_text(note.location), note.message);
    }
    return key;
}

} // namespace

std::string subject_of(const Verdict& verdict) {
    return fmt::format("{}{}{}{}", verdict.file, verdict.plan_file ? " with " + *verdict.plan_file : "",
                       verdict.settings.empty() ? "" : " with ", fmt::join(verdict.settings, " "));
}

std::string result_of(const Verdict& verdict) {
    return (verdict.ok ? "ok" : "failed") +
           (verdict.diagnostics.empty() ? "" : ", " + severity_counts(verdict.diagnostics));
}

bool is_unread(const Verdict& verdict) {
    return std::ranges::find(verdict.diagnostics, Code::Io, &Diagnostic::code) != verdict.diagnostics.end();
}

Diagnostics distinct_diagnostics(std::span<const Verdict> verdicts) {
    std::vector<Sightings> all;
    std::map<std::string, std::size_t> index_of;
    std::map<std::string_view, std::size_t> combinations;
    for (const Verdict& verdict : verdicts) {
        ++combinations[verdict.file];
        for (const Diagnostic& diagnostic : verdict.diagnostics) {
            const auto [entry, is_new] = index_of.emplace(identity(diagnostic, verdict), all.size());
            auto& seen_in = (is_new ? all.emplace_back(Sightings{&diagnostic}) : all[entry->second]).verdicts;
            if (seen_in.empty() || seen_in.back() != &verdict) {
                seen_in.push_back(&verdict);
            }
        }
    }
    Diagnostics distinct;
    for (const auto& [diagnostic, seen_in] : all) {
        const Verdict& first = *seen_in.front();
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
