#pragma once

#include <string_view>
#include <vector>

#include "support/limits.hpp"

namespace fgsim {

/// Whether `scope` is the scope `path` or is nested in it.
inline bool is_in_scope(std::string_view scope, std::string_view path) {
    return scope.starts_with(path) && (scope.size() == path.size() || scope[path.size()] == '/');
}

/// Returns "Post" and "Post/Bloom" for "Post/Bloom". It stops at the nesting limit, so that a long path stays cheap.
inline std::vector<std::string_view> enclosing_scopes(std::string_view scope) {
    std::vector<std::string_view> paths;
    for (std::size_t end = 0; end < scope.size() && paths.size() < limits::nesting;) {
        end = scope.find('/', end + 1);
        paths.push_back(scope.substr(0, end));
    }
    return paths;
}

} // namespace fgsim
