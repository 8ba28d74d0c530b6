#include "timing/thread_simulator.hpp"

#include <algorithm>

#include "model/plan_queries.hpp"
#include "timing/command_kinds.hpp"

namespace fgsim {

std::vector<Submission> find_submissions(const Frame& frame, const Plan& plan, const Device& device,
                                         const Timing& single_frame) {
    std::vector<Submission> submissions;
    for (const QueueId queue : plan.queues.ids()) {
        const std::vector<Command>& commands = plan.queues[queue];
        if (device.queues[queue].kind == QueueKind::Host) {
            continue;
        }
        // An acquire that only signals a semaphore is no submission, so it joins what follows.
        bool only_acquires = false;
        for (std::size_t index = 0; index < commands.size(); ++index) {
            const TimeSpan span = single_frame.queues[queue].commands[index];
            if (starts_submission(commands, index) && !only_acquires) {
                submissions.push_back({.queue = queue, .first = index, .needed = span.start});
                only_acquires = true;
            }
            only_acquires = only_acquires && commands[index].as<AcquireImage>() != nullptr && !is_wait(commands[index]);
            if (is_wait(commands[index])) {
                submissions.back().needed = span.end;
            } else if (const auto* run = commands[index].as<RunPass>()) {
                submissions.back().lists.emplace_back(run->pass, list_cost(frame.passes[run->pass], device.cpu));
            }
        }
    }
    std::ranges::stable_sort(submissions, {}, &Submission::needed);
    return submissions;
}

ThreadSimulator::ThreadSimulator(const FrameCpu& settings, std::span<const Submission> submissions,
                                 const Device& device)
    : settings_(settings), submissions_(submissions), device_(device), free_at_(std::size_t{2} + settings.task_threads),
      submitter_(settings.rhi_thread ? free_at_.add({}) : render) {}

std::string ThreadSimulator::name(ThreadId thread) const {
    if (is_task(thread)) {
        return "task " + std::to_string(thread.index() - render.index());
    }
    if (thread == game) {
        return "game";
    }
    return thread == render ? "render" : "RHI";
}

Duration ThreadSimulator::run(CpuSpan work, Duration ready, Duration length, PipelinedFrame& frame) {
    work.span.start = std::max(ready, free_at_[work.thread]);
    work.span.end = work.span.start + length;
    if (length != Duration::zero()) {
        frame.cpu.push_back(work);
    }
    return free_at_[work.thread] = work.span.end;
}

/// The task thread that can start soonest, or the render thread if there are no task threads.
ThreadId ThreadSimulator::next_recorder(Duration ready) const {
    const auto first = free_at_.begin() + render.index() + 1;
    const auto soonest = std::ranges::min_element(first, first + settings_.task_threads, {},
                                                  [ready](Duration free) { return std::max(free, ready); });
    return settings_.task_threads == 0 ? render : ThreadId(static_cast<std::size_t>(soonest - free_at_.begin()));
}

SubmitTimes ThreadSimulator::run_frame(Duration allowed, PipelinedFrame& frame) {
    const Duration game_end = run({game, CpuWork::Game}, game_allowed_, settings_.game_thread, frame);
    frame.span.start = game_end - settings_.game_thread;
    game_allowed_ = free_at_[render];
    const Duration render_end =
        run({render, CpuWork::Render}, std::max(game_end, allowed), settings_.render_thread, frame);

    SubmitTimes submit_times(device_.queues.size());
    if (const QueueId host = host_queue(device_); submit_times.has(host)) {
        submit_times[host].push_back({0, render_end});
    }
    for (const Submission& submission : submissions_) {
        for (const auto& [pass, cost] : submission.lists) {
            const Duration recorded =
                cost.record == Duration::zero()
                    ? render_end
                    : run({.thread = next_recorder(render_end), .work = CpuWork::Record, .pass = pass}, render_end,
                          cost.record, frame);
            run({.thread = submitter_, .work = CpuWork::Translate, .pass = pass}, recorded, cost.translate, frame);
        }
        const CpuSpan submit{.thread = submitter_, .work = CpuWork::Submit, .queue = submission.queue};
        submit_times[submission.queue].push_back(
            {submission.first, run(submit, render_end, device_.cpu.submit, frame)});
    }
    frame.rendering = {render_end - settings_.render_thread, free_at_[render]};
    frame.span.end = std::max(free_at_[render], free_at_[submitter_]);
    return submit_times;
}

void ThreadSimulator::append_state(Fingerprint& fingerprint, Duration now) const {
    fingerprint.push_back((game_allowed_ - now).count());
    for (const ThreadId thread : free_at_.ids()) {
        // Task and RHI threads get no work before `now`, so it does not matter how long they have been idle.
        const Duration ahead = free_at_[thread] - now;
        fingerprint.push_back((thread <= render ? ahead : std::max(ahead, Duration())).count());
    }
}

} // namespace fgsim
