package domains_test

import (
	"bytes"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/bpida/bpida/domains"
	"github.com/bpida/bpida/internal/testkit"
)

func TestFitStaysWithinItsSizeAndCanBeWrittenOut(t *testing.T) {
	for _, domain := range []string{"tiles-4x3", "topspin-10-4", "cube2"} {
		d, err := domains.Load(domain)
		testkit.Check(t, err)
		before := d.TOML()
		h, err := d.Heuristic("fit-0.25MiB")
		testkit.Check(t, err)
		if h.Name != "fit-256KiB" || h.Bytes() == 0 || h.Bytes() > 256<<10 {
			t.Errorf("%s: %s has %d bytes", domain, h.Name, h.Bytes())
		}
		if !bytes.Equal(d.TOML(), before) {
			t.Errorf("%s was changed", domain)
		}

		with, name, err := d.WithHeuristic("fit-262144")
		testkit.Check(t, err)
		again, err := domains.Parse("written.toml", with.TOML())
		testkit.Check(t, err)
		written := again.Heuristics[len(again.Heuristics)-1]
		if name != h.Name || !reflect.DeepEqual(written.Heuristic, h.Heuristic) {
			t.Errorf("%s: %s is not the same once it is written out", domain, name)
		}
	}
}

func TestFitIsForTheDescriptionsGoal(t *testing.T) {
	d, err := domains.Load("tiles-3x3")
	testkit.Check(t, err)
	_, err = d.Heuristic("fit-8KiB")
	testkit.Check(t, err)
	goal := slices.Clone(d.Puzzle.Goal)
	goal[0], goal[4] = goal[4], goal[0]
	other, err := d.WithGoal(goal)
	testkit.Check(t, err)
	got, err := other.Heuristic("fit-8KiB")
	testkit.Check(t, err)

	// Another name keeps this one from being answered by what is remembered.
	fresh := *other
	fresh.Puzzle.Name = "fresh"
	want, err := fresh.Heuristic("fit-8KiB")
	testkit.Check(t, err)
	if !reflect.DeepEqual(got.Heuristic, want.Heuristic) {
		t.Error("the heuristic is not the one that is chosen for this goal")
	}
}

func TestOwnHeuristicWinsOverFit(t *testing.T) {
	d, err := domains.Load("tiles-3x3")
	testkit.Check(t, err)
	own, err := domains.Parse("own.toml", []byte(testkit.Edit(t, string(d.TOML()), `"manhattan"`, `"fit-1MiB"`)))
	testkit.Check(t, err)
	for _, name := range []string{"fit-1MiB", "fit-1024KiB"} {
		h, err := own.Heuristic(name)
		testkit.Check(t, err)
		if h.Bytes() != 0 {
			t.Errorf("%s has tables", name)
		}
	}
}

func TestFitNeedsASize(t *testing.T) {
	d, err := domains.Load("tiles-3x3")
	testkit.Check(t, err)
	for _, name := range []string{"fit-", "fit-0", "fit-large", "fit--1GiB", "fit-9EiB"} {
		if _, err := d.Heuristic(name); err == nil || !strings.Contains(err.Error(), "fit-SIZE") {
			t.Errorf("%s: %v", name, err)
		}
	}
}
