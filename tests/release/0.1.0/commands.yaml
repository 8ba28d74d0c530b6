# Release 0.1.0 wrote reports/NAME.json with `fgsim ARGUMENTS --format json`, run in this folder.
async-compute: check frames/async-compute.yaml --order time --effort fast --device profiles/d3d12.yaml
post-process: check frames/post-process.yaml --set bloom=false --no-alias --single-queue --strict
every-key: check frames/every-key.yaml --device profiles/every-key.yaml --no-cull --order declared --max-heap 1GiB
errors: check frames/load-errors.yaml frames/frame-errors.yaml frames/over-budget.yaml
async-compute-plan: verify frames/async-compute.yaml plans/async-compute.json
mobile-plan: verify frames/mobile.yaml plans/mobile.yaml --device profiles/mobile.yaml
ndisplay-plan: verify frames/ndisplay.yaml plans/ndisplay-by-hand.yaml
race-plan: verify frames/race.yaml plans/race.yaml
hazard-plan: verify frames/hazard.yaml plans/hazard.yaml
every-key-plan: verify frames/every-key.yaml plans/every-key.yaml
diff: diff reports/async-compute-plan.json frames/over-budget.yaml --tolerance 5%
