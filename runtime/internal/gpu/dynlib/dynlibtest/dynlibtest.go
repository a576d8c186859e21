// Package dynlibtest holds a binding to the C header of its library. Nothing else would: a wrong symbol or
// width compiles, and fails only on the real library.
package dynlibtest

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/bpida/bpida/internal/testkit"
)

// Header is a C header, and what is expected of it.
type Header struct {
	Folder, File string
	// Constants are values that the binding assumes, by their names in C.
	Constants map[string]int
	// Superseded has the symbols whose plain name means a later version in this header,
	// and for each the pointer type that still declares it.
	Superseded map[string]string
}

// prelude prints a type as shape does. It needs no function's definition, so nothing is linked.
const prelude = `
#include <stdio.h>
#include <type_traits>
#define QUOTE(name) #name
#define EXPANDED(name) QUOTE(name)
template <class T, class = void> constexpr bool opaque = true;
template <class T> constexpr bool opaque<T, std::enable_if_t<std::is_scalar_v<T>>> = false;
template <class T> void shape() {
  if constexpr (!std::is_pointer_v<T>) printf("%zu", sizeof(T));
  else if constexpr (opaque<std::remove_pointer_t<T>>) printf("%zu", sizeof(T));
  else { printf("*"); shape<std::remove_cv_t<std::remove_pointer_t<T>>>(); }
}
template <class R, class... A> void show(const char *symbol, R (*)(A...)) {
  printf("%s(", symbol);
  ((printf(" "), shape<A>()), ...);
  printf(" ) ");
  shape<R>();
  printf("\n");
}
`

// shape is a type's width in bytes, after a star for each pointer that leads to it. A handle is a plain width.
func shape(t reflect.Type) string {
	switch t.Kind() {
	case reflect.String:
		return "*1"
	case reflect.Pointer:
		return "*" + shape(t.Elem())
	default:
		return fmt.Sprint(t.Size())
	}
}

func signature(symbol string, function reflect.Type) string {
	text := symbol + "("
	for parameter := range function.Ins() {
		text += " " + shape(parameter)
	}
	return text + " ) " + shape(function.Out(0))
}

var versionSuffix = regexp.MustCompile(`_v\d+$`)

// Check compares a struct that is meant for [dynlib.Library.Bind] with a header: each symbol must be the one
// that a C program gets by the plain name, with parameters and a result of the same widths.
func Check[Functions any](t *testing.T, header Header) {
	t.Helper()
	var program strings.Builder
	var wanted []string
	fmt.Fprintf(&program, "#include <%s>\n%s\nint main() {\n", header.File, prelude)
	for field := range reflect.TypeFor[Functions]().Fields() {
		symbol := field.Tag.Get("c")
		wanted = append(wanted, signature(symbol, field.Type))
		if pointerType, superseded := header.Superseded[symbol]; superseded {
			fmt.Fprintf(&program, "show(%q, %s());\n", symbol, pointerType)
			continue
		}
		fmt.Fprintf(&program, "show(EXPANDED(%s), decltype(&%[1]s)());\n", versionSuffix.ReplaceAllString(symbol, ""))
	}
	for name, value := range header.Constants {
		wanted = append(wanted, fmt.Sprint(name, " = ", value))
		fmt.Fprintf(&program, "printf(\"%s = %%d\\n\", int(%[1]s));\n", name)
	}
	declared := strings.Split(run(t, header.Folder, program.String()+"}\n"), "\n")
	for i, bound := range wanted {
		if declared[i] != bound {
			t.Errorf("%s declares %s, and the binding has %s", header.File, declared[i], bound)
		}
	}
}

func run(t *testing.T, include, program string) string {
	t.Helper()
	dir := t.TempDir()
	testkit.Check(t, os.WriteFile(filepath.Join(dir, "shapes.cc"), []byte(program), 0o600))
	testkit.Run(t, dir, nil, testkit.Tool(t, "g++"), "-std=c++17", "-w", "-I", include, "shapes.cc", "-o", "shapes")
	return testkit.Run(t, dir, nil, filepath.Join(dir, "shapes"))
}
