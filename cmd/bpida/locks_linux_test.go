package main

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/bpida/bpida/internal/testkit"
)

// withoutLocks has the system answer flock as a file system without locks does, for this thread and what it starts.
func withoutLocks() error {
	filter := []unix.SockFilter{
		{Code: unix.BPF_LD | unix.BPF_W | unix.BPF_ABS},
		{Code: unix.BPF_JMP | unix.BPF_JEQ | unix.BPF_K, K: unix.SYS_FLOCK, Jf: 1},
		{Code: unix.BPF_RET | unix.BPF_K, K: unix.SECCOMP_RET_ERRNO | uint32(unix.ENOSYS)},
		{Code: unix.BPF_RET | unix.BPF_K, K: unix.SECCOMP_RET_ALLOW},
	}
	program := &unix.SockFprog{Len: uint16(len(filter)), Filter: &filter[0]}
	defer runtime.KeepAlive(program)
	if err := unix.Prctl(unix.PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0); err != nil {
		return err
	}
	const set, mode = unix.PR_SET_SECCOMP, unix.SECCOMP_MODE_FILTER
	if _, _, errno := unix.Syscall(unix.SYS_PRCTL, set, mode, uintptr(unsafe.Pointer(program))); errno != 0 {
		return errno
	}
	return nil
}

func TestCheckpointsTablesAndKernelsNeedNoFileLocks(t *testing.T) {
	// The thread ends with the test.
	runtime.LockOSThread()
	if err := withoutLocks(); err != nil {
		t.Skip("this system cannot filter calls:", err)
	}
	cache := t.TempDir()
	board := writeFile(t, "board", "1 2 0 3 4 5 6 7 8 9")
	flags := []string{"--domain=tiles-5x2", "--heuristic=pdb", "--checkpoint", filepath.Join(t.TempDir(), "run")}
	command := append([]string{os.Args[0], "solve", board}, flags...)
	p := testkit.Start(t, []string{asCommand + "=1", "BPIDA_CACHE=" + cache}, command...)
	status := p.Status()
	notes := p.Stderr.String()
	if status != 0 || strings.Contains(notes, "cannot") || strings.Contains(notes, "slower") {
		t.Error(notes)
	}
	if tables, _ := filepath.Glob(filepath.Join(cache, "tables", "*.table")); tables == nil {
		t.Error("no table was saved:", notes)
	}
}
