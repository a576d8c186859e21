// Package style tests what no linter checks: some habits of hand-written Go, and its types on other systems.
package style
