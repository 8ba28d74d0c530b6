find_package(Threads REQUIRED)

fgsim_module(advise USES analysis graph model pipeline support LIBRARIES Threads::Threads)
