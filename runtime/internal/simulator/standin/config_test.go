package standin

import (
	"reflect"
	"strings"
	"testing"
)

func TestConfigFromEnvironment(t *testing.T) {
	want := Config{Archs: []int{86}}
	for _, step := range []struct {
		name, value string
		change      func()
	}{
		{"ARCHS", "75,90", func() { want.Archs = []int{75, 90} }},
		{"DEVICES", "3", func() { want.Archs = []int{75, 90, 75} }},
		{"DEVICES", "0", func() { want.Archs, want.NoDevice = nil, true }},
		{"MEMORY", "4096", func() { want.Memory = 4096 }},
		{"FREE", "0,512", func() { want.Free = []uint64{0, 512} }},
		{"LOST_AT", "3", func() { want.LostAt = []int{3} }},
		{"DRIVER", "12040", func() { want.DriverVersion = 12040 }},
		{"SEED", "5", func() { want.Seed = 5 }},
		{"FAIL_AT", "7", func() { want.FailAt = 7 }},
		{"FAIL_IN", "cuMemAlloc", func() { want.FailIn = "cuMemAlloc" }},
		{"FAIL_WITH", "2", func() { want.FailWith = 2 }},
	} {
		t.Setenv("BPIDA_STANDIN_"+step.name, step.value)
		step.change()
		if got, err := ConfigFromEnvironment(); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("after %s: %+v, %v", step.name, got, err)
		}
	}
	t.Setenv("BPIDA_STANDIN_MEMORY", "4GiB")
	if _, err := ConfigFromEnvironment(); err == nil || !strings.Contains(err.Error(), "BPIDA_STANDIN_MEMORY") {
		t.Errorf("got %v", err)
	}
}
