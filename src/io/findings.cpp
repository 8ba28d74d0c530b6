#include "io/findings.hpp"

#include <fmt/format.h>

#include "io/utf8.hpp"
#include "model/left_out.hpp"
#include "model/limits.hpp"
#include "model/text.hpp"

namespace fgsim {

Findings::Subject::Subject(Findings& findings, std::string_view noun, std::string_view name) : findings_(findings) {
    findings.noun_ = noun;
    findings.name_ = name;
}

Findings::Subject::~Subject() {
    findings_.name_ = {};
}

Diagnostic* Findings::add(Code code, const Node& node, std::string message, std::string help) {
    count_ += severity(code) == Severity::Error ? 1 : 0;
    Location location = node.location();
    std::tuple key(location.source ? location.source->path : std::string(), node.line, node.column, message);
    if (shown_.contains(key)) {
        return nullptr;
    }
    if (++tallies_[code] > limits::diagnostics) {
        return nullptr;
    }
    shown_.insert(std::move(key));
    if (!name_.empty()) {
        message = fmt::format("{} {}: {}", noun_, quote_briefly(name_), message);
    }
    Diagnostic diagnostic{code, std::move(message), std::move(location), std::move(help)};
    return &diagnostics_.emplace(std::pair(node.line, node.column), std::move(diagnostic))->second;
}

void Findings::add_duplicate(const Node& node, const Location& first, std::string message, std::string help) {
    if (Diagnostic* added = add(Code::DuplicateName, node, std::move(message), std::move(help))) {
        added->notes.push_back({"the first is here", first});
    }
}

bool Findings::wants(Code code) const {
    const auto tally = tallies_.find(code);
    return tally == tallies_.end() || tally->second < limits::diagnostics;
}

bool Findings::has_errors() const {
    return std::ranges::any_of(tallies_, [](const auto& each) { return severity(each.first) == Severity::Error; });
}

Diagnostics Findings::take() {
    Diagnostics all;
    for (auto& [place, diagnostic] : diagnostics_) {
        all.push_back(std::move(diagnostic));
    }
    diagnostics_.clear();
    note_left_out(all, tallies_);
    tallies_.clear();
    return all;
}

std::string quote_briefly(std::string_view text) {
    std::size_t length = 200;
    if (text.size() <= length) {
        return quote(text);
    }
    while (length > 0 && !starts_character(text[length])) {
        --length;
    }
    return quote(std::string(text.substr(0, length)) + "...");
}

std::string did_you_mean(std::string_view suggestion) {
    return fmt::format("did you mean {}?", quote_briefly(suggestion));
}

} // namespace fgsim
