#include "advise/advice.hpp"

#include <array>

namespace fgsim {

std::string_view name(AdviceKind kind) {
    static constexpr std::array<std::string_view, 12> names{
        "queue",        "order",  "dependency", "lifetime", "memoryless", "frames_in_flight",
        "task_threads", "format", "size",       "cost",     "history",    "combination"};
    return names.at(static_cast<std::size_t>(kind));
}

} // namespace fgsim
