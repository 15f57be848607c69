package shorten_test

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/bcaret/bcaret/internal/model/shorten"
	"github.com/bcaret/bcaret/internal/model/source"
)

const (
	point = "cpL_org_apache_commons_logging_LogFactory__getLog_Ljava_lang_Class___351_9189"
	prop  = "def__r7__in___org_apache_fop_area_AreaTreeHandler__setupModel_V_"
)

func TestName(t *testing.T) {
	for _, test := range []struct {
		name  string
		cells int
		want  string
	}{
		{point, 80, point},
		{point, 60, "cpL_…LogFactory__getLog_Ljava_lang_Class___351_9189"},
		{point, 40, "cpL_…LogFactory__getLog_Ljava_l…351_9189"},
		{prop, 50, "def__r7__in___…AreaTreeHandler__setupModel_V_"},
		{prop, 25, "def_…AreaTreeHandle…el_V_"},
		{"org.apache.fop.apps.Fop.render", 20, "org.…Fop.render"},
		{"abcdefghijklmnopqrstuvwxyz", 10, "abcdefg…yz"},
	} {
		if got := shorten.Name(test.name, test.cells); got != test.want {
			t.Errorf("%s in %d cells is %s, want %s", test.name, test.cells, got, test.want)
		}
	}
}

func TestFormulaKeepsItsOperators(t *testing.T) {
	got := shorten.Formula("AG ("+prop+` -> EF^a "a quoted name, with spaces, that is far too long" | ret())`, 80)
	if want := `AG (def__r7__in___…AreaTree…el_V_ -> EF^a "a quoted name, with sp…long" | ret())`; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestDistinctNamesStayDistinct(t *testing.T) {
	var d shorten.Distinct
	around := func(middle string) string { return strings.Repeat("x", 50) + middle + strings.Repeat("x", 50) }
	first, second, again := d.Formula(around("a"), 20), d.Formula(around("b"), 20), d.Formula(around("a"), 20)
	if first == second || first != again || !strings.HasSuffix(second, "#2") {
		t.Errorf("got %s, %s and %s", first, second, again)
	}
}

func TestEverythingFits(t *testing.T) {
	for _, text := range []string{"", `"`, point, "EF " + prop + " & " + point, strings.Repeat("関数_Né\u0301", 20), strings.Repeat(`a "b`, 30), "_A" + point} {
		for cells := 1; cells < 100; cells++ {
			for _, got := range []string{shorten.Middle(text, cells), shorten.Name(text, cells), shorten.Formula(text, cells)} {
				if source.Width(got) > cells || !utf8.ValidString(got) || source.Width(text) <= cells && got != text {
					t.Errorf("%q in %d cells is %q", text, cells, got)
				}
			}
		}
	}
}
