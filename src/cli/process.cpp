#include "cli/process.hpp"

#include <cerrno>
#include <cstdio>
#include <memory>

#ifdef _WIN32
#include <io.h>
#include <process.h>
#else
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>
extern char** environ;
#endif

#include "cli/console.hpp"

namespace fgsim::cli {
namespace {

struct FileCloser {
    void operator()(std::FILE* file) const { std::fclose(file); }
};
using FileHandle = std::unique_ptr<std::FILE, FileCloser>;

ProcessResult launch_error(int error) {
    return {.error = {error, std::generic_category()}};
}

#ifdef _WIN32
ProcessResult spawn(char* const* arguments, std::FILE* input, std::FILE* output) {
    const int saved_input = _dup(0);
    const int saved_output = _dup(1);
    _dup2(_fileno(input), 0);
    _dup2(_fileno(output), 1);
    const auto status = _spawnvp(_P_WAIT, arguments[0], arguments);
    const int error = errno;
    _dup2(saved_input, 0);
    _dup2(saved_output, 1);
    _close(saved_input);
    _close(saved_output);
    return status == -1 ? launch_error(error) : ProcessResult{.succeeded = status == 0};
}
#else
ProcessResult spawn(char* const* arguments, std::FILE* input, std::FILE* output) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, fileno(input), STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(output), STDOUT_FILENO);
    pid_t child = 0;
    const int error = posix_spawnp(&child, arguments[0], &actions, nullptr, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error != 0) {
        return launch_error(error);
    }
    int status = 0;
    while (waitpid(child, &status, 0) == -1) {
        if (errno != EINTR) {
            return launch_error(errno);
        }
    }
    return {.succeeded = WIFEXITED(status) && WEXITSTATUS(status) == 0};
}
#endif

} // namespace

ProcessResult run_process(std::vector<std::string> arguments, std::string_view input) {
    // Unlike pipes, temporary files cannot fill up and deadlock. The system deletes them however the program ends.
    const FileHandle input_file(std::tmpfile());
    const FileHandle output_file(std::tmpfile());
    if (!input_file || !output_file || std::fwrite(input.data(), 1, input.size(), input_file.get()) != input.size() ||
        std::fflush(input_file.get()) != 0 || std::fseek(input_file.get(), 0, SEEK_SET) != 0) {
        return launch_error(errno);
    }
    std::vector<char*> pointers(arguments.size() + 1);
    for (std::size_t at = 0; at < arguments.size(); ++at) {
        pointers[at] = arguments[at].data();
    }

    ProcessResult result = spawn(pointers.data(), input_file.get(), output_file.get());
    auto output = std::fseek(output_file.get(), 0, SEEK_SET) == 0 ? read_stream(output_file.get()) : std::nullopt;
    if (!output) {
        return launch_error(errno);
    }
    result.output = std::move(*output);
    return result;
}

} // namespace fgsim::cli
