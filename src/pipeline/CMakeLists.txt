fgsim_module(pipeline USES analysis compile diagnostics io model rhi support timing)
