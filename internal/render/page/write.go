package page

import (
	"bufio"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html"
	"io"
	"regexp"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/bcaret/bcaret/internal/model/source"
)

//go:embed assets
var assets embed.FS

// scripts become one module, in this order.
var scripts = []string{
	"dom.js", "data.js", "window.js", "path.js", "reasons.js", "steps.js", "source.js", "panels.js", "diagram.js",
	"overview.js", "lanes.js", "viewer.js", "way.js", "entry.js", "list.js", "main.js",
}

// forTools finds what the page has no use for: the lines by which one script names another, and the types.
var forTools = regexp.MustCompile(`(?m)^import .*;\n|^ */\*\*(?s:.*?)\*/\n`)

// The policy lets the page run its own script and style, and load nothing.
const head = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src '%s'; script-src '%s'">
<title>%s · bcaret</title>
<style>%s</style>
<script type="module">%s</script>
<noscript>This page needs JavaScript to show its results.</noscript>
<script type="application/json" id="data">`

// Write writes the page.
func Write(w io.Writer, p Page) error {
	style, script := asset("page.css"), forTools.ReplaceAllString(asset(scripts...), "")
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, head, digest(style), digest(script), html.EscapeString(source.Printable(p.Title)), style, script)
	if err := json.MarshalWrite(out, newData(p), jsontext.EscapeForHTML(true)); err != nil {
		return err
	}
	out.WriteString("</script>\n</html>\n")
	return out.Flush()
}

// asset joins some files. A browser hashes their text without the carriage returns that a checkout may add.
func asset(names ...string) string {
	var text strings.Builder
	for _, name := range names {
		content, err := assets.ReadFile("assets/" + name)
		if err != nil {
			panic(err)
		}
		text.Write(content)
	}
	return strings.ReplaceAll(text.String(), "\r", "")
}

func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "sha256-" + base64.StdEncoding.EncodeToString(sum[:])
}
