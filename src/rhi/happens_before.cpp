#include "rhi/happens_before.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "rhi/wording.hpp"

namespace fgsim::rhi {
namespace {

/// The next pass in each command's list. Following the file's order by it keeps unordered queues as the author meant
/// them.
IdVector<CommandId, PassId> next_passes(const Program& program) {
    IdVector<CommandId, PassId> result(program.ids().size());
    for (const QueueId queue : program.device.queues.ids()) {
        PassId pass;
        for (std::size_t index = program.list(queue).limit.index(); index-- > program.list(queue).first.index();) {
            const auto* run = program.as<RunPass>(CommandId(index));
            result[CommandId(index)] = pass = run != nullptr ? run->pass : pass;
        }
    }
    return result;
}

} // namespace

Timeline::Timeline(const Program& program, DiagnosticCollector& collector)
    : program_(program), queues_(program.device.queues.size()), epoch_count_(queues_), signals_(queues_),
      sources_(program.ids().size()) {
    for (const QueueId queue : program.device.queues.ids()) {
        Epoch epoch(queue.index());
        for (const CommandId id : program.list(queue)) {
            epoch = program.as<Wait>(id) != nullptr ? Epoch(epoch_count_++) : epoch;
            epochs_.add(epoch);
            if (program.as<Signal>(id) != nullptr) {
                signals_[queue].push_back(id);
            }
        }
        last_epochs_.add(epoch);
    }
    match_waits(collector);
    find_order(collector);
    clocks_.resize(replayed_frames * epoch_count_ * queues_);
    required_.resize(clocks_.size());
    wind_clocks(0, 0, [](std::size_t, Time) { return true; });
}

void Timeline::match_waits(DiagnosticCollector& collector) {
    for (const CommandId id : program_.ids()) {
        const auto* wait = program_.as<Wait>(id);
        if (wait == nullptr) {
            continue;
        }
        const std::vector<CommandId>& signals = signals_[wait->queue];
        const auto found = std::ranges::lower_bound(
            signals, wait->value, {}, [this](CommandId signal) { return program_.as<Signal>(signal)->value; });
        if (found != signals.end()) {
            if (const std::uint64_t value = program_.as<Signal>(*found)->value; wait->value == 0 && value != 0) {
                collector.report(Code::ZeroWait, [&] {
                    return at_command(
                        program_, id, mention(program_, id) + " would end at once on a real fence, which starts at 0",
                        fmt::format("write 'value: {}' for the first signal, which fgsim took it to mean", value));
                });
            }
            sources_[id] = *found;
            continue;
        }
        give_up(id);
        collector.report(Code::Deadlock, [&] {
            const std::string source = queue_name(program_, wait->queue);
            Diagnostic result = at_command(
                program_, id, fmt::format("{} never ends: {} signals nothing that high", mention(program_, id), source),
                fmt::format("add {{signal: {}}} on {} after the work that this waits for", wait->value, source));
            if (!signals.empty()) {
                involve(result, program_, signals.back(), "its last is " + mention(program_, signals.back()));
            }
            return result;
        });
    }
}

void Timeline::give_up(CommandId wait) {
    sources_[wait] = {};
    given_up_.push_back(wait);
}

void Timeline::find_order(DiagnosticCollector& collector) {
    const auto upcoming = next_passes(program_);
    IdVector<QueueId, CommandId> heads;
    for (const QueueId queue : program_.device.queues.ids()) {
        heads.add(program_.list(queue).first);
    }
    const auto can_run = [&](QueueId queue) {
        const CommandId head = heads[queue];
        if (head == program_.list(queue).limit) {
            return false;
        }
        const CommandId source = sources_[head];
        return !source.valid() || program_.as<Wait>(head)->previous || source < heads[program_.queue(source)];
    };
    ranks_.resize(upcoming.size());
    order_.reserve(upcoming.size());
    while (order_.size() < upcoming.size()) {
        QueueId chosen;
        for (const QueueId queue : heads.ids()) {
            if (can_run(queue) && (!chosen.valid() || upcoming[heads[queue]] < upcoming[heads[chosen]])) {
                chosen = queue;
            }
        }
        if (!chosen.valid()) {
            break_loop(heads, collector);
            continue;
        }
        const CommandId id = std::exchange(heads[chosen], next(heads[chosen]));
        ranks_[id] = static_cast<std::uint32_t>(order_.size());
        order_.push_back(id);
        if (program_.as<Wait>(id) != nullptr) {
            waits_.push_back(id);
        }
    }
}

void Timeline::break_loop(const IdVector<QueueId, CommandId>& heads, DiagnosticCollector& collector) {
    QueueId queue(0);
    while (heads[queue] == program_.list(queue).limit) {
        queue = QueueId(queue.index() + 1);
    }
    std::vector<CommandId> loop;
    for (; std::ranges::find(loop, heads[queue]) == loop.end(); queue = program_.queue(sources_[heads[queue]])) {
        loop.push_back(heads[queue]);
    }
    loop.erase(loop.begin(), std::ranges::find(loop, heads[queue]));

    collector.report(Code::Deadlock, [&] {
        Diagnostic result =
            at_command(program_, loop.front(), "these waits form a loop: " + mention(program_, loop.front()),
                       "move one signal above the wait that holds it up, or add 'previous: true' if a wait is for the "
                       "frame before");
        for (std::size_t index = 0; index < loop.size(); ++index) {
            const CommandId signal = sources_[loop[index]];
            const CommandId holder = loop[(index + 1) % loop.size()];
            result.message += fmt::format("{} needs {}, which stands behind {}", index == 0 ? "" : "; that",
                                          mention(program_, signal), mention(program_, holder));
            involve(result, program_, signal, "this signal is never reached");
        }
        return result;
    });
    give_up(loop.front());
}

Timeline::Time Timeline::time(Moment moment) const {
    const IdRange<CommandId> list = program_.list(program_.queue(moment.command));
    return moment.frame * static_cast<Time>(list.size()) + moment.command.index() - list.first.index() + 1;
}

bool Timeline::wind_clocks(std::uint32_t first_frame, std::size_t first_wait,
                           const std::function<bool(std::size_t, Time)>& changing) {
    const auto wind = [&](std::size_t to, std::size_t from, Moment signal) {
        for (std::size_t queue = 0; queue < queues_; ++queue) {
            Time value = clocks_[from + queue];
            if (signal.valid()) {
                value =
                    std::max(value, QueueId(queue) == program_.queue(signal.command) ? time(signal)
                                                                                     : clocks_[slot(signal) + queue]);
            }
            if (!changing(to + queue, value)) {
                return false;
            }
            clocks_[to + queue] = value;
        }
        return true;
    };
    for (std::uint32_t frame = first_frame; frame < replayed_frames; ++frame) {
        for (const QueueId queue : last_epochs_.ids()) {
            if (frame > first_frame &&
                !wind(slot(frame, Epoch(queue.index())), slot(frame - 1, last_epochs_[queue]), {})) {
                return false;
            }
        }
        for (const CommandId id : std::span(waits_).subspan(frame == first_frame ? first_wait : 0)) {
            const QueueId queue = program_.queue(id);
            const Epoch before =
                id == program_.list(queue).first ? Epoch(queue.index()) : epochs_[CommandId(id.index() - 1)];
            const std::uint32_t back = program_.as<Wait>(id)->previous ? 1 : 0;
            if (!wind(slot({frame, id}), slot(frame, before),
                      frame < back ? Moment() : Moment{frame - back, sources_[id]})) {
                return false;
            }
        }
    }
    return true;
}

bool Timeline::require(Moment earlier, Moment later) {
    Time& required = required_[slot(later) + program_.queue(earlier.command).index()];
    required = std::max(required, time(earlier));
    return fenced(earlier, later);
}

bool Timeline::follows_deadlock(Moment moment) const {
    return std::ranges::any_of(given_up_, [&](CommandId wait) { return precedes({0, wait}, moment); });
}

bool Timeline::try_without(CommandId wait) {
    const CommandId source = std::exchange(sources_[wait], {});
    const auto place = std::ranges::lower_bound(waits_, rank(wait), {}, [this](CommandId id) { return rank(id); });
    std::vector<std::pair<std::size_t, Time>> undo;
    const bool holds = wind_clocks(program_.as<Wait>(wait)->previous ? 1 : 0, place - waits_.begin(),
                                   [&](std::size_t entry, Time value) {
                                       if (value != clocks_[entry]) {
                                           undo.emplace_back(entry, clocks_[entry]);
                                       }
                                       return value >= required_[entry];
                                   });
    if (!holds) {
        sources_[wait] = source;
        for (const auto& [entry, value] : undo) {
            clocks_[entry] = value;
        }
    }
    return holds;
}

} // namespace fgsim::rhi
