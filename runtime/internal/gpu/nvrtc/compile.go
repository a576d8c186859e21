package nvrtc

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/bpida/bpida/runtime/internal/gpu/device"
	"github.com/bpida/bpida/runtime/internal/gpu/nvcc"
)

// stdint stands in for the one header that kernels include. NVRTC has none of the host's.
// It also defines the dot products, which NVRTC 12.0 only declares.
const stdint = `#pragma once
typedef signed char int8_t;
typedef short int16_t;
typedef int int32_t;
typedef long long int64_t;
typedef unsigned char uint8_t;
typedef unsigned short uint16_t;
typedef unsigned uint32_t;
typedef unsigned long long uint64_t;
typedef unsigned long long uintptr_t;
#define INT32_MIN (-2147483647 - 1)
#define INT32_MAX 2147483647
#define UINT8_MAX 255
#define UINT16_MAX 65535
#define UINT32_MAX 4294967295U
#define UINT64_MAX 18446744073709551615ULL

#define DOT_PRODUCT(name, type, instruction) \
	static __device__ __forceinline__ type name(type a, type b, type c) { \
		asm(instruction " %0, %1, %2, %0;" : "+r"(c) : "r"(a), "r"(b)); \
		return c; \
	}
DOT_PRODUCT(own_dp4a, unsigned, "dp4a.u32.u32")
DOT_PRODUCT(own_dp4a, int, "dp4a.s32.s32")
DOT_PRODUCT(own_dp2a_lo, unsigned, "dp2a.lo.u32.u32")
DOT_PRODUCT(own_dp2a_lo, int, "dp2a.lo.s32.s32")
DOT_PRODUCT(own_dp2a_hi, unsigned, "dp2a.hi.u32.u32")
DOT_PRODUCT(own_dp2a_hi, int, "dp2a.hi.s32.s32")
#undef DOT_PRODUCT
#define __dp4a own_dp4a
#define __dp2a_lo own_dp2a_lo
#define __dp2a_hi own_dp2a_hi
`

// Architectures lists, in rising order, the numbers that Compile accepts.
func (c *Compiler) Architectures(context.Context) ([]int, error) { return c.archs, nil }

// Compile turns source into PTX and a cubin for sm_<arch>, through the cache.
func (c *Compiler) Compile(ctx context.Context, source string, arch int, flags ...string) (*nvcc.Output, error) {
	key := append([]string{fmt.Sprint(c, c.bytes, arch), stdint}, slices.Concat(options, flags)...)
	return nvcc.Cached(ctx, source, key, func(sourcePath string) (nvcc.Products, error) {
		var products nvcc.Products
		done := make(chan error, 1)
		go func() {
			var err error
			products, err = c.Translate(source, arch, flags...)
			done <- err
		}()
		select {
		case <-ctx.Done():
			// NVRTC cannot be stopped, but need not be waited for.
			return nvcc.Products{}, ctx.Err()
		case err := <-done:
			if err != nil {
				err = fmt.Errorf("%v failed on %s: %w", c, sourcePath, err)
			}
			return products, err
		}
	})
}

// options has constexpr functions count as the device's, as there is no host.
var options = []string{"-std=c++17", "-default-device", "--ptxas-options=-v"}

// firstWithCache is the release from which NVRTC, unless told not to, starts the driver to use its cache.
const firstWithCache device.Version = 12090

// Translate is Compile without the cache.
func (c *Compiler) Translate(source string, arch int, flags ...string) (products nvcc.Products, err error) {
	var p program
	headers, names := cStrings(stdint), cStrings("stdint.h")
	if err := c.check(c.c.Create(&p, source, "kernel.cu", 1, &headers[0], &names[0])); err != nil {
		return products, err
	}
	defer c.c.Destroy(&p)
	flags = slices.Concat([]string{fmt.Sprint("-arch=sm_", arch)}, options, flags)
	if c.release >= firstWithCache {
		flags = append(flags, "--no-cache")
	}
	arguments := cStrings(flags...)
	failure := c.check(c.c.Compile(p, int32(len(arguments)), &arguments[0]))
	log, err := c.fetch(p, c.c.LogSize, c.c.Log)
	products.Report = strings.TrimRight(string(log), "\x00\n")
	if failure != nil {
		return products, fmt.Errorf("%w\n%s", failure, products.Report)
	}
	ptx, ptxErr := c.fetch(p, c.c.PTXSize, c.c.PTX)
	products.PTX = bytes.TrimRight(ptx, "\x00")
	cubin, cubinErr := c.fetch(p, c.c.CubinSize, c.c.Cubin)
	products.Cubin = cubin
	return products, errors.Join(err, ptxErr, cubinErr)
}

// fetch gets one of a program's outputs, by the two calls that it has.
func (c *Compiler) fetch(
	p program, measure func(program, *uint64) status, copyTo func(program, *byte) status,
) ([]byte, error) {
	var size uint64
	if err := c.check(measure(p, &size)); err != nil || size == 0 {
		return nil, err
	}
	output := make([]byte, size)
	return output, c.check(copyTo(p, &output[0]))
}

func cStrings(texts ...string) (list []*byte) {
	for _, text := range texts {
		terminated := []byte(text + "\x00")
		list = append(list, &terminated[0])
	}
	return list
}
