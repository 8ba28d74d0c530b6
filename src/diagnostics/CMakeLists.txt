fgsim_module(diagnostics OPTIMIZE 1 USES support)
