#pragma once

#include <map>
#include <set>
#include <string>

namespace fgsim {

/// Makes names unique by numbering the repeats: "Blur", "Blur 2", "Blur 3".
class UniqueNames {
public:
    /// `separator` goes between a name and its number.
    explicit UniqueNames(char separator) : separator_(separator) {}

    std::string take(const std::string& wanted) {
        std::string name = wanted;
        while (!taken_.insert(name).second) {
            name = wanted + separator_ + std::to_string(++repeats_[wanted] + 1);
        }
        return name;
    }

private:
    char separator_;
    std::set<std::string> taken_;
    std::map<std::string, std::size_t> repeats_;
};

} // namespace fgsim
