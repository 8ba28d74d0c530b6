#include "timing/queue_simulator.hpp"

#include <algorithm>

#include "timing/barrier_costs.hpp"

namespace fgsim {
namespace {

constexpr std::int64_t per_nanosecond = 1000;
constexpr Duration not_reached{-1};

} // namespace

Gpu::Gpu(const Frame& frame, const Analysis& analysis, const Plan& plan, const Device& device)
    : frame_(frame), analysis_(analysis), device_(device), cursors_(device.queues.size()) {
    for (const QueueId queue : plan.queues.ids()) {
        cursors_[queue].commands = plan.queues[queue];
        cursors_[queue].barrier_costs = barrier_costs(plan.queues[queue], device.costs);
    }
}

void Gpu::submit(Releases releases) {
    InFlight& flight = flights_.emplace_back(InFlight{.releases = std::move(releases)});
    flight.releases.resize(cursors_.size());
    flight.signals.resize(cursors_.size());
    flight.timing.passes.resize(frame_.passes.size());
    flight.timing.queues.resize(cursors_.size());
    for (const QueueId queue : cursors_.ids()) {
        flight.timing.queues[queue].commands.assign(cursors_[queue].commands.size(), {not_reached, {}});
        flight.commands_left += cursors_[queue].commands.size();
    }
}

Timing Gpu::finish_frame() {
    do {
        for (bool moved = true; moved;) {
            moved = false;
            for (const QueueId queue : cursors_.ids()) {
                moved |= start_commands(queue);
            }
        }
    } while (flights_.front().commands_left != 0 && (pass_time() || give_up_a_wait()));
    Timing timing = std::move(flights_.front().timing);
    timing.frame = now_;
    old_signals_ = std::move(flights_.front().signals);
    flights_.pop_front();
    for (Cursor& cursor : cursors_) {
        cursor.frame -= cursor.frame > 0 ? 1 : 0;
    }
    return timing;
}

/// Only a plan that deadlocks comes here, and only to be shown.
bool Gpu::give_up_a_wait() {
    const auto stuck = std::ranges::find_if(
        cursors_, [](const Cursor& cursor) { return cursor.frame == 0 && !cursor.commands.empty(); });
    if (stuck != cursors_.end()) {
        stuck->started = true;
        stuck->work = 0;
    }
    return stuck != cursors_.end();
}

/// Finishes what is done and starts what can start. True if a command finished.
bool Gpu::start_commands(QueueId queue) {
    Cursor& cursor = cursors_[queue];
    bool moved = false;
    while (!cursor.commands.empty() && cursor.frame < flights_.size()) {
        InFlight& flight = flights_[cursor.frame];
        if ((!cursor.started && !start(queue, flight)) || cursor.work > 0) {
            break;
        }
        finish(queue, flight);
        moved = true;
    }
    return moved;
}

bool Gpu::start(QueueId queue, InFlight& flight) {
    Cursor& cursor = cursors_[queue];
    const std::vector<Release>& releases = flight.releases[queue];
    if (cursor.next_release < releases.size() && releases[cursor.next_release].first == cursor.next) {
        if (releases[cursor.next_release].time > now_) {
            cursor.held_until = releases[cursor.next_release].time;
            return false;
        }
        cursor.held_until.reset();
        ++cursor.next_release;
    }
    TimeSpan& span = flight.timing.queues[queue].commands[cursor.next];
    span.start = span.start == not_reached ? now_ : span.start;
    const std::optional<Duration> length = length_of(cursor);
    if (!length) {
        return false;
    }
    cursor.started = true;
    cursor.work = length->count() * per_nanosecond;
    cursor.contending =
        device_.queues[queue].contends && std::holds_alternative<RunPass>(cursor.commands[cursor.next].action);
    return true;
}

/// Nothing for a wait whose signal has not come.
std::optional<Duration> Gpu::length_of(const Cursor& cursor) const {
    const auto& action = cursor.commands[cursor.next].action;
    const DeviceCosts& costs = device_.costs;
    if (const auto* run = std::get_if<RunPass>(&action)) {
        return analysis_.passes[run->pass].cost;
    }
    if (std::holds_alternative<Barrier>(action)) {
        return cursor.barrier_costs[cursor.next];
    }
    const auto* wait = std::get_if<Wait>(&action);
    if (wait == nullptr) {
        return Duration();
    }
    const std::size_t back = wait->previous ? 1 : 0;
    if (cursor.frame < back && !old_signals_) {
        return Duration();
    }
    const auto& signals = (cursor.frame < back ? *old_signals_ : flights_[cursor.frame - back].signals)[wait->queue];
    const auto signal = std::ranges::lower_bound(signals, wait->value, {}, [](const auto& each) { return each.first; });
    return signal == signals.end() ? std::nullopt
                                   : std::optional(std::max(Duration(), signal->second + costs.fence - now_));
}

void Gpu::finish(QueueId queue, InFlight& flight) {
    Cursor& cursor = cursors_[queue];
    Timing& timing = flight.timing;
    TimeSpan& span = timing.queues[queue].commands[cursor.next];
    span.end = now_;
    const auto& action = cursor.commands[cursor.next].action;
    if (const auto* run = std::get_if<RunPass>(&action)) {
        timing.passes[run->pass] =
            PassTiming{queue, span, analysis_.passes[run->pass].cost, !frame_.passes[run->pass].cost};
        timing.order.push_back(run->pass);
    } else if (const auto* signal = std::get_if<Signal>(&action)) {
        flight.signals[queue].emplace_back(signal->value, now_);
    }
    if (!std::holds_alternative<Wait>(action)) {
        timing.queues[queue].busy += span.end - span.start;
    }
    cursor.started = cursor.contending = false;
    --flight.commands_left;
    if (++cursor.next == cursor.commands.size()) {
        cursor.next = cursor.next_release = 0;
        ++cursor.frame;
    }
}

/// Moves on to when the first running command ends, or a held one is released. False if there is neither.
bool Gpu::pass_time() {
    const bool overlapping = std::ranges::count_if(cursors_, &Cursor::contending) > 1;
    const auto slowdown = [&](const Cursor& cursor) -> std::int64_t {
        return overlapping && cursor.contending ? device_.costs.overlap_slowdown_permille : 1000;
    };
    std::optional<std::int64_t> step;
    for (const Cursor& cursor : cursors_) {
        if (cursor.started || cursor.held_until) {
            constexpr std::int64_t scale = 1000 * per_nanosecond;
            const std::int64_t left = cursor.held_until ? (*cursor.held_until - now_).count()
                                                        : (cursor.work * slowdown(cursor) + scale - 1) / scale;
            step = std::min(step.value_or(left), left);
        }
    }
    if (!step) {
        return false;
    }
    now_ += Duration(*step);
    for (Cursor& cursor : cursors_) {
        cursor.work -= cursor.started ? *step * per_nanosecond * 1000 / slowdown(cursor) : 0;
    }
    return true;
}

void Gpu::add_signals(const Signals& signals, Fingerprint& print) const {
    for (const auto& queue : signals) {
        for (const auto& [value, time] : queue) {
            print.push_back(std::max(Duration(), time + device_.costs.fence - now_).count());
        }
    }
}

void Gpu::add_to(Fingerprint& print) const {
    for (const Cursor& cursor : cursors_) {
        print.insert(print.end(), {static_cast<std::int64_t>(cursor.frame), static_cast<std::int64_t>(cursor.next),
                                   cursor.started ? cursor.work : -1});
    }
    if (old_signals_) {
        add_signals(*old_signals_, print);
    }
    for (const InFlight& flight : flights_) {
        add_signals(flight.signals, print);
        for (const std::vector<Release>& releases : flight.releases) {
            for (const Release& release : releases) {
                print.push_back(std::max(Duration(), release.time - now_).count());
            }
        }
    }
}

} // namespace fgsim
