#include <set>

#include <fmt/format.h>

#include "api/validate.hpp"
#include "model/shader_constants.hpp"
#include "support/text.hpp"

namespace fgsim::api {

void check_constants(const Pass& pass, DiagnosticCollector& collector) {
    const auto is_side = [](std::uint32_t length) { return length >= 1 && length <= max_components; };
    std::set<std::string_view> names;
    for (std::size_t index = 0; index < pass.constants.size(); ++index) {
        const Constant& constant = pass.constants[index];
        const std::string subject = fmt::format("constants[{}] of pass {}", index, quote(pass.name));
        if (check_name(constant.name, "constant", index, constant.location, collector) &&
            !names.insert(constant.name).second) {
            collector.report(Code::DuplicateName, constant.location,
                             fmt::format("{} is named {}, as an earlier one is", subject, quote(constant.name)),
                             "give each a name of its own");
        }
        if (!is_enumerator(constant.scalar)) {
            report_enumerator(subject, "'scalar'", constant.location, collector);
        }
        if (!is_side(constant.rows) || !is_side(constant.columns.value_or(1)) || constant.count == 0U ||
            (constant.row_major && !constant.columns)) {
            collector.report(
                Code::BadValue, constant.location, subject + " has a shape that no HLSL type has",
                "'rows' and 'columns' are from 1 to 4, 'count' is 1 or more, and 'row_major' needs 'columns'");
        }
    }
}

} // namespace fgsim::api
