// A program written against release 0.1.0. It calls every public function, and initializes structures by position, so
// it stops compiling or gives other results if a member is inserted anywhere but at the end.
#include <iostream>

#include <fgsim/fgsim.hpp>

using namespace fgsim;
using namespace std::chrono_literals;

namespace {

Frame make_frame() {
    Frame frame{"built"};
    const ResourceId data = frame.resources.add({"Data", std::nullopt, {}, 1, 1, 1, Bytes{4096}});
    const ResourceId out = frame.resources.add({"Out", Format::named("VK_FORMAT_R8G8B8A8_UNORM"), {64, 64, 1}});
    frame.resources[out].export_state = State::Present;
    const Subresources top_mip{IndexRange{0, 0}, std::nullopt, Aspect::Color};
    frame.passes.add({"Fill", PassType::Compute, "graphics", 100us, {{data, Access::Write, State::Storage}}});
    frame.passes.add({"Draw",
                      PassType::Raster,
                      "graphics",
                      200us,
                      {{data, Access::Read, State::Vertex},
                       {out, Access::Write, State::ColorTarget, top_mip, false, LoadOp::Clear, StoreOp::Store}}});
    return frame;
}

Plan make_plan() {
    const ResourceId data(0);
    const ResourceId out(1);
    Plan plan;
    plan.resources.add({plan.heaps.add({Bytes{65536}}), 0});
    plan.queues.add({{Barrier{data, State::Undefined, State::Storage}},
                     {RunPass{PassId(0), false}},
                     {Barrier{data, State::Storage, State::Vertex, {}, false, Split::Whole}},
                     {Barrier{out, State::Undefined, State::ColorTarget}},
                     {RunPass{PassId(1)}},
                     {Barrier{out, State::ColorTarget, State::Present}}});
    return plan;
}

int run() {
    Device device{"mine", "One queue and free barriers"};
    device.queues.add({"graphics", QueueKind::Graphics, true});
    const Frame frame = make_frame();
    Plan plan = make_plan();

    const Timing timing = simulate(frame, plan, device).value.value();
    std::cout << "frame " << timing.frame.count() << " ns, " << timing.critical_passes.size() << " critical passes\n";

    const CompileOptions options{Order::Declared, true, true, false, Effort::Fast, Bytes{1} << 20U};
    const Frame reread = parse_frame(to_yaml(frame).value.value(), "frame.yaml", LoadOptions{}).value.value();
    const Plan compiled = compile(reread, device, options).value.value();
    for (const auto& text : {to_yaml(frame, compiled, device), to_json(frame, compiled, device)}) {
        const Plan parsed = parse_plan(text.value.value(), "plan", frame, device).value.value();
        std::cout << "round trip " << (has_errors(verify(frame, parsed, device)) ? "rejected" : "accepted") << '\n';
    }

    plan.queues[QueueId(0)].pop_back();
    const Diagnostics errors = verify(frame, plan, device);
    std::cout << name(errors.at(0).code) << " on " << frame.resources[errors.at(0).resources.at(0)].name << '\n';

    const Device generic = load_device("generic").value.value();
    const Frame loaded = load_frame("frames/async-compute.yaml").value.value();
    const Plan saved = load_plan("plans/async-compute.json", loaded, generic).value.value();
    const bool files_work = !has_errors(verify(loaded, saved, generic)) &&
                            parse_device("queues: [{name: main, kind: graphics}]", "device.yaml").value;
    const bool text_works = severity(Code::FinalState) == Severity::Error && name(State::Vertex) == "vertex" &&
                            to_text(errors).find("[final-state]") != std::string::npos;
    std::cout << (files_work && text_works ? "done" : "failed") << '\n';
    return 0;
}

} // namespace

int main() {
    try {
        return run();
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
