package standin

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
)

// Config describes the machine. Its zero value is one sm_86 GPU of 1 GiB under
// a driver for CUDA 13.0, where nothing fails.
type Config struct {
	Archs         []int  // one for each GPU
	NoDevice      bool   // a driver without any GPU
	Memory        uint64 // bytes on each GPU
	DriverVersion int    // 1000*major + 10*minor
	Seed          uint64 // of the simulator's schedule

	// These go by GPU, and 0 or no entry is the ordinary case. Free is the bytes that other programs have left.
	// At the launch numbered LostAt, from 1, the GPU is lost: that and every later call for it fail.
	Free   []uint64
	LostAt []int

	// FailAt makes the driver call of that number, from 1, return FailWith
	// (by default 999, unknown error). With FailIn, only calls of that name count.
	FailAt   int
	FailIn   string
	FailWith int
}

func (c Config) withDefaults() Config {
	if c.NoDevice {
		c.Archs = nil
	} else if len(c.Archs) == 0 {
		c.Archs = []int{86}
	}
	c.Memory = cmp.Or(c.Memory, 1<<30)
	c.DriverVersion = cmp.Or(c.DriverVersion, 13000)
	c.FailWith = cmp.Or(c.FailWith, int(unknown))
	return c
}

// entry is a GPU's in a list that may be short.
func entry[T any](list []T, ordinal int) (value T) {
	if ordinal < len(list) {
		return list[ordinal]
	}
	return value
}

// ConfigFromEnvironment reads the variables BPIDA_STANDIN_*.
func ConfigFromEnvironment() (Config, error) {
	const prefix = "BPIDA_STANDIN_"
	var failure error
	parse := func(name, text string) int {
		value, err := strconv.Atoi(text)
		if text != "" && (err != nil || value < 0) {
			failure = errors.Join(failure, fmt.Errorf("%s%s: %q is not a whole number", prefix, name, text))
		}
		return value
	}
	number := func(name string) int { return parse(name, os.Getenv(prefix+name)) }
	config := Config{
		Memory:        uint64(number("MEMORY")),
		DriverVersion: number("DRIVER"),
		Seed:          uint64(number("SEED")),
		FailAt:        number("FAIL_AT"),
		FailIn:        os.Getenv(prefix + "FAIL_IN"),
		FailWith:      number("FAIL_WITH"),
	}
	for text := range strings.FieldsFuncSeq(os.Getenv(prefix+"FREE"), isComma) {
		config.Free = append(config.Free, uint64(parse("FREE", text)))
	}
	for text := range strings.FieldsFuncSeq(os.Getenv(prefix+"LOST_AT"), isComma) {
		config.LostAt = append(config.LostAt, parse("LOST_AT", text))
	}
	archs := strings.Split(cmp.Or(os.Getenv(prefix+"ARCHS"), "86"), ",")
	devices := len(archs)
	if os.Getenv(prefix+"DEVICES") != "" {
		devices = number("DEVICES")
	}
	config.NoDevice = devices == 0
	for i := range devices {
		config.Archs = append(config.Archs, parse("ARCHS", archs[i%len(archs)]))
	}
	return config, failure
}

func isComma(r rune) bool { return r == ',' }
