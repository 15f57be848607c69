// Package colour marks up text for a terminal.
package colour

// A Palette colours text if it is true, and leaves it alone otherwise.
type Palette bool

func (p Palette) Bold(text string) string   { return p.paint("1", text) }
func (p Palette) Dim(text string) string    { return p.paint("2", text) }
func (p Palette) Red(text string) string    { return p.paint("1;31", text) }
func (p Palette) Green(text string) string  { return p.paint("32", text) }
func (p Palette) Yellow(text string) string { return p.paint("33", text) }
func (p Palette) Cyan(text string) string   { return p.paint("36", text) }

// Plain stands where a colour could.
func Plain(text string) string { return text }

func (p Palette) paint(code, text string) string {
	if !p || text == "" {
		return text
	}
	return "\x1b[" + code + "m" + text + "\x1b[0m"
}
