#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace fgsim {

/// A number of 0 or more, kept as its digits so that 0.1 times 1920 is 192 and not a hair above. It views its text.
class Decimal {
public:
    struct Product {
        std::uint64_t rounded_up;
        bool exact;
    };

    /// Takes "12", "0.5", ".5" or "1e-3" off the front of `text`.
    static std::optional<Decimal> take(std::string_view& text);
    /// The same, where the number must be all of the text.
    static std::optional<Decimal> parse(std::string_view text);

    /// Nothing if it overflows. `factor` must be below 2^60.
    std::optional<Product> times(std::uint64_t factor) const;
    bool is_zero() const;

private:
    std::uint64_t digit(std::int64_t position) const;

    std::string_view whole_ = "1";
    std::string_view fraction_;
    int exponent_ = 0;
};

/// "1,5ms" or "1,920": a decimal comma to some, and a thousands separator to others.
bool has_comma_in_number(std::string_view text);
inline constexpr std::string_view comma_help =
    "a comma in a number is ambiguous: write a decimal comma as a point, and leave thousands separators out";

} // namespace fgsim
