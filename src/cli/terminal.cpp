#include "cli/terminal.hpp"

#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <mutex>
#include <string>
#include <utility>

#include <fmt/format.h>

#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#include <windows.h>
#else
#include <unistd.h>
#endif

namespace fgsim::cli {
namespace {

std::string_view environment(const char* name) {
    const char* value = std::getenv(name); // NOLINT(concurrency-mt-unsafe): nothing changes the environment.
    return value == nullptr ? "" : value;
}

bool is_terminal(std::FILE* stream) {
#ifdef _WIN32
    return _isatty(_fileno(stream)) != 0;
#else
    return isatty(fileno(stream)) != 0;
#endif
}

void replace_line(const std::string& text) {
    static std::mutex mutex;
    static std::size_t shown = 0;
    const std::lock_guard lock(mutex);
    if (shown != 0 || !text.empty()) {
        std::fputs(fmt::format("\r{}\r{}", std::string(std::exchange(shown, text.size()), ' '), text).c_str(), stderr);
    }
}

} // namespace

void prepare_streams() {
#ifdef _WIN32
    for (std::FILE* stream : {stdin, stdout, stderr}) {
        _setmode(_fileno(stream), _O_BINARY);
    }
    // The code page belongs to the console, which outlives the program, so it is restored at exit.
    static const UINT old_page = GetConsoleOutputCP();
    SetConsoleOutputCP(CP_UTF8);
    std::atexit([] { SetConsoleOutputCP(old_page); });
#else
    // With these signals ignored, a failed write returns an error, so the program can remove its temporary files and
    // choose its exit code.
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
#endif
}

bool is_broken_pipe([[maybe_unused]] std::FILE* stream) {
#ifdef _WIN32
    // The C runtime reports a broken pipe as EINVAL.
    if (errno == EINVAL && GetFileType(reinterpret_cast<HANDLE>(_get_osfhandle(_fileno(stream)))) == FILE_TYPE_PIPE) {
        return true;
    }
#endif
    return errno == EPIPE;
}

Color color_for(std::FILE* stream) {
#ifdef _WIN32
    // The legacy Windows console shows escape sequences as text.
    if (environment("TERM").empty() && environment("WT_SESSION").empty()) {
        return Color::Off;
    }
#endif
    return is_terminal(stream) && environment("NO_COLOR").empty() && environment("TERM") != "dumb" ? Color::On
                                                                                                   : Color::Off;
}

void show_progress(std::string_view search, int percent) {
    if (is_terminal(stderr)) {
        replace_line(fmt::format("fgsim: {}, {}% of the steps allowed", search, percent));
    }
}

void clear_progress() {
    replace_line({});
}

} // namespace fgsim::cli
