package domains

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2/unstable"
)

const mostFaults = 20

// reader takes typed values out of a source and collects the faults. Its
// methods accept a nil value, which stands for one that is absent or faulty.
type reader struct {
	source *source
	faults []fault
}

type fault struct {
	offset  int
	message string
}

func (r *reader) failAt(offset int, message string) {
	r.faults = append(r.faults, fault{offset, message})
}

func (r *reader) fail(v *value, message string) { r.failAt(v.offset, message) }

func (r *reader) err() error {
	slices.SortStableFunc(r.faults, func(a, b fault) int { return a.offset - b.offset })
	var errs []error
	for i, f := range r.faults {
		if i == mostFaults {
			errs = append(errs, fmt.Errorf("%s: and %d more faults", r.source.file, len(r.faults)-i))
			break
		}
		errs = append(errs, r.source.at(f.offset, f.message))
	}
	return errors.Join(errs...)
}

// table reads the keys of one TOML table; finish then faults the rest.
type table struct {
	*reader
	value *value
	known []string
}

func (r *reader) table(v *value, what string) *table {
	if v != nil && v.kind != unstable.Table {
		r.fail(v, what+" must be a table")
		v = nil
	}
	return &table{reader: r, value: v}
}

func (t *table) optional(key string) *value {
	t.known = append(t.known, key)
	if t.value == nil {
		return nil
	}
	f := t.value.find(key)
	if f == nil {
		return nil
	}
	f.read = true
	return f.value
}

func (t *table) required(key string) *value {
	v := t.optional(key)
	if v == nil && t.value != nil {
		t.fail(t.value, fmt.Sprintf("the key %q is missing", key))
	}
	return v
}

func (t *table) finish() {
	if t.value == nil {
		return
	}
	for _, f := range t.value.fields {
		if !f.read {
			t.failAt(f.offset, fmt.Sprintf("unknown key %q; the keys here are %s", f.key, strings.Join(t.known, ", ")))
		}
	}
}

// integer gives fallback for a value that is absent or not from least to most.
func (r *reader) integer(v *value, what string, least, most, fallback int) int {
	if v == nil {
		return fallback
	}
	number, ok := v.integer()
	if !ok || number < least || number > most {
		r.fail(v, fmt.Sprintf("%s must be a whole number from %d to %d", what, least, most))
		return fallback
	}
	return number
}

func (r *reader) array(v *value, what string) []*value {
	if v == nil {
		return nil
	}
	if v.kind != unstable.Array {
		r.fail(v, what+" must be a list")
	}
	return v.items
}

// integers gives nil unless v is a list of so many numbers from 0 to most.
func (r *reader) integers(v *value, what string, count, most int) []int {
	before := len(r.faults)
	items := r.array(v, what)
	if v == nil || len(r.faults) > before {
		return nil
	}
	if len(items) != count {
		r.fail(v, fmt.Sprintf("%s has %d numbers and needs %d", what, len(items), count))
		return nil
	}
	numbers := make([]int, count)
	for i, item := range items {
		numbers[i] = r.integer(item, "each entry of "+what, 0, most, 0)
	}
	if len(r.faults) > before {
		return nil
	}
	return numbers
}

// Names appear in output, in lists of moves and in comments of generated code.
func isName(text string) bool {
	for i, r := range text {
		if !unicode.IsLetter(r) && !unicode.IsNumber(r) && (i == 0 || !strings.ContainsRune("._+'-", r)) {
			return false
		}
	}
	return text != "" && utf8.RuneCountInString(text) <= 64
}

const nameRule = `must be a string of 1 to 64 letters, digits and . _ + ' - that starts with a letter or digit`

func (r *reader) name(v *value, what string) string {
	if v == nil {
		return ""
	}
	if v.kind != unstable.String || !isName(v.text) {
		r.fail(v, what+" "+nameRule)
		return ""
	}
	return v.text
}

// choice gives the first of the choices for a value that is absent or none of them.
func (r *reader) choice(v *value, what string, choices []string) string {
	if v == nil {
		return choices[0]
	}
	if v.kind != unstable.String || !slices.Contains(choices, v.text) {
		r.fail(v, fmt.Sprintf("%s must be one of \"%s\"", what, strings.Join(choices, `", "`)))
		return choices[0]
	}
	return v.text
}

func (r *reader) boolean(v *value, what string) bool {
	if v != nil && v.kind != unstable.Bool {
		r.fail(v, what+" must be true or false")
	}
	return v != nil && v.text == "true"
}

// list is integers for a list of any length but 0.
func (r *reader) list(v *value, what string, most int) []int {
	if v == nil {
		return nil
	}
	if v.kind == unstable.Array && len(v.items) == 0 {
		r.fail(v, what+" is empty")
		return nil
	}
	return r.integers(v, what, len(v.items), most)
}
