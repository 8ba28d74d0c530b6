#pragma once

#include <cstdint>
#include <iterator>
#include <random>

namespace fgsim::test {

/// A random number generator that gives the same numbers on every platform, which the standard distributions do not
/// promise.
class Random {
public:
    explicit Random(std::uint64_t seed) : engine_(seed) {}

    std::uint32_t below(std::size_t limit) { return static_cast<std::uint32_t>(engine_() % limit); }
    std::uint32_t between(std::uint32_t low, std::uint32_t high) { return low + below(high - low + 1); }
    bool percent(std::uint32_t chance) { return below(100) < chance; }

    template <class List>
    auto pick(const List& list) {
        return *std::next(std::begin(list), below(std::size(list)));
    }
    template <class Value>
    Value pick(std::initializer_list<Value> list) {
        return *(list.begin() + below(list.size()));
    }

private:
    std::mt19937_64 engine_;
};

} // namespace fgsim::test
