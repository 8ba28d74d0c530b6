#pragma once

#include <string>

#include <fmt/format.h>

namespace fgsim {

/// What every output says beside a time that rests on estimated costs: `before`, and then "all costs estimated" or
/// "3 of 10 costs estimated". It is empty if every pass states its cost.
inline std::string estimate_remark(std::string_view before, std::uint64_t estimated, std::uint64_t passes) {
    if (estimated == 0) {
        return {};
    }
    return estimated == passes ? fmt::format("{}all costs estimated", before)
                               : fmt::format("{}{} of {} costs estimated", before, estimated, passes);
}

} // namespace fgsim
