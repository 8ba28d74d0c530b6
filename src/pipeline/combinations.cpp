#include "pipeline/combinations.hpp"

#include <fmt/format.h>

#include "support/limits.hpp"

namespace fgsim {

Result<std::vector<Combination>> combinations_of(const LoadOptions& pinned, std::span<const Param> params) {
    std::vector<Combination> all{{pinned}};
    for (const Param& param : params) {
        if (param.values.empty() || pinned.params.contains(param.name)) {
            continue;
        }
        if (all.size() * param.values.size() > limits::combinations) {
            return {
                .diagnostics = {{Code::Limit,
                                 fmt::format("the listed values make more than {} combinations", limits::combinations),
                                 param.location, "pin some parameters with --set, or list fewer values"}}};
        }
        std::vector<Combination> wider;
        for (const Combination& combination : all) {
            for (const std::string& value : param.values) {
                Combination& next = wider.emplace_back(combination);
                next.load.params[param.name] = value;
                next.varied.push_back(param.name + '=' + value);
            }
        }
        all = std::move(wider);
    }
    for (std::size_t index = 0; index < all.size(); ++index) {
        all[index].index = index;
        all[index].count = all.size();
    }
    return {std::move(all)};
}

} // namespace fgsim
