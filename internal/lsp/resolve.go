package lsp

import (
	"slices"

	"hmlc/lang/ast"
	"hmlc/lang/parser"
)

// deepestUse ends the search through components that are handed to each other in a circle.
const deepestUse = 4

func holds(span ast.Span, offset int) bool { return int(span.From) <= offset && offset < int(span.To) }

// visible lists the symbols that have been declared by an offset, each before any that it hides.
func (f *outlinedFile) visible(offset int) []*symbol {
	in, count := f.top, 0
	for _, block := range f.blocks {
		if holds(block.Span, offset) {
			in = block
		}
	}
	for _, m := range f.marks {
		if m.offset <= offset {
			count = m.count
		}
	}
	var list []*symbol
	for ; in != nil; in = in.parent {
		for _, s := range slices.Backward(in.symbols) {
			if s.order < count {
				list = append(list, s)
			}
		}
	}
	return list
}

func named(list []*symbol, name string) *symbol {
	if i := slices.IndexFunc(list, func(s *symbol) bool { return s.Name.Text == name }); i >= 0 {
		return list[i]
	}
	return nil
}

// resolve finds what a token of a file stands for, or nil.
func (o *outline) resolve(f *outlinedFile, i int) *symbol {
	token := f.token(i)
	if token.Kind != parser.Name {
		return nil
	}
	for _, in := range append([]*scope{f.top}, f.blocks...) {
		for _, s := range in.symbols {
			if int(s.Name.From) == token.From && s.Name.File.Path == f.Path {
				return s
			}
		}
	}
	before, after := f.token(i-1).Text, f.token(i+1)
	opensStatement := startsStatement(before) && after.Kind == parser.Name
	switch {
	case opensStatement || after.Text != "(" && slices.ContainsFunc(f.labels, func(span ast.Span) bool { return holds(span, token.From) }):
		return nil
	case before == ".":
		return named(o.parts(o.resolve(f, i-2), 0), token.Text)
	case after.Text == "=":
		if component := o.componentCalled(f, i); component != nil {
			return named(component.formals(), token.Text)
		}
	}
	return named(f.visible(token.From), token.Text)
}

func startsStatement(before string) bool {
	return before == "" || before == ";" || before == "{" || before == "}"
}

// componentCalled is the component of which a token starts an argument, or nil.
func (o *outline) componentCalled(f *outlinedFile, i int) *symbol {
	if before := f.token(i - 1).Text; before != "(" && before != "," {
		return nil
	}
	open := f.enclosing(i)
	if called := named(f.visible(f.token(open-1).From), f.token(open-1).Text); called != nil && called.Kind == "component" && f.token(open-2).Text == "=" {
		return called
	}
	return nil
}

func (s *symbol) formals() []*symbol { return s.inside.symbols[:len(s.Formals)] }

// parts lists what can follow a symbol and a dot, apart from attributes.
func (o *outline) parts(of *symbol, depth int) []*symbol {
	if of != nil && of.Kind == "use" {
		of = o.componentOf(of, depth)
	}
	if of == nil || of.inside == nil {
		return nil
	}
	return of.inside.symbols
}

// componentOf follows a use to its component. An argument stands for what a caller gives it, or else for its namesake.
func (o *outline) componentOf(use *symbol, depth int) *symbol {
	if depth > deepestUse {
		return nil
	}
	if value := clause(use.Declaration, "=").Value; value != nil {
		return o.symbolOf(value, depth+1)
	}
	owner := use.in.owner
	for _, caller := range o.uses {
		call, ok := clause(caller.Declaration, "=").Value.(*ast.Call)
		if !ok || owner == nil || o.symbolOf(call, depth+1) != owner {
			continue
		}
		for i, argument := range call.Arguments {
			byName := argument.Name != nil && argument.Name.Text == use.Name.Text
			if byName || argument.Name == nil && i == slices.Index(owner.Formals, use.Declaration) {
				if given := o.symbolOf(argument.Value, depth+1); given != nil && given.Kind == "use" {
					return o.componentOf(given, depth+1)
				}
			}
		}
	}
	return named(slices.Concat(o.global.symbols, o.library.symbols), use.Name.Text)
}

func (o *outline) symbolOf(e ast.Expression, depth int) *symbol {
	switch e := e.(type) {
	case *ast.Name:
		return named(o.files[e.File.Path].visible(int(e.From)), e.Text)
	case *ast.Field:
		return named(o.parts(o.symbolOf(e.Of, depth), depth), e.Name.Text)
	case *ast.Call:
		return o.symbolOf(e.Of, depth)
	}
	return nil
}
