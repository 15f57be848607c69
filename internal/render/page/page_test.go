package page_test

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/dev/workload"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/render/page"
)

// figure1 is the run of the paper's Figure 1.
const figure1 = `init p0<m>
	p0<m> -int-> p1<m>
	p1<m> -int-> p2<m>
	p2<m> -call-> p3<f m>
	p3<f> -int-> p4<f>
	p4<f> -int-> p5<f>
	p5<f> -call-> p6<g f>
	p6<g> -int-> p7<g>
	p7<g> -int-> p8<g>
	p8<g> -ret-> p9<>
	p9<f> -int-> p10<f>
	p10<f> -ret-> pk<>
	pk<m> -int-> pk<m>
`

const hostile = `</script><img src=x onerror="pageErrors.push('ran')"><!-- &amp; ${x} \`

func hostilePage(t *testing.T) page.Page {
	name := logic.Quote(hostile)
	p := pageOf(t, hostile, "init "+name+"<"+name+">  "+name+"<_> -call-> q<f _> as "+name+"  q<f> -ret-> r<>\n"+
		"# "+hostile+"\ncheck "+name+": exists $d: EX^a (top($d) | call("+name+"))")
	facts := []page.Fact{{Label: hostile, Value: hostile + "\u202e\xff"}}
	p.Notice, p.Groups[0].Title, p.Groups[0].Status, p.Groups[0].Reason, p.Groups[0].Facts = hostile, hostile, "error", hostile, facts
	p.Groups[0].Entries[0].Facts = facts
	return p
}

func TestNeedsNothingElseAndHoldsNoForeignMarkup(t *testing.T) {
	var out strings.Builder
	if err := page.Write(&out, hostilePage(t)); err != nil {
		t.Fatal(err)
	}
	text := strings.ReplaceAll(out.String(), "http://www.w3.org/2000/svg", "")
	if found := regexp.MustCompile(`https?:|url\(|@import|<img|<link|<!--|innerHTML|\x{202e}`).FindString(text); found != "" {
		t.Errorf("the page contains %q", found)
	}
	if scripts := strings.Count(text, "</script>"); scripts != 2 {
		t.Errorf("the page closes %d scripts, want 2", scripts)
	}
}

func TestInChromium(t *testing.T) {
	b := newTab(t)
	for name, test := range map[string]func(*testing.T, tab){
		"drawing": testDrawing, "stepping": testStepping, "folding": testFolding, "reasons": testReasons, "list": testList,
		"themes": testThemes, "hostile names": testHostileNames, "many checks": testManyChecks, "long paths": testLongPaths,
		"random models": testRandomModels,
	} {
		t.Run(name, func(t *testing.T) { test(t, b.in(t)) })
	}
}

func testDrawing(t *testing.T, b tab) {
	b.open(pageOf(t, "figure.pds", figure1+"check c: EF pk"))
	levels := eval[string](b, `[...document.querySelectorAll(".position circle")].map((dot) => dot.cy.baseVal.value)
		.map((y, _, all) => [...new Set(all)].sort((a, b) => a - b).indexOf(y)).join("")`)
	if levels != "000111222110" {
		t.Errorf("the positions are drawn at the depths %s", levels)
	}
	b.want("g.global text", "call|call|ret|ret")
	b.want("g.abstract text", "− f|− g")
	b.want(".end", "goal")
	dashes := eval[string](b, `["g.global path", "g.abstract path"].map((line) => getComputedStyle(document.querySelector(line)).strokeDasharray === "none").join()`)
	if dashes != "true,false" {
		t.Errorf("of the global and the abstract steps, these are solid: %s", dashes)
	}

	b.open(pageOf(t, "loop.pds", "init p<m>  p<m> --> p<f>  p<f> --> p<f m>  check c: EG true"))
	b.want(".loop text", "↺ forever, the stack growing by 1")
}

func testStepping(t *testing.T, b tab) {
	b.open(pageOf(t, "models/figure.pds", figure1+"check c: AG (p7 -> EF^a pk)"))
	b.want(".counter", "step 0 of 7")
	b.press(kb.ArrowRight + kb.ArrowRight + kb.ArrowRight)
	b.want(".rule, aside .place", "figure.pds:4|p2<m> -call-> p3<f m>|2 symbols")
	b.want(".cells li", "p3|f|m")
	b.want(".cells .changed", "p3|f")
	b.want(".lanes div", "✗AG (p7 -> EF^a pk)|✓p7 -> EF^a pk|✗p7|✗EF^a pk|✗pk")
	b.press(kb.End + kb.ArrowRight)
	b.want(".cells li", "p7|g|f|m")
	b.want(".lanes .mark", "✗|✗|✓|✗|✗")
	b.click(`[data-position="1"]`)
	b.want(".lanes .mark", "✗|✓|✗|✓|✗")
	b.click(`[data-do="next"]`)
	b.want(".counter", "step 2 of 7")
	b.press(kb.Home + kb.ArrowLeft)
	b.want(".counter", "step 0 of 7")
}

func testFolding(t *testing.T, b tab) {
	b.open(pageOf(t, "figure.pds", figure1+"check c: EF^a pk"))
	b.click(`[data-position="7"]`)
	b.click(`[data-call="5"]`)
	b.want(".pill text", "− f|+ g · 4")
	b.want(".counter", "step 5 of 11")
	b.press(kb.ArrowRight)
	b.want(".counter", "step 9 of 11")
	b.press(kb.ArrowUp)
	b.want(".position text:first-of-type", "p0|p1|p2|pk")
	b.press(kb.ArrowDown)
	b.want(".counter", "step 3 of 11")
	b.click(`[data-do="unfold"]`)
	b.want(".pill text", "− f|− g")
	b.press("a")
	b.want(".pill text", "+ f · 9")
	b.press("f")
	b.want(".pill text", "− f|+ g · 4")
}

func testReasons(t *testing.T, b tab) {
	b.open(pageOf(t, "figure.pds", figure1+"check c: EF (p5 & exists $d: EX^a (top($d) & AF pk))"))
	b.want(".why code", "EF (p5 & (exists $d: EX^a (top($d) & AF pk)))|p5|exists $d: EX^a (top($d) & AF pk)|top($d)|AF pk")
	b.want(".values", " with $d = f")
	b.want(".why .quiet", "No single path shows this: it is about every path.")
	b.click(".why ul ul .link")
	b.want(".counter", "step 5 of 9")
	b.want(".lanes .own code", "with $d = f: EX^a (top($d) & AF pk)")
	b.press("[")
	b.want(".counter", "step 0 of 5")
}

func testList(t *testing.T, b tab) {
	p := pageOf(t, "figure.pds", figure1+"check idle: AG (p7 & m -> AX p0)  check wrong: AG !p7  check right: EF p7")
	p.Groups[0].Entries = append(p.Groups[0].Entries, page.Entry{Name: "hard", Status: "unknown", Reason: "out of time"})
	b.open(p)
	b.want(".chip", "fails 1|holds 2|unknown 1|vacuous 1")
	b.want("h2", "failswrong")
	b.press("k")
	b.want(".warning", "Vacuous: AX p0 does not affect the verdict (the same with false in its place).")
	b.click(`[data-status="holds"]`)
	b.want(".row .name", "idlevacuous|right")
	b.click(".row:last-child")
	b.want("h2", "holdsright")
	b.click(`[data-status="holds"]`)
	pressAll(b, "/")
	b.press("hard" + kb.Enter)
	b.want("h2, .warning", "unknownhard|Out of time")
	b.do(chromedp.Reload())
	b.want("h2", "unknownhard")

	b.open(page.Page{Title: "empty"})
	b.want(".rows", "Nothing to show.")
}

func (b tab) prefer(scheme string) {
	b.Helper()
	features := []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}
	if _, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: features}); err != nil {
		b.Fatal(err)
	}
}

func testThemes(t *testing.T, b tab) {
	isDark := func() bool {
		return eval[bool](b, `getComputedStyle(document.body).backgroundColor.match(/\d+/)[0] < 128`)
	}
	for _, scheme := range []string{"dark", "light"} {
		b.prefer(scheme)
		b.open(pageOf(t, "figure.pds", figure1+"check c: EF pk"))
		first := isDark()
		if b.click("#theme"); first != (scheme == "dark") || isDark() == first {
			t.Errorf("for a reader who prefers %s, the page is dark: %v, and after a switch: %v", scheme, first, isDark())
		}
	}
}

func testHostileNames(t *testing.T, b tab) {
	b.open(hostilePage(t))
	b.want("h1, .notice, h2, dt, dd", strings.Join([]string{hostile, hostile, "error" + hostile, hostile, hostile + `\u202e\xff`}, "|"))
	b.press("j" + kb.ArrowRight)
	b.want("h2, .description", "holds"+hostile+"|"+hostile)
	name := logic.Quote(hostile)
	b.want(".rule", name+"<"+name+"> -call-> q<f "+name+">")
	b.want(".values", " with $d = "+name)
	if b.count("img") > 0 || eval[string](b, "document.title") != hostile+" · bcaret" {
		t.Error("a name was taken for markup")
	}
}

// The page is quick because it holds only what is in sight; BenchmarkChromium has the times.
func (b tab) wantFewElements() {
	b.Helper()
	if count := b.count("*"); count > 1000 {
		b.Errorf("the page holds %d elements", count)
	}
}

func manyChecks(t testing.TB) page.Page {
	text := textOf(workload.Chain(50).Write)
	for i := range 1500 {
		text += fmt.Sprintf("check c%d: AG (f%d -> AG !end%[2]d)\n", i, i%50)
	}
	return pageOf(t, "many.pds", text)
}

func testManyChecks(t *testing.T, b tab) {
	b.open(manyChecks(t))
	b.wantFewElements()
	eval[bool](b, `(document.querySelector(".scroller").scrollTop = 1e9) > 0`)
	b.do(chromedp.WaitReady(chromedp.CSS(`.row[title="c1499"]`)))
	b.click(`.row[title="c1499"]`)
	b.want("h2, .counter", "failsc1499|step 0 of 50")
}

func longPath(t testing.TB) page.Page {
	return pageOf(t, "chain.pds", textOf(workload.Chain(5000).Write)+"p<done> --> p<after>  check c: EF after")
}

func testLongPaths(t *testing.T, b tab) {
	b.open(longPath(t))
	b.want(".pill text", "+ f0 · 10,003")
	b.press("a")
	b.click(".overview")
	b.want(".counter", "step 5,002 of 10,004")
	b.want("aside h3:last-of-type .place, aside > .quiet", "5,002 symbols|and 4,802 more")
	b.want(".position.current text", "p|deepest")
	b.wantFewElements()

	b.open(pageOf(t, "doubling.pds", textOf(workload.Doubling(40).Write)+"check c: EF done"))
	b.press(strings.Repeat(kb.ArrowDown, 9) + kb.End)
	b.want(".counter", "step 4,398,046,511,102 of 4,398,046,511,102")
}

func testRandomModels(t *testing.T, b tab) {
	var p page.Page
	for seed := range 10 {
		g := testkit.NewGenerator(seed)
		m := g.RecursiveModel()
		group := pageOf(t, "random.pds", testkit.Text(m, g.Formula(m, 1), g.Formula(m, 2), g.Formula(m, 3), g.Formula(m, 4))).Groups[0]
		p.Groups = append(p.Groups, group)
	}
	b.open(p)
	pressAll(b, strings.Repeat("k ", 40))
	for range 40 {
		pressAll(b, "ArrowRight ArrowDown a End ] ArrowDown ArrowUp End")
		if text := b.texts("main"); strings.Contains(text, "undefined") || strings.Contains(text, "NaN") || b.count(".viewer") != 1 {
			t.Fatalf("the page shows %q", text)
		}
		pressAll(b, "j")
	}
}

// pressAll presses many keys at once, and waits for the layout after each.
func pressAll(b tab, keys string) {
	b.Helper()
	eval[[]int](b, `"`+keys+`".trim().split(" ").map((key) => dispatchEvent(new KeyboardEvent("keydown", {key})) + document.body.offsetHeight)`)
}

func BenchmarkChromium(b *testing.B) {
	browser := newTab(b)
	for name, p := range map[string]page.Page{"1500 checks": manyChecks(b), "10000 steps": longPath(b)} {
		address := write(b, p)
		b.Run(name+"/load", func(b *testing.B) {
			for b.Loop() {
				browser.in(b).do(chromedp.Navigate("about:blank"), chromedp.Navigate(address))
			}
		})
		b.Run(name+"/key", func(b *testing.B) {
			pressAll(browser.in(b), "a")
			for b.Loop() {
				pressAll(browser.in(b), map[string]string{"1500 checks": "j", "10000 steps": "ArrowRight"}[name])
			}
		})
	}
}

var screenshot = flag.Bool("screenshot", false, "write docs/explain.png")

func TestScreenshot(t *testing.T) {
	if !*screenshot {
		t.Skip("skipped: -screenshot draws docs/explain.png anew")
	}
	b := newTab(t)
	b.do(chromedp.EmulateViewport(1360, 872))
	b.open(pageOf(t, "server.pds", testkit.ReadFile(t, "testdata/server.pds").Text))
	b.press("]" + strings.Repeat(kb.ArrowRight, 5))
	image, err := chromedp.Run(b.ctx, chromedp.CaptureScreenshot())
	if err == nil {
		err = os.WriteFile(testkit.Root(t, "docs", "explain.png"), image, 0o644)
	}
	if err != nil {
		t.Fatal(err)
	}
}
