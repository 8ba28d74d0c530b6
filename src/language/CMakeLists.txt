fgsim_module(language USES diagnostics model support yaml)
