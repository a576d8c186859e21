package main

import (
	"fmt"
	"os"
	"runtime"
	"strings"
	"sync"
)

// processor names the CPU as well as the system tells.
var processor = sync.OnceValue(func() string {
	info, _ := os.ReadFile("/proc/cpuinfo")
	facts := map[string]string{}
	for line := range strings.Lines(string(info)) {
		key, value, _ := strings.Cut(line, ":")
		facts[strings.TrimSpace(key)] = strings.TrimSpace(value)
	}
	if facts["model name"] == "" {
		return runtime.GOOS + "/" + runtime.GOARCH
	}
	// A virtual machine may give several generations one name.
	return fmt.Sprintf("%s (family %s, model %s)", facts["model name"], facts["cpu family"], facts["model"])
})

func machine() string { return fmt.Sprintf("%s, %d threads", processor(), runtime.GOMAXPROCS(0)) }
