// An engine's use of fgsim: describe a frame, record the engine's own barriers, verify them, and compare them with the
// plan that fgsim compiles. It includes only the public API.
#include <fgsim/fgsim.hpp>

#include <chrono>
#include <iostream>
#include <memory>
#include <stdexcept>

namespace {

using namespace fgsim;
using namespace std::chrono_literals;

template <class Value>
Value take(Result<Value> result) {
    if (!result.value) {
        throw std::runtime_error(to_text(result.diagnostics));
    }
    return std::move(*result.value);
}

struct Renderer {
    Frame frame{.name = "particles"};
    ResourceId particles = frame.resources.add({.name = "Particles", .bytes = 4 << 20});
    ResourceId back_buffer = frame.resources.add({.name = "BackBuffer",
                                                  .format = Format::named("VK_FORMAT_B8G8R8A8_UNORM"),
                                                  .size = {1920, 1080},
                                                  .export_state = State::Present});
    PassId emit = frame.passes.add(
        {.name = "Emit", .type = PassType::Compute, .cost = 100us, .uses = {{particles, Access::Write}}});
    PassId move = frame.passes.add(
        {.name = "Move", .type = PassType::Compute, .cost = 300us, .uses = {{particles, Access::Modify}}});
    PassId draw = frame.passes.add({.name = "Draw",
                                    .cost = 800us,
                                    .uses = {{particles, Access::Read, State::Vertex}, {back_buffer, Access::Write}}});
};

/// A substitute for a command list. Each command keeps a place in the engine's source, which findings then point at.
Plan record(const Renderer& renderer, bool with_storage_barrier) {
    const auto source = std::make_shared<const Source>(Source{.path = "engine.cpp"});
    std::vector<Command> list;
    const auto add = [&](std::uint32_t line, auto action) { list.push_back({action, {source, line}}); };

    add(__LINE__, Barrier{renderer.particles, State::Undefined, State::Storage});
    add(__LINE__, RunPass{renderer.emit});
    if (with_storage_barrier) {
        add(__LINE__, Barrier{renderer.particles, State::Storage, State::Storage});
    }
    add(__LINE__, RunPass{renderer.move});
    add(__LINE__, Barrier{renderer.particles, State::Storage, State::Vertex});
    add(__LINE__, Barrier{renderer.back_buffer, State::Undefined, State::ColorTarget});
    add(__LINE__, RunPass{renderer.draw});
    add(__LINE__, Barrier{renderer.back_buffer, State::ColorTarget, State::Present});

    // Queues are indexed like the device's, and the first of "generic" is its graphics queue.
    Plan plan;
    plan.queues.add(std::move(list));
    return plan;
}

void show_verdict(const char* title, const Diagnostics& findings) {
    std::cout << "== " << title << '\n' << to_text(findings) << (has_errors(findings) ? "rejected\n" : "accepted\n");
}

void show_time(const char* title, const Timing& timing) {
    std::cout << title << ": " << std::chrono::duration<double, std::micro>(timing.frame).count() << " us\n";
}

void run() {
    const Device device = take(load_device("generic"));
    const Renderer renderer;
    const Frame& frame = renderer.frame;

    show_verdict("with no barrier between the dispatches", verify(frame, record(renderer, false), device));
    const Plan own = record(renderer, true);
    show_verdict("with the barrier", verify(frame, own, device));

    const Plan compiled = take(compile(frame, device));
    std::cout << "== frame time\n";
    show_time("the engine's plan", take(simulate(frame, own, device)));
    show_time("the compiled plan", take(simulate(frame, compiled, device)));

    std::cout << "== the frame file\n" << take(to_yaml(frame));
    std::cout << "== the compiled plan's file\n" << take(to_yaml(frame, compiled, device));
}

} // namespace

int main() {
    try {
        run();
        return 0;
    } catch (const std::exception& error) {
        std::cerr << error.what();
        return 1;
    }
}
