TOOLS := $(CURDIR)/.tools
PIP_NVCC := $(TOOLS)/cuda13/nvidia/cu13/bin/nvcc
NVRTC12 := $(TOOLS)/nvrtc12/nvidia/cuda_nvrtc/lib/libnvrtc.so.12
NVRTC13 := $(TOOLS)/nvrtc13/nvidia/cu13/lib/libnvrtc.so.13
CUDA12_INCLUDE := $(TOOLS)/cuda12/nvidia/cuda_runtime/include
# The driver's binding is checked against the headers of both CUDA versions, and kernels are compiled by both NVRTCs.
TEST_TOOLS := $(PIP_NVCC) $(CUDA12_INCLUDE)/cuda.h $(NVRTC12) $(NVRTC13)
LINTER_VERSION := v2.15.0
LINTER := $(TOOLS)/bin/golangci-lint

# Tests and the command find nvcc through this variable.
export BPIDA_NVCC ?= $(or $(shell command -v nvcc),$(PIP_NVCC))

.PHONY: build dist cross test test-long test-released test-install fuzz lint ptx fresh race bench tools

build:
	go build -o bin/bpida ./cmd/bpida

# The command for this machine, with the source that generated packages import.
DIST := bpida-$(shell git describe --tags --always --dirty 2>/dev/null || echo devel)-$(shell go env GOOS)-$(shell go env GOARCH)
dist: build
	mkdir -p dist/.stage/$(DIST)
	(echo bin/bpida; git ls-files 2>/dev/null || ls -A | grep -vxE 'bin|dist|\.git|\.tools') | tar -cf - -T - | tar -xf - -C dist/.stage/$(DIST)
	tar -czf dist/$(DIST).tar.gz -C dist/.stage $(DIST)
	rm -r dist/.stage

CROSS := darwin-arm64 windows-amd64 linux-arm64
cross: $(CROSS:%=cross-%)
cross-%:
	CGO_ENABLED=0 GOOS=$(word 1,$(subst -, ,$*)) GOARCH=$(word 2,$(subst -, ,$*)) go build -o bin/$*/ ./cmd/bpida

# lint has vet, and the tests of style. Some packages mostly wait for servers, so one more runs than there are cores.
test: $(TEST_TOOLS)
	go test -vet=off -p $$(($$(getconf _NPROCESSORS_ONLN) + 1)) -timeout 20m $$(go list ./... | grep -vE '/internal/(released|style)')

# What users have of each release still works. Go's test cache would miss changes to the programs that these build.
test-released: $(BPIDA_NVCC)
	go test -vet=off -count=1 ./internal/released

test-install: dist $(BPIDA_NVCC)
	.ci/install dist/$(DIST).tar.gz

FUZZ_TIME ?= 1m
fuzz:
	go test ./domains/notation -run '^$$' -fuzz FuzzBoards -fuzztime $(FUZZ_TIME)
	go test ./domains/notation -run '^$$' -fuzz FuzzMoves -fuzztime $(FUZZ_TIME)
	go test ./domains/notation -run '^$$' -fuzz FuzzGoals -fuzztime $(FUZZ_TIME)
	go test ./domains/notation -run '^$$' -fuzz FuzzStickers -fuzztime $(FUZZ_TIME)
	go test ./domains -run '^$$' -fuzz FuzzNotation -fuzztime $(FUZZ_TIME)
	go test ./domains -run '^$$' -fuzz FuzzDescriptions -fuzztime $(FUZZ_TIME)
	go test ./domains -run '^$$' -fuzz FuzzTWS -fuzztime $(FUZZ_TIME)
	go test ./domains -run '^$$' -fuzz FuzzKsolve -fuzztime $(FUZZ_TIME)
	go test ./domains -run '^$$' -fuzz FuzzKPuzzle -fuzztime $(FUZZ_TIME)
	go test ./domains -run '^$$' -fuzz FuzzPSVN -fuzztime $(FUZZ_TIME)
	go test ./domains/notation -run '^$$' -fuzz FuzzSolverFiles -fuzztime $(FUZZ_TIME)
	go test ./runtime/search -run '^$$' -fuzz FuzzSnapshots -fuzztime $(FUZZ_TIME)
	go test ./runtime/cluster/internal/protocol -run '^$$' -fuzz FuzzMessages -fuzztime $(FUZZ_TIME)
	go test ./runtime/internal/simulator/simt -run '^$$' -fuzz FuzzLoad -fuzztime $(FUZZ_TIME)

# Adds every GPU kernel on all of korf-easy10, and the boards that need large tables.
test-long: $(TEST_TOOLS)
	BPIDA_TEST_LONG=1 BPIDA_TEST_LARGE_TABLES=1 go test -timeout 2h ./...

tools: $(LINTER) $(TEST_TOOLS)

lint: $(LINTER)
	@unformatted=$$(gofmt -l cmd domains gen generated internal runtime templates); \
		[ -z "$$unformatted" ] || { echo "gofmt would change: $$unformatted"; exit 1; }
	go mod tidy -diff
	go vet ./...
	CGO_ENABLED=0 go vet ./internal/cc ./generated/...
	go vet -tags nogpu ./runtime/internal/gpu/dynlib
	$(LINTER) run ./...
	go test ./internal/style

# The PTX that bpida carries for the packages in generated. Only that of a changed kernel.cu is compiled.
CARRIED := runtime/internal/gpu/carried
ptx: $(NVRTC12)
	go run ./$(CARRIED)/refresh $(NVRTC12) generated $(CARRIED)/ptx

# Generating from nothing, beside the checked-in output, shows orphans too.
fresh: $(NVRTC12)
	rm -rf .fresh && mkdir .fresh && cp generated/generate.go .fresh
	go generate -skip make .fresh/generate.go
	diff -r .fresh generated
	rm -r .fresh
	go run ./$(CARRIED)/refresh -check $(NVRTC12) generated $(CARRIED)/ptx

SLOW_IN_RACE := TestAWorkerWithGPUs|TestWorkersReadThePartitions|TestServers/only_server
# Between them, these run the search on several threads in every way.
race:
	go test -vet=off -race -skip '$(SLOW_IN_RACE)' ./runtime/batch/... ./runtime/cluster/... ./runtime/internal/cpu ./runtime/internal/relay

# docs/performance.md explains the figures. BENCH=OneThread picks some, and SLOW=1 adds the slow ones.
# SETS is a folder of published boards; PEER_15, PEER_24, PEER_CUBE and PEER_HARD_CUBE are the paths of other solvers.
# EARLIER is the path of another build of bpida.
BENCH ?= .
bench: export BPIDA_BENCH_COMMAND = $(CURDIR)/bin/bpida
bench: export BPIDA_BENCH_SLOW = $(filter-out 0,$(SLOW))
bench: export BPIDA_BENCH_SETS = $(abspath $(SETS))
bench: export BPIDA_BENCH_PEER_15 = $(abspath $(PEER_15))
bench: export BPIDA_BENCH_PEER_24 = $(abspath $(PEER_24))
bench: export BPIDA_BENCH_PEER_CUBE = $(abspath $(PEER_CUBE))
bench: export BPIDA_BENCH_PEER_HARD_CUBE = $(abspath $(PEER_HARD_CUBE))
bench: export BPIDA_BENCH_EARLIER = $(abspath $(EARLIER))
bench: build $(BPIDA_NVCC)
	go test -p 1 ./internal/benchmarks ./runtime/cluster -run '^$$' -bench '$(BENCH)' -benchtime 1x -timeout 2h -v

# The first prerequisite lists some wheels, and names their folder under .tools.
define pip-install
	rm -rf $(TOOLS)/$(basename $(<F))
	python3 -m pip install --quiet --disable-pip-version-check --no-deps --target $(TOOLS)/$(basename $(<F)) -r $<
	touch $@
endef

$(PIP_NVCC): .ci/cuda13.txt
	$(pip-install)

$(CUDA12_INCLUDE)/cuda.h: .ci/cuda12.txt
	$(pip-install)

$(NVRTC12): .ci/nvrtc12.txt
	$(pip-install)

$(NVRTC13): .ci/nvrtc13.txt
	$(pip-install)

# Most of its code is linters that are never run, which are not worth optimising.
$(LINTER):
	GOBIN=$(TOOLS)/bin go install -gcflags='github.com/...=-N -l -dwarf=false' github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINTER_VERSION)

-include runtime/cuda/cuda.mk
