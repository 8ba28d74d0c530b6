fgsim_module(rhi USES analysis diagnostics io model support sync)
