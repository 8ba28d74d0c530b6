#include "sync/d3d12_states.hpp"

namespace fgsim::d3d12 {
namespace {

std::string_view resource_state_name(State state) {
    switch (state) {
    case State::DepthRead: return "DEPTH_READ";
    case State::InputAttachment:
    case State::SrvGraphics: return "PIXEL_SHADER_RESOURCE";
    case State::SrvCompute: return "NON_PIXEL_SHADER_RESOURCE";
    case State::Uniform:
    case State::Vertex: return "VERTEX_AND_CONSTANT_BUFFER";
    case State::Indirect: return "INDIRECT_ARGUMENT";
    case State::AccelRead:
    case State::AccelWrite: return "RAYTRACING_ACCELERATION_STRUCTURE";
    case State::Index: return "INDEX_BUFFER";
    case State::ShadingRate: return "SHADING_RATE_SOURCE";
    case State::CopySrc: return "COPY_SOURCE";
    case State::ResolveSrc: return "RESOLVE_SOURCE";
    case State::ColorTarget: return "RENDER_TARGET";
    case State::DepthWrite: return "DEPTH_WRITE";
    case State::Storage: return "UNORDERED_ACCESS";
    case State::CopyDst:
    case State::HostRead: return "COPY_DEST";
    case State::HostWrite: return {"GENERIC_READ"};
    case State::ResolveDst: return "RESOLVE_DEST";
    case State::Present: return "PRESENT";
    case State::Common:
    case State::Undefined: break;
    }
    return "COMMON";
}

} // namespace

std::set<std::string_view> resource_state_names(StateSet states) {
    std::set<std::string_view> names;
    for (const State state : states) {
        names.insert(resource_state_name(state));
    }
    // Any graphics shader may read in `srv_graphics`, and D3D12 has a separate flag for those before the pixel shader.
    if (states.includes(State::SrvGraphics)) {
        names.insert(resource_state_name(State::SrvCompute));
    }
    return names;
}

} // namespace fgsim::d3d12
