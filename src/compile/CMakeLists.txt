fgsim_module(compile USES analysis diagnostics model support)
