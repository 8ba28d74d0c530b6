#include "diagnostics/omitted.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "support/limits.hpp"

namespace fgsim {

void note_omitted(Diagnostics& shown, const std::map<Code, std::size_t>& counts) {
    for (const auto& [code, count] : counts) {
        if (count > limits::diagnostics) {
            const auto last = std::ranges::find(shown.rbegin(), shown.rend(), code, &Diagnostic::code);
            last->notes.push_back({fmt::format("{} more of this kind are not shown", count - limits::diagnostics), {}});
        }
    }
}

} // namespace fgsim
