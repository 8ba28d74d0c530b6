fgsim_module(rhi USES analysis diagnostics model support)
