package psvn

import (
	"slices"
	"strconv"
	"strings"

	"github.com/bpida/bpida/domains/internal/foreign"
)

// mostValues is the size of the largest domain.
const mostValues = 1024

// domain is the values that a variable can have.
type domain struct {
	// values are spelt as they were declared, and index finds one in capitals.
	values []string
	index  map[string]int
}

func (d *domain) add(value string) {
	d.index[strings.ToUpper(value)] = len(d.values)
	d.values = append(d.values, value)
}

// value is the declared spelling of a token, or empty if that is no value.
func (d *domain) value(token string) string {
	if at, found := d.index[strings.ToUpper(token)]; found {
		return d.values[at]
	}
	return ""
}

func (r *reader) declareDomain() error {
	name, err := r.next("the domain's name")
	if err != nil {
		return err
	}
	key := strings.ToUpper(name.Text)
	if r.domains[key] != nil {
		return name.Errorf("the domain is declared twice")
	}
	size, err := r.number("the domain's size", 1, mostValues)
	if err != nil {
		return err
	}
	d := &domain{index: map[string]int{}}
	for range size {
		value, err := r.next("a value of the domain")
		if err != nil {
			return err
		}
		if d.value(value.Text) != "" || slices.Contains([]string{dash, arrow}, value.Text) {
			return value.Errorf("%.40q cannot be another value of %.40s; is its size right?", value.Text, name.Text)
		}
		d.add(r.spelling(value.Text))
	}
	r.domains[key] = d
	return nil
}

// spelling is that of an earlier domain with the same value, so that equal values are equal strings.
func (r *reader) spelling(value string) string {
	key := strings.ToUpper(value)
	if r.spellings[key] == "" {
		r.spellings[key] = value
	}
	return r.spellings[key]
}

// findDomain gives one that was declared, or for 9 the numbers from 0 to 8, and for 9N those from 1 to 9.
func (r *reader) findDomain(name foreign.Word) (*domain, error) {
	key := strings.ToUpper(name.Text)
	if r.domains[key] != nil {
		return r.domains[key], nil
	}
	digits, fromOne := strings.CutSuffix(key, "N")
	size, err := strconv.Atoi(digits)
	if err != nil || size < 1 || size > mostValues {
		return nil, name.Errorf("%.40q is neither a DOMAIN nor a size from 1 to %d", name.Text, mostValues)
	}
	first := 0
	if fromOne {
		first = 1
	}
	d := &domain{index: map[string]int{}}
	for i := range size {
		d.add(strconv.Itoa(first + i))
	}
	r.domains[key] = d
	return d, nil
}
