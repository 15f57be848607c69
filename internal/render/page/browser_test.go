package page_test

import (
	"bufio"
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	cdppage "github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"

	"github.com/bcaret/bcaret/internal/dev/workload"
	"github.com/bcaret/bcaret/internal/read"
	"github.com/bcaret/bcaret/internal/render"
	"github.com/bcaret/bcaret/internal/render/page"
	"github.com/bcaret/bcaret/internal/verify"
)

// pageOf returns the page for the checks of a model.
func pageOf(t testing.TB, name, text string) page.Page {
	t.Helper()
	m, err := verify.Load(t.Context(), read.Request{Model: read.File{Name: name, Reader: strings.NewReader(text)}})
	if err != nil {
		t.Fatal(err)
	}
	var results []verify.Result
	m.Run(t.Context(), m.Checks, verify.Options{Explain: true, Truth: true, Vacuity: true}, func(r verify.Result) {
		results = append(results, r)
	})
	return render.CheckPage(name, nil, results)
}

func textOf(write func(*bufio.Writer)) string { return string(workload.Text(write)) }

// A tab is a headless browser that shows local files. Any error in a page fails the test.
type tab struct {
	testing.TB
	ctx context.Context
}

const collectErrors = `window.pageErrors = [];
	addEventListener("error", (event) => pageErrors.push(event.message));
	addEventListener("securitypolicyviolation", (event) => pageErrors.push(event.violatedDirective));`

func newTab(t testing.TB) tab {
	t.Helper()
	var browser string
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil && browser == "" {
			browser = path
		}
	}
	if browser == "" {
		t.Skip("skipped: Chromium is not installed")
	}
	// The sandbox cannot start in most containers, and the pages are our own.
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(browser), chromedp.NoSandbox, chromedp.Flag("disable-lcd-text", true))
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	b := tab{t, ctx}
	b.do(chromedp.EmulateViewport(1400, 900))
	if _, err := chromedp.Call(ctx, cdppage.AddScriptToEvaluateOnNewDocument, cdppage.AddScriptToEvaluateOnNewDocumentParams{Source: collectErrors}); err != nil {
		t.Fatal(err)
	}
	return b
}

func (b tab) in(t testing.TB) tab { return tab{t, b.ctx} }

func (b tab) do(actions ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	if err := chromedp.Do(b.ctx, actions...); err != nil {
		b.Fatal(err)
	}
}

func eval[T any](b tab, expression string) T {
	b.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](expression))
	if err != nil {
		b.Fatalf("%s: %v", expression, err)
	}
	return value
}

// write returns the address of a page.
func write(t testing.TB, p page.Page) string {
	t.Helper()
	file, err := os.Create(filepath.Join(t.TempDir(), "page.html"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	if err := page.Write(file, p); err != nil {
		t.Fatal(err)
	}
	return "file://" + filepath.ToSlash(file.Name())
}

func (b tab) open(p page.Page) {
	b.Helper()
	b.do(chromedp.Navigate(write(b, p)))
}

func (b tab) press(keys string) {
	b.Helper()
	b.do(chromedp.KeyEvent(keys))
}

// click moves the mouse to the middle of an element, so that it hits whatever lies on top there.
func (b tab) click(selector string) {
	b.Helper()
	at := eval[[2]float64](b, `((node) => {
		node.scrollIntoView({block: "nearest"});
		const box = node.getBoundingClientRect();
		return [box.x + box.width / 2, box.y + box.height / 2];
	})(document.querySelector('`+selector+`'))`)
	b.do(chromedp.MouseClickXY(at[0], at[1]))
}

// texts returns the text of all the elements that a selector finds, with | between them.
func (b tab) texts(selector string) string {
	b.Helper()
	if errors := eval[[]string](b, "pageErrors"); len(errors) > 0 {
		b.Fatalf("the page has errors: %q", errors)
	}
	return eval[string](b, "[...document.querySelectorAll(`"+selector+"`)].map((node) => node.textContent).join('|')")
}

func (b tab) want(selector, want string) {
	b.Helper()
	if got := b.texts(selector); got != want {
		b.Errorf("%s shows %q, want %q", selector, got, want)
	}
}

func (b tab) count(selector string) int {
	b.Helper()
	return eval[int](b, "document.querySelectorAll(`"+selector+"`).length")
}

// wantInSight checks that an element lies within the window, and that nothing covers or clips its middle.
func (b tab) wantInSight(selector string) {
	b.Helper()
	if !eval[bool](b, `[...document.querySelectorAll('`+selector+`')].map((node) => {
		const box = node.getBoundingClientRect();
		return box.left >= 0 && box.right <= innerWidth && node.contains(document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2));
	}).reduce((all, one) => all && one)`) {
		b.Errorf("%s is out of sight", selector)
	}
}
