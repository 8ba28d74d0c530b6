find_package(nlohmann_json 3.10 REQUIRED)

fgsim_module(report
  USES advise analysis diagnostics diff graph io model native pipeline support sync timing yaml
  LIBRARIES nlohmann_json::nlohmann_json)

file(GLOB page CONFIGURE_DEPENDS page/*.html page/*.css page/*.js)
fgsim_embed(fgsim_report page_files ${page})
