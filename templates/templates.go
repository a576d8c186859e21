// Package templates holds the text/template files that C and CUDA kernels are
// laid out by. They see only the generator's plan, never a puzzle's name.
package templates

import "embed"

// Files has a folder of templates for each kind of hardware.
//
//go:embed */*.tmpl
var Files embed.FS
