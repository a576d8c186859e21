package kernels

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/internal/fit"
	"github.com/bpida/bpida/runtime/cache"
	"github.com/bpida/bpida/runtime/tables"
)

// Choosing the tables of a fit heuristic may take a second, so the cache remembers each choice, as a description
// that has it written out. That is proven admissible again whenever it is read.
const (
	choicesFolder   = "choices-1"
	choiceExtension = ".toml"
)

// stamp starts a choice's file, and tells this build of the program from others, which may choose otherwise.
var stamp = sync.OnceValue(func() []byte {
	path, _ := os.Executable()
	info, err := os.Stat(path)
	if err != nil {
		return fmt.Appendf(nil, "# chosen by process %d\n", os.Getpid())
	}
	return fmt.Appendf(nil, "# chosen by a program of %d bytes from %d\n", info.Size(), info.ModTime().UnixNano())
})

// bare is what a choice depends on.
func bare(d *domains.Description) *domains.Description {
	return &domains.Description{Puzzle: d.WithoutNotation().Puzzle}
}

// choices is the folder with the choices for a puzzle.
func choices(d *domains.Description) (string, error) {
	root, err := cache.Dir()
	sum := sha256.Sum256(bare(d).TOML())
	return filepath.Join(root, choicesFolder, fmt.Sprintf("%x", sum[:12])), err
}

// Declares reports whether a description has a heuristic written out.
func Declares(d *domains.Description, name string) bool {
	return slices.ContainsFunc(d.Heuristics, func(h domains.Heuristic) bool { return h.Name == name })
}

// Resolve is [domains.Description.WithHeuristic], by way of the cache.
func Resolve(d *domains.Description, name string) (with *domains.Description, heuristic string, err error) {
	standard := fit.Standard(name)
	if _, sized := fit.Size(name); !sized || Declares(d, name) || Declares(d, standard) {
		return d.WithHeuristic(name)
	}
	chosen, own := recall(d, standard)
	if chosen == nil || !own {
		chosen, _, err = bare(d).WithHeuristic(standard)
		if err != nil {
			return nil, "", err
		}
		_ = remember(chosen, standard) // Without a cache, the next run chooses again.
	}
	return joined(d, chosen), standard, nil
}

// Recall is the description with a fit heuristic that was chosen before, or nil. What another build of the program
// chose is given only if its tables are there to be used.
func Recall(d *domains.Description, name string) *domains.Description {
	chosen, own := recall(d, name)
	if chosen == nil {
		return nil
	}
	result := chosen.Heuristics[len(chosen.Heuristics)-1]
	if !own && !tables.Estimate(&d.Puzzle, &result.Heuristic).Built {
		return nil
	}
	return joined(d, chosen)
}

// Remembered lists the sizes that a choice was made for.
func Remembered(d *domains.Description) (sizes []uint64) {
	dir, err := choices(d)
	if err != nil {
		return nil
	}
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		name, whole := strings.CutSuffix(entry.Name(), choiceExtension)
		if size, ok := fit.Size(name); ok && whole {
			sizes = append(sizes, size)
		}
	}
	return sizes
}

// RecallAll gives a description for each choice that is remembered, whoever made it. Its last heuristic is that.
func RecallAll(d *domains.Description) (all []*domains.Description) {
	for _, size := range Remembered(d) {
		if chosen, _ := recall(d, fit.Name(size)); chosen != nil {
			all = append(all, joined(d, chosen))
		}
	}
	return all
}

// recall gives nil for a file that is absent or damaged. It reports whether this build of the program wrote it.
func recall(d *domains.Description, name string) (chosen *domains.Description, own bool) {
	dir, err := choices(d)
	if err != nil {
		return nil, false
	}
	path := filepath.Join(dir, name+choiceExtension)
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, false
	}
	content, _, _ := bytes.Cut(text, []byte(sumFollows))
	if !bytes.Equal(text, sealed(content)) {
		return nil, false
	}
	chosen, err = domains.Parse(path, content)
	if err != nil || !bytes.Equal(bare(chosen).TOML(), bare(d).TOML()) {
		return nil, false
	}
	if chosen.Heuristics[len(chosen.Heuristics)-1].Name != name {
		return nil, false
	}
	return chosen, bytes.HasPrefix(content, stamp())
}

const sumFollows = "\n# SHA-256 "

// sealed ends a file with its checksum, since a damaged choice may still be a description.
func sealed(content []byte) []byte {
	return fmt.Appendf(slices.Clip(content), "%s%x\n", sumFollows, sha256.Sum256(content))
}

func remember(chosen *domains.Description, name string) error {
	dir, err := choices(chosen)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	// A reader that sees a part of it finds the checksum wrong, and chooses for itself.
	return os.WriteFile(filepath.Join(dir, name+choiceExtension), sealed(slices.Concat(stamp(), chosen.TOML())), 0o600)
}

// joined is d with the heuristics of a choice after its own.
func joined(d, chosen *domains.Description) *domains.Description {
	with := *d
	with.Heuristics = slices.Concat(d.Heuristics, chosen.Heuristics)
	clashes := slices.ContainsFunc(chosen.Heuristics, func(h domains.Heuristic) bool { return Declares(d, h.Name) })
	if clashes || len(with.Heuristics) > fit.MostHeuristics {
		with.Heuristics = chosen.Heuristics
	}
	return &with
}
