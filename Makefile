TOOLS := $(CURDIR)/.tools
PIP_NVCC := $(TOOLS)/cuda13/nvidia/cu13/bin/nvcc
LINTER_VERSION := v2.15.0
LINTER := $(TOOLS)/bin/golangci-lint

# Tests and the command find nvcc through this variable.
export BPIDA_NVCC ?= $(or $(shell command -v nvcc),$(PIP_NVCC))

.PHONY: build test lint

build:
	go build -o bin/bpida ./cmd/bpida

test: $(BPIDA_NVCC)
	go test ./...

lint: $(LINTER)
	$(LINTER) run ./...

$(PIP_NVCC): .ci/cuda13.txt
	rm -rf $(TOOLS)/cuda13
	python3 -m pip install --quiet --disable-pip-version-check --no-deps --target $(TOOLS)/cuda13 -r $<
	touch $@

$(LINTER):
	GOBIN=$(TOOLS)/bin go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINTER_VERSION)

-include runtime/cuda/cuda.mk
