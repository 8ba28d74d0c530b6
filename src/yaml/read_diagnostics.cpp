#include "yaml/read_diagnostics.hpp"

#include <fmt/format.h>

#include "diagnostics/omitted.hpp"
#include "support/limits.hpp"
#include "support/text.hpp"
#include "support/utf8.hpp"

namespace fgsim {

ReadDiagnostics::MessagePrefix::MessagePrefix(ReadDiagnostics& diagnostics, std::string_view noun,
                                              std::string_view name)
    : diagnostics_(diagnostics) {
    diagnostics.noun_ = noun;
    diagnostics.name_ = name;
}

ReadDiagnostics::MessagePrefix::~MessagePrefix() {
    diagnostics_.name_ = {};
}

Diagnostic* ReadDiagnostics::add(Code code, const Node& node, std::string message, std::string help) {
    count_ += severity(code) == Severity::Error ? 1 : 0;
    Location location = node.location();
    std::tuple key(location.source ? location.source->path : std::string(), node.line, node.column, message);
    if (shown_.contains(key)) {
        return nullptr;
    }
    if (++counts_by_code_[code] > limits::diagnostics) {
        return nullptr;
    }
    shown_.insert(std::move(key));
    if (!name_.empty()) {
        message = fmt::format("{} {}: {}", noun_, quote_briefly(name_), message);
    }
    Diagnostic diagnostic{code, std::move(message), std::move(location), std::move(help)};
    return &diagnostics_.emplace(std::pair(node.line, node.column), std::move(diagnostic))->second;
}

void ReadDiagnostics::add_duplicate(const Node& node, const Location& first, std::string message, std::string help) {
    if (Diagnostic* added = add(Code::DuplicateName, node, std::move(message), std::move(help))) {
        added->notes.push_back({"the first is here", first});
    }
}

bool ReadDiagnostics::will_show(Code code) const {
    const auto counted = counts_by_code_.find(code);
    return counted == counts_by_code_.end() || counted->second < limits::diagnostics;
}

bool ReadDiagnostics::has_errors() const {
    return std::ranges::any_of(counts_by_code_,
                               [](const auto& each) { return severity(each.first) == Severity::Error; });
}

Diagnostics ReadDiagnostics::take() {
    Diagnostics all;
    for (auto& [position, diagnostic] : diagnostics_) {
        all.push_back(std::move(diagnostic));
    }
    diagnostics_.clear();
    note_omitted(all, counts_by_code_);
    counts_by_code_.clear();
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
