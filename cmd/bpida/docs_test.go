//go:build unix

package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/bpida/bpida/internal/testkit"
)

func pages(t *testing.T) []string {
	found, err := filepath.Glob(filepath.Join(testkit.Root(t), "docs", "*.md"))
	testkit.Check(t, err)
	return append(found, filepath.Join(testkit.Root(t), "README.md"))
}

// installed gives an environment that has bpida on its PATH, in the folder returned.
func installed(t *testing.T) (bin string, env []string) {
	bin = t.TempDir()
	testkit.Check(t, os.Symlink(must(os.Executable()), filepath.Join(bin, "bpida")))
	return bin, []string{asCommand + "=1", "PATH=" + bin + string(os.PathListSeparator) + os.Getenv("PATH")}
}

// The blocks marked sh run in order, after the page's description has been saved under its name.
func TestTheCommandsOfTheDocsRun(t *testing.T) {
	_, env := installed(t)
	savedFile := regexp.MustCompile("(?s)Save this as `(.*?)`:\n\n```toml\n(.*?)```")
	ran := 0
	for _, page := range pages(t) {
		dir := t.TempDir()
		text := string(readFile(page))
		for _, file := range savedFile.FindAllStringSubmatch(text, -1) {
			testkit.Check(t, os.WriteFile(filepath.Join(dir, file[1]), []byte(file[2]), 0o666))
		}
		for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(text, -1) {
			testkit.Run(t, dir, env, "bash", "-euo", "pipefail", "-c", block[1])
			ran++
		}
	}
	if ran < 5 {
		t.Errorf("only %d blocks were found", ran)
	}
}

func TestTheLinksOfTheDocsLead(t *testing.T) {
	links := regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	asAnchors := strings.NewReplacer(" ", "-", "`", "", "'", "", ",", "", ":", "")
	for _, page := range pages(t) {
		for _, link := range links.FindAllStringSubmatch(string(readFile(page)), -1) {
			target := filepath.Join(filepath.Dir(page), link[1])
			if link[1] == "" {
				target = page
			}
			headings := asAnchors.Replace(strings.ToLower(string(readFile(target))))
			anchored := link[2] == "" || strings.Contains(headings, "#-"+link[2]+"\n")
			if _, err := os.Stat(target); err != nil || !anchored {
				t.Errorf("%s: %s leads nowhere", filepath.Base(page), link[0])
			}
		}
	}
}
