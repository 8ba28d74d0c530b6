fgsim_module(diagnostics USES support)
