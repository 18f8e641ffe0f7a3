package compile

import (
	"hmlc/lang/ast"
)

// pick is a mention of a selection that is a decision. What it indexes is worked out for each option in turn, with the
// option in the pick's slot, and multiplied by that option's binary.
type pick struct {
	selection *selection
	address   *address
	slot      int32
}

// selectedMember is a selection whose argument is known.
type selectedMember struct {
	address *address
	body    term
}

func (s *selectedMember) member(f *frame) int32 {
	s.address.existing(f)
	return int32(s.address.evaluate(f, &s.body))
}

func (c *checker) selected(s *selection, arguments []ast.Argument, at ast.Expression) index {
	a := c.knownAddress(s, arguments, at)
	if !s.decides {
		return index{site: a.site, set: s.options.set, node: &selectedMember{a, s.member()}}
	}
	p := &pick{s, a, c.newSlot()}
	return index{site: a.site, set: s.options.set, slot: p.slot, pick: p}
}

func onlyPick(picks []*pick, at site) *pick {
	if len(picks) > 1 {
		panic(at.errorf("only one selection can stand here").Fix("join the two choices into one selection over the product of their sets"))
	}
	if len(picks) == 0 {
		return nil
	}
	return picks[0]
}

// each visits the options with their binaries.
func (p *pick) each(f *frame, visit func(binary int32)) {
	key, options := p.address.existing(f), p.selection.options.set
	for i := range options.size {
		f.at[p.slot] = options.member(i)
		visit(p.selection.column(f, key, i, p.address))
	}
}

// take puts the option that the solution takes in the pick's slot.
func (p *pick) take(f *frame) {
	taken := f.at[p.slot]
	p.each(f, func(binary int32) {
		if f.x[binary] > 0.5 {
			taken = f.at[p.slot]
		}
	})
	f.at[p.slot] = taken
}

func (c *checker) underPicks(t term, picks []*pick) term {
	for _, p := range picks {
		t = t.with(&picked{p, t}, true)
		t.anyUnit = false
	}
	return t
}

// picked is a term that a selection indexes.
type picked struct {
	pick *pick
	body term
}

func (p *picked) value(f *frame) float64 {
	p.pick.take(f)
	return p.body.node.value(f)
}

func (p *picked) emit(f *frame, scale float64) {
	p.pick.each(f, func(binary int32) {
		if !p.body.decides() {
			f.add(binary, scale*p.body.node.value(f))
			return
		}
		f.guarded(f.single(binary, -1, 1), func() { f.addSwitched(binary, f.linear(&p.body, 1), scale, p.body.site) })
	})
}

// failing is the sum of the binaries of the options at which a known body is not accepted.
func (p *picked) failing(f *frame, accepts func(float64) bool) linear {
	return f.capture(func() {
		p.pick.each(f, func(binary int32) {
			if !accepts(p.body.node.value(f)) {
				f.add(binary, 1)
			}
		})
	})
}
