package flow

import (
	"github.com/bcaret/bcaret/internal/read/pe/effects"
	"github.com/bcaret/bcaret/internal/read/pe/value"
)

// This file does to texts and structures what package effects says of an API.

// readContents returns the texts and the fields that an API is given.
func (r *run) readContents(s *state, c *Callee, e *effects.Effects) (contents []Content) {
	for i, pointer := range c.Arguments {
		reading := e.Reading(i + 1)
		if kind := r.Values.Kind(pointer); reading == effects.Unsure && (c.API.Declared || kind == value.Register || kind == value.Content) {
			continue
		}
		if reading == effects.NoText || pointer == value.Unknown || pointer == value.Int(0) {
			continue
		}
		if text := r.textAt(s, pointer, reading); text != value.Unknown {
			contents = append(contents, Content{Argument: i + 1, Text: text})
		}
	}
	for i := range e.Fields {
		field := &e.Fields[i]
		address := r.Values.Shift(c.argument(field.Argument), field.Offset)
		content := Content{Argument: field.Argument, Field: field}
		if field.InPlace {
			content.Text = r.textAt(s, address, field.Reading)
		} else if content.Value = r.read(s, address); field.Reading != effects.NoText {
			content.Text = r.textAt(s, content.Value, field.Reading)
		}
		if content.Value != value.Unknown || content.Text != value.Unknown {
			contents = append(contents, content)
		}
	}
	return contents
}

// fillFields writes the fields that an API is sure to write.
func (r *run) fillFields(s *state, c *Callee, e *effects.Effects) {
	for i, field := range e.Filled {
		address := r.Values.Shift(c.argument(field.Argument), field.Offset)
		if output := r.output(c, field.Argument, value.FirstField+i); field.InPlace {
			r.putText(s, address, output)
		} else {
			r.write(s, address, output, field.Size)
		}
	}
}

// makeText follows a recipe.
func (r *run) makeText(s *state, c *Callee, e *effects.Effects, recipe effects.Recipe) value.Value {
	whole := r.Values.Literal("")
	for _, step := range recipe.Steps {
		var part value.Value
		own := value.Origin{Kind: value.Output, API: c.API, Site: r.at, Index: uint8(recipe.Argument)}
		if recipe.To == effects.ToResult {
			own.Kind = value.Result
		}
		how := value.Origin{API: c.API, Site: r.at, Word: own.Index}
		switch step.Op {
		case effects.Constant:
			part = r.Values.Literal(step.Text)
		case effects.Backslash:
			part = r.Values.Literal(value.Separator)
		case effects.Own, effects.Folder:
			if alias := r.aliasOf(step, c); alias != "" {
				own.Of = r.Values.Literal(alias)
			}
			part = r.Values.From(own)
		default:
			part = r.textAt(s, c.argument(step.Argument), e.Reading(step.Argument))
		}
		switch step.Op {
		case effects.FolderOf:
			part = r.part(value.Folder, part)
		case effects.StemOf:
			part = r.part(value.Stem, part)
		case effects.Module:
			how.Index = uint8(value.Module)
			part = r.Values.Derive(how, part)
		case effects.Variable:
			how.Index = uint8(value.Variable)
			part = r.Values.Derive(how, part)
		}
		whole = r.extended(whole, part)
	}
	return whole
}

// aliasOf returns how a text that only the call knows is spelt, if it is the same at each call.
func (r *run) aliasOf(step effects.Step, c *Callee) string {
	if step.Op == effects.Own {
		return step.Text
	}
	folder := c.argument(step.Argument)
	if csidl, ok := folder.Int(); ok {
		return effects.NumberedFolder(uint32(csidl))
	}
	if at, ok := folder.RVA(); ok && len(r.Image.From(at)) >= 16 {
		return effects.KnownFolder([16]byte(r.Image.From(at)))
	}
	return ""
}

// placeText puts the text of a recipe where it goes.
func (r *run) placeText(s *state, c *Callee, recipe effects.Recipe, text, result value.Value) {
	switch recipe.To {
	case effects.ToBuffer:
		if c.argument(recipe.Argument) != value.Int(0) {
			r.output(c, recipe.Argument, 0)
			r.putText(s, c.argument(recipe.Argument), text)
		}
	case effects.ToOutput:
		output := r.output(c, recipe.Argument, 0)
		r.write(s, c.argument(recipe.Argument), output, r.word)
		r.setText(s, output, text)
	case effects.ToResult:
		r.setText(s, result, text)
	}
}

// playRole returns the result of an API that finds a place in a text, or does another small thing to values.
func (r *run) playRole(s *state, c *Callee, role effects.Role, result value.Value) value.Value {
	inside := func(character byte) value.Value {
		return r.Values.Map(c.argument(1), func(term value.Value) value.Value {
			return r.Values.Inside(term, *r.Values.Origin(result), character)
		})
	}
	switch role {
	case effects.FindsLast:
		if character, _ := c.argument(2).Int(); character == '\\' || character == '/' || character == '.' {
			return inside(byte(character))
		}
	case effects.FindsName:
		return inside(lastPart)
	case effects.Describes:
		r.write(s, r.Values.Shift(c.argument(1), r.word), c.argument(2), r.word)
	case effects.SwapsBytes:
		if n, ok := c.argument(1).Int(); ok {
			return value.Int(n&0xff<<8 | n>>8&0xff)
		}
	case effects.KeepsInWindow:
		if index, ok := c.argument(2).Int(); ok {
			r.keepInWindow(s, index, c.argument(3))
		}
	case effects.ReadsWindow:
		if index, ok := c.argument(2).Int(); ok && index != windowProcedure {
			return r.Values.Union(result, r.read(s, windowWord(index)))
		}
	}
	return result
}
