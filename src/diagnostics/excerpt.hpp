#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include <fgsim/diagnostic.hpp>

namespace fgsim {

/// Quotes lines of input files. Each file is split once, however many diagnostics point into it.
class Excerpts {
public:
    /// The source line, with a caret under the column. It is empty if the location or the file's text is unknown.
    std::string at(const Location& location);

private:
    std::map<std::shared_ptr<const std::string>, std::vector<std::string_view>> lines_;
};

} // namespace fgsim
