#include "support/files.hpp"

#include <cerrno>
#include <filesystem>
#include <fstream>
#include <random>

#include <fmt/format.h>

#include "support/limits.hpp"
#include "support/text.hpp"

namespace fgsim {
namespace {

namespace fs = std::filesystem;

/// A stream does not record why it failed, but every standard library leaves the system's error in errno.
std::error_code stream_error() {
    return {errno != 0 ? errno : EIO, std::generic_category()};
}

Diagnostics failure(std::string_view verb, const std::string& path, std::string_view cause) {
    return {{.code = Code::Io,
             .message = fmt::format("cannot {} {}: {}", verb, quote(path), cause),
             .location = {std::make_shared<const Source>(Source{path, nullptr})}}};
}

std::error_code write_in_place(const fs::path& path, std::string_view contents) {
    errno = 0;
    std::ofstream file(path, std::ios::binary);
    file.write(contents.data(), static_cast<std::streamsize>(contents.size()));
    file.close();
    return file ? std::error_code() : stream_error();
}

std::error_code replace_file(const fs::path& path, fs::file_status old, std::string_view contents) {
    std::error_code error;
    // Write through a symbolic link, not over it.
    const fs::path target = fs::exists(old) ? fs::canonical(path, error) : path;
    if (error) {
        return error;
    }
    // A rename would replace even a read-only file, so check first that the file is writable.
    if (fs::exists(old) && !std::ofstream(target, std::ios::app)) {
        return stream_error();
    }
    const fs::path temporary = target.parent_path() / fmt::format(".fgsim-{:08x}.tmp", std::random_device()());
    std::error_code ignored;
    error = write_in_place(temporary, contents);
    if (!error) {
        if (fs::exists(old)) {
            fs::permissions(temporary, old.permissions(), ignored);
        }
        fs::rename(temporary, target, error);
    }
    if (error) {
        fs::remove(temporary, ignored);
    }
    return error;
}

} // namespace

fs::path native_path(const std::string& path) {
    return std::u8string(path.begin(), path.end());
}

std::string path_text(const fs::path& path) {
    const std::u8string text = path.generic_u8string();
    return {text.begin(), text.end()};
}

Diagnostics too_large(const std::string& path) {
    const Location start{std::make_shared<const Source>(Source{path, nullptr}), 1, 1};
    return {{.code = Code::Limit,
             .message = "the file is larger than " + describe_bytes(limits::file_bytes),
             .location = start,
             .help = "check that this is the right file"}};
}

Result<std::ifstream> open_file(const std::string& path) {
    const fs::path native = native_path(path);
    if (std::error_code ignored; fs::is_directory(native, ignored)) {
        return {std::nullopt, failure("read", path, "it is a folder")};
    }
    errno = 0;
    std::ifstream file(native, std::ios::binary);
    if (!file) {
        return {std::nullopt, failure("read", path, stream_error().message())};
    }
    return {std::move(file), {}};
}

Result<std::string> read_file(const std::string& path) {
    Result<std::ifstream> opened = open_file(path);
    if (!opened.value) {
        return {std::nullopt, std::move(opened.diagnostics)};
    }
    // A pipe has no size, and a file may grow while it is read.
    std::error_code unknown;
    const std::uintmax_t size = fs::file_size(native_path(path), unknown);
    if (!unknown && size > limits::file_bytes) {
        return {std::nullopt, too_large(path)};
    }
    std::ifstream& file = *opened.value;
    std::string text;
    text.reserve(unknown ? 0 : static_cast<std::size_t>(size));
    std::string block(std::size_t{1} << 16U, '\0');
    while (file) {
        file.read(block.data(), static_cast<std::streamsize>(block.size()));
        const auto count = static_cast<std::size_t>(file.gcount());
        if (text.size() + count > limits::file_bytes) {
            return {std::nullopt, too_large(path)};
        }
        text.append(block, 0, count);
    }
    if (file.bad() || !file.eof()) {
        return {std::nullopt, failure("read", path, stream_error().message())};
    }
    return {std::move(text), {}};
}

Diagnostics write_file(const std::string& path, std::string_view contents) {
    const fs::path native = native_path(path);
    std::error_code ignored;
    const fs::file_status old = fs::status(native, ignored);
    if (fs::is_directory(old)) {
        return failure("write", path, "it is a folder");
    }
    // A device or a pipe cannot be replaced.
    const std::error_code error =
        fs::is_other(old) ? write_in_place(native, contents) : replace_file(native, old, contents);
    return error ? failure("write", path, error.message()) : Diagnostics();
}

std::string path_beside(const std::string& file, std::string_view relative) {
    return path_text(native_path(file).parent_path() / native_path(std::string(relative)));
}

std::string file_identity(const std::string& path) {
    std::error_code error;
    const fs::path canonical = fs::canonical(native_path(path), error);
    return error ? path : path_text(canonical);
}

std::string file_stem(std::string_view path) {
    const std::string_view name = path.substr(path.find_last_of("/\\") + 1);
    const std::size_t dot = name.rfind('.');
    return std::string(dot == 0 ? name : name.substr(0, dot));
}

} // namespace fgsim
