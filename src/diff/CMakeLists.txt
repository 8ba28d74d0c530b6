fgsim_module(diff USES diagnostics report support yaml)
