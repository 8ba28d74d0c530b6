fgsim_module(diff OPTIMIZE 1 USES diagnostics support yaml)
