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

struct Close {
    void operator()(std::FILE* file) const { std::fclose(file); }
};
using File = std::unique_ptr<std::FILE, Close>;

Filtered not_run(int error) {
    return {.error = {error, std::generic_category()}};
}

#ifdef _WIN32
Filtered spawn(char* const* arguments, std::FILE* input, std::FILE* output) {
    const int own_input = _dup(0);
    const int own_output = _dup(1);
    _dup2(_fileno(input), 0);
    _dup2(_fileno(output), 1);
    const auto status = _spawnvp(_P_WAIT, arguments[0], arguments);
    const int error = errno;
    _dup2(own_input, 0);
    _dup2(own_output, 1);
    _close(own_input);
    _close(own_output);
    return status == -1 ? not_run(error) : Filtered{.succeeded = status == 0};
}
#else
Filtered spawn(char* const* arguments, std::FILE* input, std::FILE* output) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, fileno(input), STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(output), STDOUT_FILENO);
    pid_t child = 0;
    const int error = posix_spawnp(&child, arguments[0], &actions, nullptr, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error != 0) {
        return not_run(error);
    }
    int status = 0;
    while (waitpid(child, &status, 0) == -1) {
        if (errno != EINTR) {
            return not_run(errno);
        }
    }
    return {.succeeded = WIFEXITED(status) && WEXITSTATUS(status) == 0};
}
#endif

} // namespace

Filtered run_filter(std::vector<std::string> arguments, std::string_view input) {
    // Nameless files, unlike pipes, cannot fill up and stall, and they vanish however the program ends.
    const File source(std::tmpfile());
    const File collector(std::tmpfile());
    if (!source || !collector || std::fwrite(input.data(), 1, input.size(), source.get()) != input.size() ||
        std::fflush(source.get()) != 0 || std::fseek(source.get(), 0, SEEK_SET) != 0) {
        return not_run(errno);
    }
    std::vector<char*> pointers(arguments.size() + 1);
    for (std::size_t at = 0; at < arguments.size(); ++at) {
        pointers[at] = arguments[at].data();
    }

    Filtered result = spawn(pointers.data(), source.get(), collector.get());
    auto output = std::fseek(collector.get(), 0, SEEK_SET) == 0 ? read_stream(collector.get()) : std::nullopt;
    if (!output) {
        return not_run(errno);
    }
    result.output = std::move(*output);
    return result;
}

} // namespace fgsim::cli
