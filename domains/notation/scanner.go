package notation

import "strings"

// punctuation ends a word, unless it is part of a name from another solver's file.
const punctuation = `()[],;:"*^/#`

// typography replaces the signs that word processors and keyboards give with those of the grammar.
var typography = strings.NewReplacer(
	"’", "'", "′", "'", "‘", "'", "`", "'", "´", "'", "ʼ", "'", "“", `"`, "”", `"`, "²", "2", "×", "*",
	"−", "-",
)

// plainMoves undoes typography, and the doubling of quotes within a field of CSV.
func plainMoves(text string) string {
	text = strings.TrimFunc(typography.Replace(text), isSpace)
	field := strings.TrimRight(text, ",;")
	if strings.HasPrefix(field, `"[""`) && strings.HasSuffix(field, `""]"`) {
		return strings.ReplaceAll(field[1:len(field)-1], `""`, `"`)
	}
	return text
}

func startsWithAny(text, signs string) bool {
	return text != "" && strings.Contains(signs, text[:1])
}

// skipSpace drops the spaces and comments at the front of a text.
func skipSpace(text string) string {
	for {
		text = strings.TrimLeftFunc(text, isSpace)
		switch {
		case strings.HasPrefix(text, "//") || strings.HasPrefix(text, "#"):
			_, text, _ = strings.Cut(text, "\n")
		case strings.HasPrefix(text, "/*") && strings.Contains(text[2:], "*/"):
			_, text, _ = strings.Cut(text[2:], "*/")
		default:
			return text
		}
	}
}

func (p *parser) take(length int) string {
	taken := p.rest[:length]
	p.rest = p.rest[length:]
	return taken
}

// skip takes a sign if it comes next.
func (p *parser) skip(sign string) (found bool) {
	p.rest, found = strings.CutPrefix(p.rest, sign)
	return found
}

// punctuatedWord takes a move whose name has punctuation in it, such as / or (1,0), if one comes next.
func (p *parser) punctuatedWord() string {
	whole := p.rest
	for _, name := range p.punctuated {
		if !p.skip(name) {
			continue
		}
		word := name + p.word()
		if _, ok := p.power(word); ok {
			return word
		}
		p.rest = whole
	}
	return ""
}

// word takes all up to the next space or punctuation.
func (p *parser) word() string {
	end := strings.IndexFunc(p.rest, func(r rune) bool { return isSpace(r) || strings.ContainsRune(punctuation, r) })
	if end < 0 {
		end = len(p.rest)
	}
	return p.take(end)
}
