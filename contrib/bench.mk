# make bench SDPLIB_DIR=...   time sdpsub beside CSDP, SDPA and DSDP, and print Markdown tables
#
# Run again, it redoes only the solvers whose program or settings changed.
# BENCH_FLAGS=--force redoes all.

BENCH_PROBLEMS ?= arch8 control5 control7 gpp250-2 gpp500-2 mcp250-2 qap10 ss30 theta4 truss8 \
	maxG11 maxG32 mcp500-3 qpG11 theta6 thetaG11 thetaG51
BENCH_TOL ?= 1e-6
BENCH_TIME_LIMIT ?= 60s
BENCH_THREADS ?= $(shell getconf _NPROCESSORS_ONLN)
# With 0, each solver runs once, and its time includes writing its solution.
BENCH_TIMING_RUNS ?= 1
BENCH_OUT ?= bin/bench

.PHONY: bench
bench: export SDPSUB_SDPLIB = $(value SDPLIB_DIR)
bench: build
	@test -d "$$SDPSUB_SDPLIB" || { echo "make bench: set SDPLIB_DIR to the folder of SDPLIB's .dat-s files" >&2; exit 2; }
	@bin/sdpsub compare --with csdp,sdpa,dsdp --format markdown --out '$(BENCH_OUT)' \
		--tol $(BENCH_TOL) --time-limit $(BENCH_TIME_LIMIT) --threads $(BENCH_THREADS) --timing-runs $(BENCH_TIMING_RUNS) \
		$(BENCH_FLAGS) -- $(foreach name,$(BENCH_PROBLEMS),"$$SDPSUB_SDPLIB"/$(name).dat-s)
