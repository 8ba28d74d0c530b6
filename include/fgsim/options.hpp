#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include <fgsim/ids.hpp>

namespace fgsim {

struct LoadOptions {
    /// Values for the frame's `params`, by name, written as in a file. An unknown name is an error.
    std::map<std::string, std::string> params;
};

enum class Order : std::uint8_t { Levels, Declared, Time, Memory };
/// How long searches may run, counted in steps and never by the clock.
enum class Effort : std::uint8_t { Fast, Normal, Max };

struct CompileOptions {
    Order order = Order::Levels;
    bool cull = true;
    bool alias = true;
    bool single_queue = false;
    Effort effort = Effort::Normal;
    /// A larger heap is an error. `Order::Time` looks for the shortest frame within it.
    std::optional<Bytes> max_heap;
    /// Called now and then during a long search, with its name and how much of its steps it has used.
    std::function<void(std::string_view search, int percent)> progress;
};

} // namespace fgsim
