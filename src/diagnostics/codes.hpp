#pragma once

#include <span>
#include <string_view>

#include <fgsim/diagnostic.hpp>

namespace fgsim {

struct CodeInfo {
    Code code;
    std::string_view name;
    Severity severity;
};

std::span<const CodeInfo> all_codes();

} // namespace fgsim
