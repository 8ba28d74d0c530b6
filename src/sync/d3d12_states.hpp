#pragma once

#include <set>
#include <string_view>

#include <fgsim/state.hpp>

// Maps fgsim's states to D3D12's legacy resource states, for `plan --as d3d12`.
namespace fgsim::d3d12 {

/// The D3D12_RESOURCE_STATES flags that together cover `states`. The names omit the prefix D3D12_RESOURCE_STATE_.
std::set<std::string_view> resource_state_names(StateSet states);

} // namespace fgsim::d3d12
