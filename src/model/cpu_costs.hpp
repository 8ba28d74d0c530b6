#pragma once

#include <algorithm>

#include <fgsim/device.hpp>
#include <fgsim/frame.hpp>

namespace fgsim {

/// Whether the frame or one of its enabled passes has a `cpu` key.
inline bool has_cpu_model(const Frame& frame) {
    return frame.cpu || std::ranges::any_of(frame.passes, [](const Pass& pass) { return pass.enabled && pass.cpu; });
}

/// The CPU time that one pass's command list takes to record, and to translate for the graphics API.
struct ListCost {
    Duration record{};
    Duration translate{};
};

inline ListCost list_cost(const Pass& pass, const DeviceCpu& prices) {
    if (!pass.cpu) {
        return {};
    }
    if (const auto* draws = std::get_if<Draws>(&*pass.cpu)) {
        return {prices.record_draw * draws->count, prices.translate_draw * draws->count};
    }
    return {.record = std::get<Duration>(*pass.cpu)};
}

} // namespace fgsim
