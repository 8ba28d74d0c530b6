fgsim_module(timing USES analysis diagnostics model support)
