# The build with the tag cuda. docs/cuda-driver.md explains it.

# Packages whose tests run on both bindings of the driver.
CUDA_PACKAGES += ./runtime/internal/gpu/driver/... ./runtime/cuda

CUDA13_INCLUDE := $(dir $(PIP_NVCC))../include
PINNED_NVCC := $(filter $(PIP_NVCC),$(BPIDA_NVCC))

# $(call with-cuda,NAME,HEADERS) goes before a command that compiles the tag.
# NAME tells the link stubs apart; empty HEADERS stands for those of BPIDA_NVCC.
with-cuda = BPIDA_CUDA_STUB=$(TOOLS)/stub-$1 $(if $2,BPIDA_CUDA_INCLUDE=$2) sh runtime/internal/gpu/driver/compat/with-cuda.sh

# A test binary needs some libcuda.so.1 to start. Its children get the stand-in.
test-with-cuda = LD_LIBRARY_PATH=$(TOOLS)/stub-$1 $(call with-cuda,$1,$2) \
	go test -vet=off -tags cuda $(CUDA_TEST_FLAGS) $(CUDA_PACKAGES)

.PHONY: cuda test-cuda test-cuda12 test-cuda13 lint-cuda

# With the pinned toolkit, this shares Go's build cache with test-cuda13.
cuda: $(PINNED_NVCC)
	$(call with-cuda,$(if $(PINNED_NVCC),13,own)) go build -tags cuda -o bin/bpida-cuda ./cmd/bpida

test-cuda: test-cuda13 test-cuda12 lint-cuda

# Only the binding depends on the headers.
test-cuda12: CUDA_PACKAGES = ./runtime/internal/gpu/driver/...
test-cuda12: $(TEST_TOOLS)
	$(call test-with-cuda,12,$(CUDA12_INCLUDE))

# These two are slow, and are about code that both bindings share.
test-cuda13: CUDA_TEST_FLAGS += -skip "TestAutoAnswersOnEveryMachine|TestTheCommand/doctor"
test-cuda13: $(TEST_TOOLS)
	$(call test-with-cuda,13,$(CUDA13_INCLUDE))

lint-cuda: $(LINTER) $(PIP_NVCC)
	$(call with-cuda,13,$(CUDA13_INCLUDE)) $(LINTER) run --allow-parallel-runners --build-tags cuda $(CUDA_PACKAGES)
