#include "io/guard_reader.hpp"

#include <fmt/format.h>

#include "io/keys.hpp"
#include "io/values.hpp"
#include "model/codes.hpp"
#include "model/text.hpp"

namespace fgsim {
namespace {

/// A null is no budget, which is how an overlay lifts one.
template <class Value, class Reader>
void read_ceiling(const Entry* entry, std::optional<Ceiling<Value>>& ceiling, Reader reader, Findings& findings) {
    if (entry == nullptr || entry->value.is_null()) {
        return;
    }
    if (const auto most = reader(*entry, findings)) {
        ceiling = Ceiling<Value>{*most, entry->value.location()};
    }
}

void refuse_code(const Node& item, bool is_error, Findings& findings) {
    std::vector<std::string_view> warnings;
    for (const CodeInfo& info : all_codes()) {
        if (info.severity == Severity::Warning) {
            warnings.push_back(info.name);
        }
    }
    const auto meant = closest(item.text(), warnings);
    findings.add(Code::BadValue, item,
                 is_error ? describe(item) + " is an error, and only warnings can be allowed"
                          : "'allow' takes the codes of warnings, not " + describe(item),
                 meant ? did_you_mean(*meant) : fmt::format("use one of: {}", fmt::join(warnings, ", ")));
}

} // namespace

std::optional<Budgets> read_budgets(const Entry& entry, Findings& findings) {
    const Fields fields(entry.value, keys::budgets, "a frame's 'budgets'", findings);
    Budgets budgets;
    read_ceiling(fields["heap"], budgets.heap, read_offset, findings);
    read_ceiling(fields["frame_time"], budgets.frame_time, read_duration, findings);
    read_ceiling(fields["barriers"], budgets.barriers, read_integer, findings);
    read_ceiling(fields["waits"], budgets.waits, read_integer, findings);
    return budgets;
}

std::optional<std::vector<Code>> read_allow(const Entry& entry, Findings& findings) {
    const std::span<const CodeInfo> known = all_codes();
    std::vector<Code> codes;
    for (const Node& item : entry.value.as_list()) {
        const auto info = std::ranges::find_if(
            known, [&item](const CodeInfo& each) { return same_but_for_case(each.name, item.text()); });
        if (info == known.end() || info->severity != Severity::Warning) {
            refuse_code(item, info != known.end(), findings);
        } else if (std::ranges::count(codes, info->code) == 0) {
            codes.push_back(info->code);
        }
    }
    return codes;
}

} // namespace fgsim
