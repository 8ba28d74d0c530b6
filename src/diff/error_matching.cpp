// Decides whether a diagnostic in one report is the same as one in another, which another release may have written.
//
// Two diagnostics are the same if they have the same code and the same subject:
//
//   diagnostic                        its subject
//   a broken budget                   which budget it is; the passes that it names change with the costs
//   one with passes or resources      those passes and resources, in their order
//   any other, such as a load error   the texts that its message quotes, such as the misspelled name
//   one that quotes nothing either    none: it must have kept either its wording or its line
//
// Release 0.1 saved no `passes`, `resources` or `budget`, so its diagnostics have only their quoted texts. They are
// compared by those. One that is still unmatched then matches a diagnostic whose passes and resources it all quotes.
#include "diff/error_matching.hpp"

#include <algorithm>
#include <cctype>
#include <set>

#include "support/text.hpp"

namespace fgsim {
namespace {

/// The texts in single quotes. The apostrophe in "last frame's" neither opens nor closes one.
std::set<std::string_view> quoted_texts(std::string_view message) {
    const auto is_word_at = [message](std::size_t index) {
        return index < message.size() && std::isalnum(static_cast<unsigned char>(message[index])) != 0;
    };
    std::set<std::string_view> texts;
    bool in_quotes = false;
    std::size_t start = 0;
    for (std::size_t at = message.find('\''); at != std::string_view::npos; at = message.find('\'', at + 1)) {
        if (!in_quotes && (at == 0 || !is_word_at(at - 1))) {
            in_quotes = true;
            start = at + 1;
        } else if (in_quotes && !is_word_at(at + 1)) {
            in_quotes = false;
            texts.insert(message.substr(start, at - start));
        }
    }
    return texts;
}

/// A diagnostic, and whether it has found its counterpart.
struct MatchCandidate {
    const SavedDiagnostic* diagnostic = nullptr;
    std::set<std::string_view> quoted;
    bool matched = false;
};

bool has_named_subject(const SavedDiagnostic& diagnostic) {
    return !diagnostic.subject.passes.empty() || !diagnostic.subject.resources.empty();
}

/// A message without the numbers of the lines that it mentions.
std::string without_line_numbers(std::string text) {
    constexpr std::string_view word = " line ";
    for (std::size_t at = text.find(word); at != std::string::npos; at = text.find(word, at + 1)) {
        const std::size_t digits = at + word.size();
        text.erase(digits, text.find_first_not_of("0123456789", digits) - digits);
    }
    return text;
}

bool have_same_subject(const MatchCandidate& left, const MatchCandidate& right) {
    const SavedDiagnostic& first = *left.diagnostic;
    const SavedDiagnostic& second = *right.diagnostic;
    if (first.code == name(Code::Budget)) {
        return first.budget == second.budget;
    }
    if (has_named_subject(first) && has_named_subject(second)) {
        return first.subject == second.subject;
    }
    if (left.quoted.empty() && right.quoted.empty()) {
        return first.line == second.line || without_line_numbers(first.message) == without_line_numbers(second.message);
    }
    return left.quoted == right.quoted;
}

/// Whether `text_only` names no passes or resources, but its message quotes all those of `named`.
bool quotes_subject_of(const SavedDiagnostic& text_only, const SavedDiagnostic& named) {
    if (has_named_subject(text_only) || !has_named_subject(named) || named.code == name(Code::Budget)) {
        return false;
    }
    const auto is_quoted = [&](const std::string& text) {
        return text_only.message.find(quote(text)) != std::string::npos;
    };
    return std::ranges::all_of(named.subject.passes, is_quoted) &&
           std::ranges::all_of(named.subject.resources, is_quoted);
}

bool one_quotes_the_other(const MatchCandidate& left, const MatchCandidate& right) {
    return quotes_subject_of(*left.diagnostic, *right.diagnostic) ||
           quotes_subject_of(*right.diagnostic, *left.diagnostic);
}

/// Where several diagnostics share a subject, this pairs the unchanged ones, so that the report shows the added one.
bool have_same_subject_and_quotes(const MatchCandidate& left, const MatchCandidate& right) {
    return left.quoted == right.quoted && have_same_subject(left, right);
}

std::vector<MatchCandidate> candidates_for(std::span<const SavedDiagnostic> diagnostics) {
    std::vector<MatchCandidate> candidates;
    for (const SavedDiagnostic& diagnostic : diagnostics) {
        candidates.push_back({&diagnostic, quoted_texts(diagnostic.message)});
    }
    return candidates;
}

std::vector<SavedDiagnostic> unmatched(std::span<const MatchCandidate> candidates) {
    std::vector<SavedDiagnostic> diagnostics;
    for (const MatchCandidate& candidate : candidates) {
        if (!candidate.matched) {
            diagnostics.push_back(*candidate.diagnostic);
        }
    }
    return diagnostics;
}

} // namespace

UnmatchedDiagnostics match_diagnostics(std::span<const SavedDiagnostic> before,
                                       std::span<const SavedDiagnostic> after) {
    std::vector<MatchCandidate> old_side = candidates_for(before);
    std::vector<MatchCandidate> new_side = candidates_for(after);
    // Comparing all pairs is cheap, because a report holds a limited number of diagnostics of each code.
    for (const auto is_match : {have_same_subject_and_quotes, have_same_subject, one_quotes_the_other}) {
        for (MatchCandidate& left : old_side) {
            for (MatchCandidate& right : new_side) {
                if (!left.matched && !right.matched && left.diagnostic->code == right.diagnostic->code &&
                    is_match(left, right)) {
                    left.matched = right.matched = true;
                }
            }
        }
    }
    return {unmatched(old_side), unmatched(new_side)};
}

} // namespace fgsim
