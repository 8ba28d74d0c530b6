#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include <fgsim/ids.hpp>

namespace fgsim {

/// Why a capture has no further frames.
enum class CaptureEnd : std::uint8_t { Complete, Exited, Failed, Crashed, TimedOut, Interrupted, TooLong, TraceEnded };

/// What one frame of a program runs.
struct WorkCounts {
    std::size_t render_passes = 0;
    std::size_t draws = 0;
    std::size_t dispatches = 0;
    /// Copies, blits and resolves.
    std::size_t copies = 0;
    /// Clears outside render passes, fills and updates.
    std::size_t clears = 0;
    /// Commands that trace rays or build acceleration structures.
    std::size_t ray_tracing = 0;
    std::size_t submissions = 0;
};

/// What a program, or a plan of fgsim's, spends on one frame.
struct FrameExpense {
    /// Calls of vkCmdPipelineBarrier and vkCmdWaitEvents.
    std::size_t barrier_calls = 0;
    /// The global, buffer and image barriers of those calls.
    std::size_t barriers = 0;
    std::size_t subpass_dependencies = 0;
    /// The memory that the frame's transient resources occupy.
    Bytes transient_bytes = 0;
    /// The memory of the imported, exported and history resources, by fgsim's sizes for the program too.
    Bytes persistent_bytes = 0;
    /// Measured for a program, and modeled for a plan.
    std::optional<Duration> time;

    Bytes total_bytes() const { return transient_bytes + persistent_bytes; }
};

/// The passes and resources of a finding, by their names without the "@N" of an instance.
struct FindingSubject {
    std::vector<std::string> passes;
    std::vector<std::string> resources;
};

/// What the reports say of a captured program. The `Outcome` that holds it is that of the program's steady frame,
/// except that its diagnostics are the findings of the recording.
struct CaptureSummary {
    /// The command line. It is empty if a saved trace was read.
    std::vector<std::string> program;
    std::string application;
    std::string driver;
    /// The Vulkan devices that ran a pass. All else is about the one that was taken.
    std::size_t devices = 1;
    CaptureEnd end = CaptureEnd::Complete;

    std::uint32_t frame = 1;
    bool presented = false;
    bool steady = false;
    std::size_t frames_alike = 1;
    std::uint32_t first_recorded = 1;
    std::uint32_t last_recorded = 1;
    std::size_t recorded_passes = 0;

    WorkCounts work;
    FrameExpense by_program;
    /// Empty if the steady frame could not be compiled.
    std::optional<FrameExpense> by_fgsim;
    /// The same with the passes in the program's order. It is empty if `by_fgsim` has that order.
    std::optional<Duration> time_in_order;
    std::optional<Bytes> transient_bytes_in_order;

    std::map<std::string, std::uint64_t> not_followed;
    std::vector<std::string> assumptions;
    /// One for each of the outcome's diagnostics. A finding may be about what the steady frame does not have.
    std::vector<FindingSubject> subjects;
    /// The findings that --allow left out.
    std::size_t allowed = 0;
};

} // namespace fgsim
