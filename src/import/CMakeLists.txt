find_package(nlohmann_json 3.10 REQUIRED)

fgsim_module(import OPTIMIZE 1 USES analysis diagnostics io model support yaml LIBRARIES nlohmann_json::nlohmann_json)
