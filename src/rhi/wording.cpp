#include "rhi/wording.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "model/describe.hpp"
#include "model/keywords.hpp"

namespace fgsim::rhi {
namespace {

std::string spell_name(const std::string& name) {
    const auto plain = [](char letter) {
        return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z') ||
               (letter >= '0' && letter <= '9') || letter == '_' || letter == '.';
    };
    if (std::ranges::all_of(name, plain)) {
        return name;
    }
    std::string escaped;
    for (const char letter : name) {
        escaped += letter == '"' || letter == '\\' ? std::string{'\\', letter} : std::string{letter};
    }
    return '"' + printable(escaped) + '"';
}

std::string spell_part(const Subresources& range, bool previous) {
    const auto indices = [](std::string_view key, std::optional<IndexRange> given) -> std::string {
        if (!given) {
            return "";
        }
        return given->first == given->last ? fmt::format(", {}: {}", key, given->first)
                                           : fmt::format(", {}: [{}, {}]", key, given->first, given->last);
    };
    return indices("mip", range.mips) + indices("layer", range.layers) +
           (range.aspect ? fmt::format(", aspect: {}", keyword(*range.aspect)) : "") +
           (previous ? ", previous: true" : "");
}

std::string_view noun_for(const Barrier& barrier) {
    if (barrier.release.valid()) {
        return "release";
    }
    return barrier.acquire.valid() ? "acquire" : "barrier";
}

std::string kind_of(const Program& program, CommandId id) {
    if (const auto* run = program.as<RunPass>(id)) {
        return "pass " + quote(program.frame.passes[run->pass].name);
    }
    if (const auto* barrier = program.as<Barrier>(id)) {
        const bool transfer = barrier->release.valid() || barrier->acquire.valid();
        return fmt::format("the {} {} {}", noun_for(*barrier), transfer ? "of" : "on",
                           quote(program.frame.resources[barrier->resource].name));
    }
    if (const auto* discard = program.as<Discard>(id)) {
        return "the discard of " + quote(program.frame.resources[discard->resource].name);
    }
    if (const auto* signal = program.as<Signal>(id)) {
        return fmt::format("signal {}", signal->value);
    }
    const Wait& wait = *program.as<Wait>(id);
    return fmt::format("the wait for {}{} {}", wait.previous ? "last frame's " : "", queue_name(program, wait.queue),
                       wait.value);
}

void add_subjects(Diagnostic& diagnostic, const Program& program, CommandId id) {
    const auto add = [](auto& list, auto value) {
        if (std::ranges::find(list, value) == list.end()) {
            list.push_back(value);
        }
    };
    if (const auto* run = program.as<RunPass>(id)) {
        add(diagnostic.passes, run->pass);
    } else if (const auto* barrier = program.as<Barrier>(id)) {
        add(diagnostic.resources, barrier->resource);
    } else if (const auto* discard = program.as<Discard>(id)) {
        add(diagnostic.resources, discard->resource);
    }
}

} // namespace

std::string queue_name(const Program& program, QueueId queue) {
    return printable(program.device.queues[queue].name);
}

std::string place_of(const Program& program, CommandId id) {
    if (const std::uint32_t line = program.location(id).line; line != 0) {
        return fmt::format("line {}", line);
    }
    return fmt::format("command {}", id.index() - program.list(program.queue(id)).first.index() + 1);
}

std::string mention(const Program& program, CommandId id) {
    return fmt::format("{} ({}, {})", kind_of(program, id), queue_name(program, program.queue(id)),
                       place_of(program, id));
}

std::string mention_briefly(const Program& program, CommandId id) {
    const auto* barrier = program.as<Barrier>(id);
    return fmt::format("the {} ({}, {})", barrier != nullptr ? noun_for(*barrier) : "discard",
                       queue_name(program, program.queue(id)), place_of(program, id));
}

std::string spell(const Program& program, const Barrier& barrier) {
    std::string text =
        fmt::format("{{barrier: {}, from: {}, to: {}{}", spell_name(program.frame.resources[barrier.resource].name),
                    describe(barrier.from), describe(barrier.to), spell_part(barrier.range, barrier.previous));
    if (barrier.split != Split::Whole) {
        text += fmt::format(", split: {}", keyword(barrier.split));
    }
    if (barrier.release.valid()) {
        text += ", release: " + spell_name(program.device.queues[barrier.release].name);
    }
    if (barrier.acquire.valid()) {
        text += ", acquire: " + spell_name(program.device.queues[barrier.acquire].name);
    }
    return text + '}';
}

std::string spell(const Program& program, const Discard& discard) {
    return fmt::format("{{discard: {}{}}}", spell_name(program.frame.resources[discard.resource].name),
                       spell_part(discard.range, discard.previous));
}

std::string spell(const Program& program, const Wait& wait) {
    return fmt::format("{{wait: {}, value: {}{}}}", spell_name(program.device.queues[wait.queue].name), wait.value,
                       spell_part({}, wait.previous));
}

Diagnostic at_command(const Program& program, CommandId id, std::string message, std::string help) {
    Diagnostic diagnostic{.message = std::move(message), .location = program.location(id), .help = std::move(help)};
    add_subjects(diagnostic, program, id);
    return diagnostic;
}

void involve(Diagnostic& diagnostic, const Program& program, CommandId id, std::string message) {
    diagnostic.notes.push_back({std::move(message), program.location(id)});
    add_subjects(diagnostic, program, id);
}

} // namespace fgsim::rhi
