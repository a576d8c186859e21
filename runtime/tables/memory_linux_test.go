package tables

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/bpida/bpida/internal/testkit"
)

// Slurm limits a job, and runs each task some groups further down. A child process sees such a tree as its root.
func TestTheLimitOfAnOuterControlGroupHolds(t *testing.T) {
	if root := os.Getenv("BPIDA_TEST_ROOT"); root != "" {
		testkit.Check(t, syscall.Chroot(root))
		fmt.Printf("memory %d\n", DefaultMemory())
		return
	}
	root := t.TempDir()
	for path, content := range map[string]string{
		"proc/self/cgroup":    "0::/slurm/job_7/step_0/task_0\n",
		"proc/self/mountinfo": "30 23 0:26 / /sys/fs/cgroup rw - cgroup2 cgroup2 rw\n",

		"sys/fs/cgroup/slurm/memory.max":                     "max\n",
		"sys/fs/cgroup/slurm/job_7/memory.max":               "300000000\n",
		"sys/fs/cgroup/slurm/job_7/step_0/task_0/memory.max": "max\n",
	} {
		path = filepath.Join(root, path)
		testkit.Check(t, os.MkdirAll(filepath.Dir(path), 0o700))
		testkit.Check(t, os.WriteFile(path, []byte(content), 0o600))
	}
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.run", t.Name())
	child.Env = append(os.Environ(), "BPIDA_TEST_ROOT="+root)
	if user := os.Getuid(); user != 0 {
		asRoot := []syscall.SysProcIDMap{{HostID: user, Size: 1}}
		child.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWUSER, UidMappings: asRoot}
	}
	out, err := child.CombinedOutput()
	if child.Process == nil || strings.Contains(string(out), "not permitted") {
		t.Skip("this system lets no process change its root:", err)
	}
	if !strings.Contains(string(out), "memory 150000000\n") {
		t.Errorf("%v: %s", err, out)
	}
}
