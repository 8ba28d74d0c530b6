#include "diagnostics/collector.hpp"

#include <algorithm>
#include <tuple>

#include <fgsim/frame.hpp>

#include "diagnostics/omitted.hpp"
#include "support/limits.hpp"

namespace fgsim {

namespace {

bool has_code(const std::vector<Code>& codes, Code code) {
    return std::ranges::find(codes, code) != codes.end();
}

template <class Key, class Item>
void gather_allowed(const IdVector<Key, Item>& items, std::vector<Code>& codes) {
    for (const Item& item : items) {
        for (const Code code : item.allow) {
            if (!has_code(codes, code)) {
                codes.push_back(code);
            }
        }
    }
}

template <class Key, class Item>
bool any_allows(const IdVector<Key, Item>& items, const std::vector<Key>& ids, Code code) {
    return std::ranges::any_of(ids, [&](Key id) { return items.has(id) && has_code(items[id].allow, code); });
}

} // namespace

bool allows(const Frame& frame, Code code) {
    return has_code(frame.allow, code) && severity(code) == Severity::Warning;
}

DiagnosticCollector::DiagnosticCollector(const Frame& frame) : frame_(&frame) {
    gather_allowed(frame.passes, allowed_on_entities_);
    gather_allowed(frame.resources, allowed_on_entities_);
}

bool DiagnosticCollector::needs_diagnostic(Code code) {
    if (frame_ != nullptr && allows(*frame_, code)) {
        return false;
    }
    if (has_code(allowed_on_entities_, code) || counts_[code] < limits::diagnostics) {
        return true;
    }
    ++counts_[code];
    return false;
}

void DiagnosticCollector::add(Code code, Diagnostic diagnostic) {
    const bool allowed = has_code(allowed_on_entities_, code) && severity(code) == Severity::Warning &&
                         (any_allows(frame_->passes, diagnostic.passes, code) ||
                          any_allows(frame_->resources, diagnostic.resources, code));
    if (!allowed && ++counts_[code] <= limits::diagnostics) {
        diagnostic.code = code;
        diagnostics_.push_back(std::move(diagnostic));
    }
}

void DiagnosticCollector::report(Code code, const Location& location, std::string message, std::string help) {
    report(code,
           [&] { return Diagnostic{.message = std::move(message), .location = location, .help = std::move(help)}; });
}

Diagnostics DiagnosticCollector::take() {
    sort_by_location(diagnostics_);
    note_omitted(diagnostics_, counts_);
    counts_.clear();
    return std::move(diagnostics_);
}

void sort_by_location(Diagnostics& diagnostics) {
    const auto path = [](const Diagnostic& each) {
        return each.location.source ? std::string_view(each.location.source->path) : "";
    };
    std::map<std::string_view, std::size_t> files;
    for (const Diagnostic& each : diagnostics) {
        files.emplace(path(each), files.size());
    }
    std::ranges::stable_sort(diagnostics, {}, [&](const Diagnostic& each) {
        return std::tuple(files.at(path(each)), each.location.line, each.location.column);
    });
}

} // namespace fgsim
