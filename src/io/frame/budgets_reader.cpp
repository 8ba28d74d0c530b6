#include "io/frame/budgets_reader.hpp"

#include <fmt/format.h>

#include "diagnostics/codes.hpp"
#include "model/describe.hpp"
#include "model/file_keys.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim {
namespace {

/// A null value means no budget. An overlay uses it to remove an inherited budget.
template <class Value, class Reader>
void read_budget(const Entry* entry, std::optional<Ceiling<Value>>& ceiling, Reader reader,
                 ReadDiagnostics& diagnostics) {
    if (entry == nullptr || entry->value.is_null()) {
        return;
    }
    if (const auto limit = reader(*entry, diagnostics)) {
        ceiling = Ceiling<Value>{*limit, entry->value.location()};
    }
}

void reject_code(const Node& item, bool is_error, ReadDiagnostics& diagnostics) {
    std::vector<std::string_view> warnings;
    for (const CodeInfo& info : all_codes()) {
        if (info.severity == Severity::Warning) {
            warnings.push_back(info.name);
        }
    }
    const auto suggestion = closest_match(item.text(), warnings);
    diagnostics.add(Code::BadValue, item,
                    is_error ? describe(item) + " is an error, and only warnings can be allowed"
                             : "'allow' takes the codes of warnings, not " + describe(item),
                    suggestion ? did_you_mean(*suggestion) : fmt::format("use one of: {}", fmt::join(warnings, ", ")));
}

} // namespace

std::optional<Budgets> read_budgets(const Entry& entry, ReadDiagnostics& diagnostics) {
    const Fields fields(entry.value, keys::budgets, "a frame's 'budgets'", diagnostics);
    Budgets budgets;
    read_budget(fields["heap"], budgets.heap, read_offset, diagnostics);
    read_budget(fields["memory"], budgets.memory, read_offset, diagnostics);
    read_budget(fields["frame_time"], budgets.frame_time, read_duration, diagnostics);
    read_budget(fields["barriers"], budgets.barriers, read_integer, diagnostics);
    read_budget(fields["waits"], budgets.waits, read_integer, diagnostics);
    return budgets;
}

std::optional<std::vector<Code>> read_allow(const Entry& entry, ReadDiagnostics& diagnostics) {
    const std::span<const CodeInfo> known = all_codes();
    std::vector<Code> codes;
    for (const Node& item : entry.value.as_list()) {
        const auto info = std::ranges::find_if(
            known, [&item](const CodeInfo& each) { return equals_ignore_case(each.name, item.text()); });
        if (info == known.end() || info->severity != Severity::Warning) {
            reject_code(item, info != known.end(), diagnostics);
        } else if (std::ranges::count(codes, info->code) == 0) {
            codes.push_back(info->code);
        }
    }
    return codes;
}

} // namespace fgsim
