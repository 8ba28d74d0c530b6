fgsim_module(diff USES diagnostics support yaml)
