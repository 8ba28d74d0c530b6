fgsim_module(report USES analysis diagnostics graph model pipeline support sync timing yaml)

file(GLOB page CONFIGURE_DEPENDS page/*.html page/*.css page/*.js)
fgsim_embed(fgsim_report page_files ${page})
