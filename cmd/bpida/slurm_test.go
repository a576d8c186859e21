//go:build unix

package main

import (
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/bpida/bpida/internal/testkit"
)

// workingSrun runs its command here.
const workingSrun = `shift 2; exec "$@" $WORKER_FLAGS`

// submit starts the job script with a stand-in for srun.
func submit(t *testing.T, srun, boards string, moreEnv ...string) *testkit.Process {
	bin, env := installed(t)
	testkit.Check(t, os.Symlink(testkit.ServerProgram(t), filepath.Join(bin, "nats-server")))
	testkit.Check(t, os.WriteFile(filepath.Join(bin, "srun"), []byte("#!/bin/sh\n"+srun+"\n"), 0o777))
	_, port, err := net.SplitHostPort(testkit.FreeAddress(t))
	testkit.Check(t, err)
	env = append(env, "BPIDA_HOST=127.0.0.1", "BPIDA_PORT="+port)
	script := filepath.Join(testkit.Root(t), "docs", "bpida.sbatch")
	return testkit.Start(t, append(env, moreEnv...), append([]string{"bash", script, boards}, countFlags...)...)
}

func TestTheSlurmScriptKeepsAnswersAndResumes(t *testing.T) {
	t.Parallel()
	boards := writeFile(t, "boards", easy15+korf3)
	// The first job's only worker gets through the easy board, and the test then freezes it.
	frozen := filepath.Join(t.TempDir(), "pid")
	first := submit(t, "echo $$ >"+frozen+"; "+workingSrun, boards, "WORKER_FLAGS=--isa=go --algorithm=sequential")
	answered := func() bool { return strings.HasSuffix(string(readFile(boards+".jsonl")), "\n") }
	testkit.Eventually(t, "the first answer", answered)
	worker := must(os.FindProcess(must(strconv.Atoi(strings.TrimSpace(string(readFile(frozen)))))))
	testkit.Check(t, worker.Signal(syscall.SIGSTOP))

	second := submit(t, workingSrun, boards)
	if second.Status() != exitUsage || !strings.Contains(second.Stderr.String(), "another run is using") {
		t.Error(&second.Stderr)
	}
	wantCounts(t, string(readFile(boards+".jsonl")), easy15)

	testkit.Check(t, worker.Kill())
	if first.Status() != exitFailure || !strings.Contains(first.Stderr.String(), "srun has ended") {
		t.Error(&first.Stderr)
	}
	third := submit(t, workingSrun, boards)
	if third.Status() != 0 || !strings.Contains(third.Stderr.String(), "1 finished") {
		t.Error(&third.Stderr)
	}
	wantCounts(t, string(readFile(boards+".jsonl")), easy15, korf3)
}

func TestTheSlurmScriptEndsWhenSrunFails(t *testing.T) {
	t.Parallel()
	job := submit(t, "exit 1", writeFile(t, "boards", korf2))
	if job.Status() != exitFailure || !strings.Contains(job.Stderr.String(), "srun has ended") {
		t.Error(&job.Stderr)
	}
}
