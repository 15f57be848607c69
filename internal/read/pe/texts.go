package pe

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/read/pe/value"
	"github.com/bcaret/bcaret/internal/read/pe/winapi"
)

// text returns the constant of a text, or nil if it is empty or wholly unknown.
func (n *namer) text(term value.Value) *constant {
	k, ok := n.texts[term]
	if !ok {
		k = n.describeText(term)
		n.texts[term] = k
	}
	return k
}

func (n *namer) describeText(term value.Value) *constant {
	var k constant
	pieces := withBackslashes(n.appendPieces(nil, &k, term))
	var name strings.Builder
	for _, p := range pieces {
		if p.display == "" {
			name.WriteString(p.spelling)
		} else {
			name.WriteString("‹" + p.spelling + "›")
		}
	}
	if len(pieces) == 1 && pieces[0].spelling == unknownPart {
		return nil
	}
	k.name = stringName(name.String())
	k.setText(pieces)
	same := n.intern(k)
	// Several calls can give the same text, as those of GetTempPath do.
	for _, source := range k.sources {
		if same != nil && !slices.Contains(same.sources, source) {
			same.sources = append(same.sources, source)
		}
	}
	return same
}

// appendPieces appends the pieces of a text, and gives a constant their sources.
func (n *namer) appendPieces(pieces []piece, k *constant, text value.Value) []piece {
	values := n.program.Values
	for _, term := range values.Pieces(text) {
		switch o := *values.Origin(term); o.Kind {
		case value.Literal:
			pieces = append(pieces, piece{spelling: values.Spelling(term)})
		case value.Derived:
			pieces = append(pieces, n.derivedPiece(k, o))
		default:
			pieces = append(pieces, n.unknownPiece(k, term))
		}
	}
	return pieces
}

var derivations = map[value.Derivation]string{value.Folder: "folder of ", value.Name: "name of ", value.Stem: "stem of "}

func (n *namer) derivedPiece(k *constant, o value.Origin) piece {
	var whole constant
	whole.setText(withBackslashes(n.appendPieces(nil, &whole, o.Of)))
	k.sources = append(k.sources, whole.sources...)
	derived, how := piece{display: unknownPart}, derivations[value.Derivation(o.Index)]
	for _, p := range whole.pieces {
		derived.spelling += p.spelling
	}
	if derived.spelling != unknownPart {
		derived.spelling = how + derived.spelling
	}
	if !whole.isOpaque() {
		derived.display = how + strings.NewReplacer("‹", "", "›", "").Replace(whole.display())
	}
	return derived
}

// unknownPiece describes a part of a text of which only the origin is known.
func (n *namer) unknownPiece(k *constant, term value.Value) piece {
	values := n.program.Values
	if pointer, ok := values.PointerOfText(term); ok {
		return n.unknownPiece(k, pointer)
	}
	if o := values.Origin(term); o.Kind == value.Content {
		if holder := n.unknownPiece(k, o.Of); holder.spelling != unknownPart {
			return piece{"[" + holder.spelling + "]", cmp.Or(holder.display, unknownPart)}
		}
	}
	origin := n.value(term)
	switch {
	case origin == nil || origin.isNumber:
		return piece{unknownPart, unknownPart}
	case origin.api == nil && origin.pieces != nil:
		return piece{fmt.Sprintf("global %#x", n.program.Image.Base+uint64(uint32(term.Offset))), unknownPart}
	case origin.api == nil || origin.api.Role == winapi.Allocates:
		return piece{origin.name, unknownPart}
	}
	if !slices.Contains(k.sources, origin) {
		k.sources = append(k.sources, origin)
	}
	if alias := values.Alias(term); alias != "" && term.Offset == 0 {
		return piece{spelling: alias}
	}
	return piece{origin.name, "from " + origin.api.Name}
}

// withBackslashes joins the known pieces, and settles the backslashes that are there only if needed.
func withBackslashes(pieces []piece) (settled []piece) {
	var known []byte
	pending := false
	separate := func(next byte) {
		last := len(known) - 1
		if pending && (last >= 0 && known[last] != '\\' || last < 0 && settled != nil) && next != '\\' {
			known = append(known, '\\')
		}
		pending = false
	}
	flush := func() {
		if len(known) > 0 {
			settled, known = append(settled, piece{spelling: string(known)}), nil
		}
	}
	for _, p := range pieces {
		if p.display != "" {
			separate(0)
			flush()
			settled = append(settled, p)
			continue
		}
		for _, c := range []byte(p.spelling) {
			if c == value.Separator[0] {
				pending = true
			} else if pending && c == '\\' && len(known) > 0 && known[len(known)-1] == '\\' {
				pending = false
			} else {
				separate(c)
				known = append(known, c)
			}
		}
	}
	flush()
	return settled
}
