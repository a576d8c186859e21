package player

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"strings"
)

//go:embed web
var web embed.FS

// scripts make up the page's one script. The last starts it.
var scripts = []string{"types.js", "elements.js", "rules.js", "drawing.js", "choices.js", "player.js", "page.js"}

// document is what web/page.html lays out. The template escapes all but Style and Script, which no input reaches.
type document struct {
	Inputs  string
	Remarks []string
	Content *content

	Policy string
	Style  template.CSS
	Script template.JS
}

func render(out io.Writer, inputs, remarks []string, c *content) error {
	layout, err := template.ParseFS(web, "web/page.html")
	if err != nil {
		return err
	}
	style, err := joined("page.css", "drawing.css")
	if err != nil {
		return err
	}
	script, err := joined(scripts...)
	if err != nil {
		return err
	}
	// The browser then loads nothing, and runs nothing else, even if some text were to pass for markup.
	policy := fmt.Sprintf("default-src 'none'; style-src %s; script-src %s", digest(style), digest(script))
	return layout.Execute(out, document{
		Inputs:  shortList(inputs),
		Remarks: remarks,
		Content: c,
		Policy:  policy,
		Style:   template.CSS(style),
		Script:  template.JS(script),
	})
}

// joined has some files in a row, with their lines ended as a browser has them when it takes a digest.
func joined(names ...string) (string, error) {
	var all strings.Builder
	for _, name := range names {
		text, err := web.ReadFile("web/" + name)
		if err != nil {
			return "", err
		}
		all.WriteString("\n")
		all.Write(text)
	}
	return strings.ReplaceAll(all.String(), "\r\n", "\n"), nil
}

func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

func shortList(inputs []string) string {
	const mostLetters = 160
	letters := []rune(strings.Join(inputs, " "))
	if len(letters) > mostLetters {
		return string(letters[:mostLetters]) + "…"
	}
	return string(letters)
}
