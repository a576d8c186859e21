//go:build cuda

package driver

/*
#cgo LDFLAGS: -ldl
#define _GNU_SOURCE
#include <dlfcn.h>

static int initialised, init_result;

// gorgonia.org/cu calls cuInit before main, and exits if it fails. The linker
// binds that call to this definition rather than to the shared library's. It
// initialises the driver all the same, but keeps the result for Open to report.
// Later callers get the driver's answer, and other libraries do not see it.
__attribute__((visibility("hidden"))) int cuInit(unsigned int flags) {
	enum { success = 0, symbol_not_found = 302 };
	int (*real)(unsigned int) = (int (*)(unsigned int))dlsym(RTLD_NEXT, "cuInit");
	int result = real ? real(flags) : symbol_not_found;
	if (initialised) {
		return result;
	}
	initialised = 1;
	init_result = result;
	return success;
}

static int bpida_init_result(void) { return init_result; }
*/
import "C"

// initResult is what the driver answered to the cuInit of gorgonia's init.
func initResult() result { return result(C.bpida_init_result()) }
