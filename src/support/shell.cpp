#include "support/shell.hpp"

#include <string_view>

namespace fgsim {
namespace {

std::string shell_word(const std::string& word) {
    constexpr std::string_view plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,:/";
    if (!word.empty() && word.find_first_not_of(plain) == std::string::npos) {
        return word;
    }
    if (word.find_first_of("$`\"!") == std::string::npos && word.find("\\\\") == std::string::npos &&
        !word.ends_with('\\')) {
        return '"' + word + '"';
    }
    std::string quoted = "'";
    for (const char letter : word) {
        quoted += letter == '\'' ? std::string("'\\''") : std::string(1, letter);
    }
    return quoted + '\'';
}

} // namespace

std::string shell_line(std::span<const std::string> arguments) {
    std::string line;
    for (const std::string& argument : arguments) {
        line += (line.empty() ? "" : " ") + shell_word(argument);
    }
    return line;
}

} // namespace fgsim
