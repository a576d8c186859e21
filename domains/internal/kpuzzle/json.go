package kpuzzle

import (
	"encoding/json"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/bpida/bpida/domains/internal/foreign"
)

// node is a JSON value that knows its place. The members of an object keep their order.
type node struct {
	// Word is the node's key, or in a list that of the list, at the place where the node starts.
	foreign.Word
	// token is a scalar, or the bracket that opens the children.
	token    json.Token
	children []*node
	// valueAt is where the value starts, after any key.
	valueAt int
}

const (
	object = json.Delim('{')
	list   = json.Delim('[')
	// deepest is more than any of the formats nests.
	deepest = 16
)

type decoder struct {
	*json.Decoder
	text string
}

// parse reads a text that is one JSON value.
func parse(text, name string) (*node, error) {
	d := decoder{json.NewDecoder(strings.NewReader(text)), text}
	d.UseNumber()
	root, err := d.node(foreign.Word{Text: name, At: d.here().At}, 0)
	if rest := d.here(); err == nil && rest.At < len(text) {
		err = rest.Errorf("more text follows the JSON value")
	}
	return root, err
}

// here is where the next token starts.
func (d decoder) here() foreign.Word {
	rest := strings.TrimLeft(d.text[d.InputOffset():], " \t\r\n,:")
	return foreign.Word{At: len(d.text) - len(rest)}
}

func (d decoder) token() (json.Token, error) {
	at := d.here()
	token, err := d.Token()
	switch {
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		return nil, at.Errorf("the JSON ends too soon")
	case err != nil:
		return nil, at.Errorf("this is not JSON: %v", err)
	}
	return token, nil
}

func (d decoder) node(name foreign.Word, depth int) (n *node, err error) {
	n = &node{Word: name, valueAt: d.here().At}
	n.token, err = d.token()
	if err != nil || n.token != object && n.token != list {
		return n, err
	}
	if depth == deepest {
		return nil, n.Errorf("the JSON is nested more than %d deep, the limit", deepest)
	}
	seen := map[string]bool{}
	for d.More() {
		name.At = d.here().At
		if n.token == object {
			name.Text, err = d.key(seen)
		}
		if err != nil {
			return nil, err
		}
		child, err := d.node(name, depth+1)
		if err != nil {
			return nil, err
		}
		n.children = append(n.children, child)
	}
	_, err = d.token()
	return n, err
}

// key reads one that has not been seen.
func (d decoder) key(seen map[string]bool) (string, error) {
	at := d.here()
	token, err := d.token()
	key, _ := token.(string)
	if err == nil && seen[key] {
		err = at.Errorf("the key %.40q is given twice", key)
	}
	seen[key] = true
	return key, err
}

// members are those of a node that must be an object. A nil node has none.
func (n *node) members() ([]*node, error) {
	switch {
	case n == nil:
		return nil, nil
	case n.token != object:
		return nil, n.Errorf("%.40s must be an object, in braces", n.Text)
	}
	return n.children, nil
}

// field is a key's name and then its older names.
type field []string

// fields gives an object's member for each field, or nil. The first so many must be there, and no others may.
func (n *node) fields(required int, fields ...field) ([]*node, error) {
	members, err := n.members()
	if err != nil {
		return nil, err
	}
	found := make([]*node, len(fields))
	for _, member := range members {
		at := slices.IndexFunc(fields, func(f field) bool { return slices.Contains(f, member.Text) })
		switch {
		case at < 0:
			return nil, member.Errorf("%.40q is not supported; the keys here are %s", member.Text, listFields(fields))
		case found[at] != nil:
			return nil, member.Errorf("give %q or %q, not both", found[at].Text, member.Text)
		}
		found[at] = member
	}
	if at := slices.Index(found[:required], nil); at >= 0 {
		return nil, n.Errorf("%.40s lacks the key %q", n.Text, fields[at][0])
	}
	return found, nil
}

func listFields(fields []field) string {
	var names []string
	for _, f := range fields {
		names = append(names, f[0])
	}
	return strings.Join(names, ", ")
}

// word is a node that must be a string.
func (n *node) word() (foreign.Word, error) {
	text, ok := n.token.(string)
	if !ok {
		return foreign.Word{}, n.Errorf("%.40s must be a string", n.Text)
	}
	return foreign.Word{Text: text, At: n.valueAt + len(`"`)}, nil
}

func (n *node) number(least, most int) (int, error) {
	text, _ := n.token.(json.Number)
	number, err := strconv.Atoi(string(text))
	if err != nil || number < least || number > most {
		return 0, n.Errorf("%.40s takes whole numbers from %d to %d", n.Text, least, most)
	}
	return number, nil
}

// numbers reads a list of so many. A nil node is all zeros.
func (n *node) numbers(count, least, most int) (numbers []int, err error) {
	numbers = make([]int, count)
	if n == nil {
		return numbers, nil
	}
	if n.token != list || len(n.children) != count {
		return nil, n.Errorf("%.40s must list %d numbers", n.Text, count)
	}
	for i, child := range n.children {
		numbers[i], err = child.number(least, most)
		if err != nil {
			return nil, err
		}
	}
	return numbers, nil
}
