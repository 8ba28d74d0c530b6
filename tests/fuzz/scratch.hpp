#pragma once

#include <span>
#include <string>
#include <string_view>

namespace fgsim::fuzz {

/// Returns this process's temporary folder. In the fuzzer, `read_file` refuses every path outside it.
const std::string& scratch_folder();

/// Replaces the folder's contents with these files. They are named 1, 2 and so on, followed by `extension`.
void fill_scratch(std::span<const std::string> files, std::string_view extension);

} // namespace fgsim::fuzz
