#include "io/frame/budgets_reader.hpp"

#include <fmt/format.h>

#include "diagnostics/codes.hpp"
#include "model/describe.hpp"
#include "model/file_keys.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim {
namespace {

/// A null is no budget, which is how an overlay lifts one.
template <class Value, class Reader>
void read_ceiling(const Entry* entry, std::optional<Ceiling<Value>>& ceiling, Reader reader,
                  ReadDiagnostics& diagnostics) {
    if (entry == nullptr || entry->value.is_null()) {
        return;
    }
    if (const auto most = reader(*entry, diagnostics)) {
        ceiling = Ceiling<Value>{*most, entry->value.location()};
    }
}

void refuse_code(const Node& item, bool is_error, ReadDiagnostics& diagnostics) {
    std::vector<std::string_view> warnings;
    for (const CodeInfo& info : all_codes()) {
        if (info.severity == Severity::Warning) {
            warnings.push_back(info.name);
        }
    }
    const auto meant = closest_match(item.text(), warnings);
    diagnostics.add(Code::BadValue, item,
                    is_error ? describe(item) + " is an error, and only warnings can be allowed"
                             : "'allow' takes the codes of warnings, not " + describe(item),
                    meant ? did_you_mean(*meant) : fmt::format("use one of: {}", fmt::join(warnings, ", ")));
}

} // namespace

std::optional<Budgets> read_budgets(const Entry& entry, ReadDiagnostics& diagnostics) {
    const Fields fields(entry.value, keys::budgets, "a frame's 'budgets'", diagnostics);
    Budgets budgets;
    read_ceiling(fields["heap"], budgets.heap, read_offset, diagnostics);
    read_ceiling(fields["frame_time"], budgets.frame_time, read_duration, diagnostics);
    read_ceiling(fields["barriers"], budgets.barriers, read_integer, diagnostics);
    read_ceiling(fields["waits"], budgets.waits, read_integer, diagnostics);
    return budgets;
}

std::optional<std::vector<Code>> read_allow(const Entry& entry, ReadDiagnostics& diagnostics) {
    const std::span<const CodeInfo> known = all_codes();
    std::vector<Code> codes;
    for (const Node& item : entry.value.as_list()) {
        const auto info = std::ranges::find_if(
            known, [&item](const CodeInfo& each) { return equals_ignore_case(each.name, item.text()); });
        if (info == known.end() || info->severity != Severity::Warning) {
            refuse_code(item, info != known.end(), diagnostics);
        } else if (std::ranges::count(codes, info->code) == 0) {
            codes.push_back(info->code);
        }
    }
    return codes;
}

} // namespace fgsim
