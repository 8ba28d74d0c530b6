#pragma once

#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>

#include <fgsim/diagnostic.hpp>

// Paths are UTF-8 on every platform. A failure is one Code::Io diagnostic that gives the cause.
namespace fgsim {

Result<std::ifstream> open_file(const std::string& path);

Result<std::string> read_file(const std::string& path);

/// Writes the file whole, or leaves what was there.
Diagnostics write_file(const std::string& path, std::string_view contents);

/// Converts a UTF-8 path. Windows would read a narrow string in the system's code page.
std::filesystem::path native_path(const std::string& path);
/// The path as UTF-8, with '/' between its parts.
std::string path_text(const std::filesystem::path& path);

/// Resolves `relative` against the folder of `file`.
std::string path_beside(const std::string& file, std::string_view relative);
/// A key that is equal for all paths that lead to the same file.
std::string file_identity(const std::string& path);

/// The file's name without its folder and its last extension.
std::string file_stem(std::string_view path);

/// The error for an input past `limits::file_bytes`.
Diagnostics too_large(const std::string& path);

} // namespace fgsim
