#pragma once

#include <string_view>

#include "yaml/node.hpp"

namespace fgsim {

/// An entry for KEY=VALUE on the command line, so that the value is read as it is in a file. It refers to both texts.
inline Entry option_entry(std::string_view key, std::string_view value) {
    const auto scalar = [](std::string_view text) {
        return Node{.data = text.data(), .size = static_cast<std::uint32_t>(text.size()), .kind = Node::Kind::Scalar};
    };
    return {scalar(key), scalar(value)};
}

} // namespace fgsim
