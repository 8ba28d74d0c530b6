#pragma once

#include <span>
#include <string>
#include <string_view>

#include <fgsim/frame.hpp>

// Values on one line, as the frame and plan writers lay them out.
namespace fgsim {

enum class Syntax : std::uint8_t { Yaml, Json };

/// In quotes, unless it is YAML and any parser would take it bare as this very text.
std::string inline_text(std::string_view text, Syntax syntax);
/// "[a, b]", of items that are already written.
std::string inline_list(std::span<const std::string> items);
/// The start of a line that gives a user's name a value, up to and including the colon.
std::string block_key(std::string_view name, Syntax syntax, std::string_view indent);

/// "{key: value, key: value}".
class InlineMap {
public:
    explicit InlineMap(Syntax syntax) : syntax_(syntax) {}

    /// `value` is already written.
    InlineMap& raw(std::string_view key, std::string_view value);
    InlineMap& text(std::string_view key, std::string_view value);
    InlineMap& number(std::string_view key, std::uint64_t value);
    /// Left out when false.
    InlineMap& flag(std::string_view key, bool value);
    InlineMap& states(std::string_view key, StateSet value);
    InlineMap& range(const Subresources& value);

    std::size_t size() const { return size_; }
    std::string str() const { return '{' + body_ + '}'; }

private:
    Syntax syntax_;
    std::string body_;
    std::size_t size_ = 0;
};

} // namespace fgsim
