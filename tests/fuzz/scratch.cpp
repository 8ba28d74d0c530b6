#include "fuzz/scratch.hpp"

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <random>

#include "support/files.hpp"

namespace fgsim::fuzz {
namespace {

namespace fs = std::filesystem;

struct TemporaryFolder {
    std::string path = (fs::temp_directory_path() / ("fgsim-fuzz-" + std::to_string(std::random_device()()))).string();

    TemporaryFolder() {
        if (!fs::create_directory(path)) {
            std::abort();
        }
    }
    ~TemporaryFolder() {
        std::error_code ignored;
        fs::remove_all(path, ignored);
    }
};

bool is_in_scratch(const std::string& path) {
    return path.starts_with(scratch_folder() + "/") && path.find("..", scratch_folder().size()) == std::string::npos;
}

} // namespace

const std::string& scratch_folder() {
    static const TemporaryFolder folder;
    return folder.path;
}

void fill_scratch(std::span<const std::string> files, std::string_view extension) {
    for (const fs::directory_entry& old : fs::directory_iterator(scratch_folder())) {
        fs::remove(old);
    }
    for (std::size_t index = 0; index < files.size(); ++index) {
        std::ofstream(fs::path(scratch_folder()) / std::to_string(index + 1).append(extension)) << files[index];
    }
}

// The linker's --wrap option requires these symbol names.
Result<std::string> read_any_file(const std::string& path) __asm__("__real_" FGSIM_READ_FILE);
Result<std::string> read_scratch_file(const std::string& path) __asm__("__wrap_" FGSIM_READ_FILE);

Result<std::string> read_scratch_file(const std::string& path) {
    if (!is_in_scratch(path)) {
        return {std::nullopt, {{.code = Code::Io, .message = "the file is outside the scratch folder"}}};
    }
    return read_any_file(path);
}

} // namespace fgsim::fuzz
