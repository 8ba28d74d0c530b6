#include "io/frame/cpu_reader.hpp"

#include "model/file_keys.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim {

std::optional<FrameCpu> read_frame_cpu(const Entry& entry, ReadDiagnostics& diagnostics) {
    const Fields fields(entry.value, keys::frame_cpu, "a frame's 'cpu'", diagnostics);
    FrameCpu cpu{.location = entry.key.location()};
    fields.read("game_thread", cpu.game_thread, read_duration);
    fields.read("render_thread", cpu.render_thread, read_duration);
    fields.read("task_threads", cpu.task_threads, read_index);
    fields.read("rhi_thread", cpu.rhi_thread, read_flag);
    fields.read("frames_in_flight", cpu.frames_in_flight, read_count);
    return cpu;
}

std::optional<PassCpu> read_pass_cpu(const Entry& entry, ReadDiagnostics& diagnostics) {
    if (!entry.value.is_map()) {
        const auto time = read_duration(entry, diagnostics);
        return time ? std::optional<PassCpu>(*time) : std::nullopt;
    }
    const Fields fields(entry.value, keys::pass_cpu, "a pass's 'cpu'", diagnostics);
    Draws draws;
    return fields.read_required("draws", "500", draws.count, read_index) ? std::optional<PassCpu>(draws) : std::nullopt;
}

} // namespace fgsim
