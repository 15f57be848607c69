package moped

import (
	"cmp"
	"fmt"

	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/relation"
	"github.com/bcaret/bcaret/internal/read/format"
)

// maxCells bounds the cells of the globals, and those of each block of locals.
const maxCells = 1 << 16

// declarations are what stands before the initial configuration.
type declarations struct {
	constants map[string]int64
	*relation.Variables

	globals    scope
	locals     map[*relation.Block]*scope
	blockOf    map[string]*relation.Block // by stack symbol
	procedures map[string][]string        // the symbols of the blocks that have a name
}

// A scope holds variables with distinct names.
type scope struct {
	inOrder []*program.Var
	byName  map[string]*program.Var
	cells   int
}

func newDeclarations(constants map[string]int64) *declarations {
	return &declarations{
		constants: constants, Variables: relation.NewVariables(nil, nil),
		locals: map[*relation.Block]*scope{}, blockOf: map[string]*relation.Block{}, procedures: map[string][]string{},
	}
}

// local returns a local of a block, or nil. The block may be nil.
func (d *declarations) local(block *relation.Block, name string) *program.Var {
	if block == nil {
		return nil
	}
	return d.locals[block].byName[name]
}

// declare reads the declarations. The constants that are there already win over the file's.
func (p *parser) declare() {
	var blocks []*relation.Block
	for {
		switch {
		case p.keyword("define"):
			name, _ := p.needIdentifier("the name of a constant")
			p.operands = 0
			value := p.constant()
			if _, given := p.constants[name]; !given {
				p.constants[name] = value
			}
			p.mentioned[name] = true
		case p.keyword("global"):
			p.variables(&p.globals)
		case p.keyword("local"):
			blocks = append(blocks, p.block())
		default:
			p.Variables = relation.NewVariables(p.globals.inOrder, blocks)
			return
		}
	}
}

// block reads what follows "local": a name perhaps, the symbols, and their variables.
func (p *parser) block() *relation.Block {
	procedure, block, locals := p.identifier(), &relation.Block{}, &scope{}
	p.expect('(', `"(" and the stack symbols that have these locals`)
	for more := true; more; more = p.accept(",") {
		symbol, at := p.needIdentifier("a stack symbol")
		if other := p.blockOf[symbol]; other != nil && other != block {
			p.fail(at, "the stack symbol %s has its locals already", format.Quote(symbol))
		}
		p.blockOf[symbol], block.Name = block, cmp.Or(block.Name, procedure, symbol)
		if procedure != "" {
			p.procedures[procedure] = append(p.procedures[procedure], symbol)
		}
	}
	p.expect(')', `"," or ")"`)
	p.variables(locals)
	block.Locals, p.locals[block] = locals.inOrder, locals
	return block
}

// variables reads one or more of `bool a, b[2];` and `int n(3), m[1,4](2);`.
func (p *parser) variables(into *scope) {
	for first := true; ; first = false {
		isInt := p.keyword("int")
		if !isInt && !p.keyword("bool") {
			if first {
				p.expected(`"bool" or "int"`)
			}
			return
		}
		for more := true; more; more = p.accept(",") {
			p.variable(into, isInt)
		}
		p.expect(';', `"," or ";"`)
	}
}

func (p *parser) variable(into *scope, isInt bool) {
	name, at := p.needIdentifier("the name of a variable")
	if _, isConstant := p.constants[name]; isConstant || into.byName[name] != nil {
		p.fail(at, "%s is declared already", format.Quote(name))
	}
	t, array := program.Boolean, p.dimension()
	if isInt {
		p.expect('(', fmt.Sprintf(`"(" and the number of bits, as in %s(3)`, name))
		p.skip()
		bitsAt := p.pos
		bits := p.constant()
		if bits < 1 || bits > relation.MaxBits {
			p.fail(bitsAt, "an integer has from 1 to %d bits, not %d", relation.MaxBits, bits)
		}
		p.expect(')', `")"`)
		t = program.Range(0, 1<<bits-1)
	}
	if array != nil {
		array.Elem, t = t, array
	}
	if into.cells += t.Cells(); into.cells > maxCells {
		p.fail(at, "these variables pass the limit of %d values together", maxCells)
	}
	p.guard.Reserve(64 * (4 + t.Cells()))
	if into.byName == nil {
		into.byName = map[string]*program.Var{}
	}
	into.byName[name] = &program.Var{Name: name, Type: t}
	into.inOrder = append(into.inOrder, into.byName[name])
}

// dimension reads [length] or [first, last], if one is here.
func (p *parser) dimension() *program.Type {
	if !p.accept("[") {
		return nil
	}
	at := p.pos
	first := p.constant()
	array := &program.Type{Kind: program.Array, High: first - 1}
	if p.accept(",") {
		array.Low, array.High = first, p.constant()
	}
	if length := array.High - array.Low + 1; length < 1 || length > program.MaxCells {
		p.fail(at, "an array has from 1 to %d elements, not %d", program.MaxCells, length)
	}
	p.expect(']', `"]"`)
	return array
}
