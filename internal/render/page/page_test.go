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
	entry := &p.Groups[0].Entries[0]
	p.Warnings, entry.Facts, entry.Warnings, entry.Section = []string{hostile}, facts, []string{hostile}, hostile
	entry.Evidence.Steps[0].Steps[0].Label = hostile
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
		"random models": testRandomModels, "opening": testOpening, "programs": testPrograms, "runs": testRuns,
		"findings": testFindings, "phones": testPhones,
	} {
		t.Run(name, func(t *testing.T) { test(t, b.in(t)) })
	}
}

func testDrawing(t *testing.T, b tab) {
	b.open(pageOf(t, "figure.pds", figure1+"check c: EF pk"))
	b.press(kb.Home)
	levels := eval[string](b, `[...document.querySelectorAll(".position circle")].map((dot) => dot.cy.baseVal.value)
		.map((y, _, all) => [...new Set(all)].sort((a, b) => a - b).indexOf(y)).join("")`)
	if levels != "000111222110" {
		t.Errorf("the positions are drawn at the depths %s", levels)
	}
	b.want("g.global text", "call|call|ret|ret")
	b.want("g.abstract text", "▾ f|▾ g")
	b.want(".end", "end")
	dashes := eval[string](b, `["g.global path", "g.abstract path"].map((line) => getComputedStyle(document.querySelector(line)).strokeDasharray === "none").join()`)
	if dashes != "true,false" {
		t.Errorf("of the global and the abstract steps, these are solid: %s", dashes)
	}

	b.open(pageOf(t, "loop.pds", "init p<m>  p<m> --> p<f>  p<f> --> p<f m>  check c: EG true"))
	b.want(".loop text", "↺ forever, the stack growing by 1")
}

func testStepping(t *testing.T, b tab) {
	b.open(pageOf(t, "models/figure.pds", figure1+"check c: AG (p7 -> EF^a pk)"))
	b.want(".counter", "step 7 of 7")
	b.press(kb.Home + kb.ArrowRight + kb.ArrowRight + kb.ArrowRight)
	b.want(".rule, aside .place", "figure.pds:4|p2<m> -call-> p3<f m>|state|2 symbols")
	b.want(".cells .symbol", "p3|f|m")
	b.want(".cells .changed .symbol, .cells .changed.symbol", "p3|f")
	b.want(".lanes div", "falseAG (p7 -> EF^a pk)the path is about this|truep7 -> EF^a pk|falsep7|falseEF^a pk|falsepk")
	b.press(kb.End + kb.ArrowRight)
	b.want(".cells .symbol", "p7|g|f|m")
	b.want(".lanes .truth", "false|false|true|false|false")
	b.click(`[data-position="1"]`)
	b.want(".lanes .truth", "false|true|false|true|false")
	b.click(`[data-do="next"]`)
	b.want(".counter", "step 2 of 7")
	b.press(kb.Home + kb.ArrowLeft)
	b.want(".counter", "step 0 of 7")
}

func testFolding(t *testing.T, b tab) {
	b.open(pageOf(t, "figure.pds", figure1+"check c: EF^a pk"))
	b.click(`[data-position="7"]`)
	b.click(`[data-call="5"]`)
	b.want(".pill text", "▾ f|▸ g · 4 steps")
	b.want(".counter", "step 5 of 11")
	b.press(kb.ArrowRight)
	b.want(".counter", "step 9 of 11")
	b.press(kb.ArrowUp)
	b.want(".position text:first-of-type", "p0|p1|p2|pk")
	b.press(kb.ArrowDown)
	b.want(".counter", "step 3 of 11")
	b.click(`[data-do="unfold"]`)
	b.want(".pill text", "▾ f|▾ g")
	b.press("a")
	b.want(".pill text", "▸ f · 9 steps")
	b.press("f")
	b.want(".pill text", "▾ f|▸ g · 4 steps")
}

func testReasons(t *testing.T, b tab) {
	b.open(pageOf(t, "figure.pds", figure1+"check c: EF (p5 & exists $d: EX^a (top($d) & AF pk))"))
	b.want(".why code", "EF (p5 & (exists $d: EX^a (top($d) & AF pk)))|p5|exists $d: EX^a (top($d) & AF pk)|top($d)|AF pk")
	b.want(".values", " with $d = f")
	b.want(".why .quiet", "Every run from here reaches pk.")
	b.want(".shown-by", " — shown by the witness from there| — shown by the abstract witness from there")
	b.want(".why .when", "At the start|After step 5|After step 5|After step 9|After step 9")
	b.want(".lanes code:has(+ .own)", "EF (p5 & (exists $d: EX^a (top($d) & AF pk)))|with $d = f: EX^a (top($d) & AF pk)")
	b.click(".why ul ul .link")
	b.want(".counter", "step 5 of 9")
	b.press(kb.Home)
	b.want(".lanes .truth", "true|false|false|true|–|–|–|–|–")

	b.open(pageOf(t, "figure.pds", figure1+"check c: EF p2 & EF p4"))
	b.want(".tabs button, .counter", "1. Witness|2. Witness|step 4 of 4")
	b.press("]")
	b.want(".counter", "step 2 of 2")
}

func testOpening(t *testing.T, b tab) {
	b.open(pageOf(t, "figure.pds", figure1+"check c: AG (p5 -> AX^a p10)"))
	b.want(".summary", "A run reaches p5<f …>, where p5 holds, and a call there of g returns to p9<f …>, where p10 does not hold.")
	b.want(".tabs button, .counter, .steps .number", "step 9 of 9|6|7|8|9")
	b.want(".steps .current .remark", "false p10|The check fails here.")
	b.want(".opening", "▸ Show the 5 steps before")
	b.press(strings.Repeat(kb.ArrowLeft, 5))
	b.want(".counter, .steps .number", "step 4 of 9|1|2|3|4|5|6|7|8|9")
	b.click(`[data-do="focus"]`)
	b.click(`[data-do="way"]`)
	b.want(".counter, .steps .number", "step 9 of 9|6|7|8|9")
}

const counter = `var total: 0..3
proc main() {
    var sum: 0..3 = 1
    sum = add(2)
    total = sum
    while true { tick: skip }
}
proc add(n: 0..2): 0..3 {
    total = total + 1
    return total + n
}
`

func testPrograms(t *testing.T, b tab) {
	b.open(pageOf(t, "counter.prog", counter+"check c: AG (call(add) -> AX^a sum < 3)"))
	b.want(".summary", "add is called at line 4, and returns 3 with sum = 3, where sum < 3 does not hold.")
	b.want(".steps .effects", "→ sum = 1|→ add(n = 2)|→ total = 1|→ returns 3, sum = 3")
	b.want(".line.here code, .line.ran code", "    total = sum|    return total + n")
	b.want("aside .variables div, .cells li > span", "total1|main|line 5|sum3")
	b.press(kb.ArrowLeft)
	b.want("aside .variables div, .cells li > span", "total1|add|line 10|n2|main|line 4|sum1")
	b.want(".variables .changed", "total1")
	b.click(`[data-do="call"]`)
	b.want(".steps .effects", "→ sum = 1|→ add(n = 2), returns 3, total = 1, sum = 3")

	b.open(pageOf(t, "counter.prog", strings.Replace(counter, "total + n", "total + n + 1", 1)))
	b.want(".line.erred code", "    return total + n + 1")
	if problem := b.texts(".remark.problem"); !strings.HasPrefix(problem, "counter.prog:10: ") || problem != b.texts(".summary") {
		t.Errorf("the error is %q", problem)
	}
}

func testRuns(t *testing.T, b tab) {
	b.open(pageOf(t, "counter.prog", counter+"fair tick  check c: A{G (ret() -> X F call(add))}"))
	b.want(".looping .number", "6|7")
	b.want(".remark", "true ret()|false from then on call(add)|↓ The loop starts here.|fair tick is met|↺ Steps 6 to 7 repeat forever.")
}

func testFindings(t *testing.T, b tab) {
	p := pageOf(t, "figure.pds", figure1+"check c: EF (call(g) & EX^a EF pk)")
	found := p.Groups[0].Entries[0]
	found.Status, found.Summary, found.Section = "found", "Calls g", "Discovery"
	withWay, minor := found, found
	withWay.Way = []page.WayStep{{Place: "0x1", Text: "starts"}, {Place: "0x2", Text: "calls f"}, {Place: "0x3", Depth: 1, Text: "g()", Key: true}}
	minor.Name, minor.Minor = "minor", true
	p.Groups[0].Entries = []page.Entry{minor, found, withWay}
	b.open(p)
	b.want(".section, .row .name", "Discovery|c|c")
	b.want(".summary, .steps .current .text code", "Calls g|call g")
	if red := b.count("main .fails, .breaks"); red > 0 {
		t.Errorf("a finding has %d marks of failure", red)
	}
	b.press("j")
	b.want(".way li", "▸ Show the 2 steps before|0x3g()")
	b.click(`[data-do="way"]`)
	b.want(".way .step", "0x1starts|0x2calls f|0x3g()")
	b.click("summary")
	b.do(chromedp.WaitReady(chromedp.CSS(".counter")))
	b.want(".counter", "step 6 of 11")
	b.click(`[data-do="minor"]`)
	b.want(".row .name", "minor|c|c")
}

func testPhones(t *testing.T, b tab) {
	b.do(chromedp.EmulateViewport(390, 844))
	defer b.do(chromedp.EmulateViewport(1400, 900))
	b.open(pageOf(t, "counter.prog", counter+"check c: AG total < 3  check d: EF total == 1 & EF total == 3 & EF ret() & EF tick & EF call(add)"))
	b.wantInSight(".summary, .toolbar button, .remark.breaks")
	b.click("#menu")
	b.click(".row:last-child")
	b.wantInSight("h2, .tabs button")
	if width := eval[int](b, "document.documentElement.scrollWidth"); width > 390 || b.count(".tabs button") != 5 {
		t.Errorf("the page is %d pixels wide, and has the tabs %s", width, b.texts(".tabs button"))
	}
}

func testList(t *testing.T, b tab) {
	p := pageOf(t, "figure.pds", figure1+"check idle: AG (p7 & m -> AX p0)  check wrong: AG !p7  check right: EF p7")
	p.Groups[0].Entries = append(p.Groups[0].Entries, page.Entry{Name: "hard", Status: "unknown", Reason: "out of time"})
	p.Groups[0].Entries[2].Warnings = []string{"its own"}
	b.open(p)
	b.want(".chip", "fails 1|holds 2|unknown 1|vacuous 1|warning 1")
	b.want("h2", "failswrong")
	b.press("k")
	b.want("p.warning", "Vacuous: AX p0 does not affect the verdict (the same with false in its place).")
	b.click(`[data-status="holds"]`)
	b.want(".row .name", "idlevacuous|rightwarning")
	b.click(".row:last-child")
	b.want("h2, p.warning", "holdsright|Warning: its own")
	b.click(`[data-status="holds"]`)
	pressAll(b, "/")
	b.press("hard" + kb.Enter)
	b.want("h2, p.warning", "unknownhard|Out of time")
	b.do(chromedp.Reload())
	b.want("h2", "unknownhard")

	b.open(page.Page{Title: "empty", Warnings: []string{"of the run"}})
	b.want(".empty:not([hidden]), p.warning", "Nothing to show.|Warning: of the run")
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
	b.press("j" + kb.Home + kb.ArrowRight)
	b.want("h2, .description", "holds"+hostile+"|"+hostile)
	name := logic.Quote(hostile)
	b.want(".rule", name+"<"+name+"> -call-> q<f "+name+">")
	b.want(".why .values, aside .label", hostile+"| with $d = "+name)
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
	b.want("h2, .counter", "failsc1499|step 53 of 53")
}

func longPath(t testing.TB) page.Page {
	return pageOf(t, "chain.pds", textOf(workload.Chain(5000).Write)+"p<done> --> p<after>  check c: EF after")
}

func testLongPaths(t *testing.T, b tab) {
	b.open(longPath(t))
	b.want(".counter", "step 10,004 of 10,004")
	b.wantFewElements()
	b.press(kb.Home)
	b.click(`[data-do="fold"]`)
	b.want(".pill text", "▸ f0 · 10,003 steps")
	b.press("a")
	b.click(".overview")
	b.want(".counter", "step 5,002 of 10,004")
	b.want("aside h3:last-of-type .place, aside > .quiet", "5,002 symbols|and 4,802 more")
	b.want(".position.current text", "p|deepest")
	b.wantFewElements()

	// So many values leave room for only the first steps.
	b.open(pageOf(t, "fill.prog", "var a: [4096]0..1  var i: 0..400\nproc main() {\nwhile i < 400 { i = i + 1 }\ndone: a[0] = 1 }  check c: AG !done"))
	b.want(".tabs button, .line.here code", "1. Counterexample|2. Its end|done: a[0] = 1 }  check c: AG !done")
	b.want(".opening, .remark", "After step 801|true done|The check fails here.")

	b.open(pageOf(t, "doubling.pds", textOf(workload.Doubling(40).Write)+"check c: EF done"))
	b.press(kb.Home + strings.Repeat(kb.ArrowDown, 9) + kb.End)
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
		pressAll(b, "ArrowUp ArrowLeft Home ArrowRight ArrowDown a End g ] ArrowDown ArrowUp End")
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
			pressAll(browser.in(b), "Home a a")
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
	b.do(chromedp.EmulateViewport(1360, 1280))
	b.open(pageOf(t, "bank.prog", testkit.ReadFile(t, testkit.Root(t, "examples", "bank.prog")).Text))
	image, err := chromedp.Run(b.ctx, chromedp.CaptureScreenshot())
	if err == nil {
		err = os.WriteFile(testkit.Root(t, "docs", "explain.png"), image, 0o644)
	}
	if err != nil {
		t.Fatal(err)
	}
}
