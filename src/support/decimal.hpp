#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace fgsim {

/// A non-negative decimal number, kept as its digits so that 0.1 times 1920 is exactly 192. It refers to the text that
/// it was read from, which must outlive it.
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

    /// Returns nothing if the product overflows. `factor` must be below 2^60.
    std::optional<Product> times(std::uint64_t factor) const;
    bool is_zero() const;

private:
    std::uint64_t digit(std::int64_t position) const;

    std::string_view whole_ = "1";
    std::string_view fraction_;
    int exponent_ = 0;
};

/// Whether the text is like "1,5ms" or "1,920", where the comma may be a decimal comma or a thousands separator.
bool has_comma_in_number(std::string_view text);
inline constexpr std::string_view comma_help =
    "a comma in a number is ambiguous: write a decimal comma as a point, and leave thousands separators out";

} // namespace fgsim
