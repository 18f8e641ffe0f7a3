package compile

import (
	"slices"
	"strings"

	"hmlc/internal/diag"
	"hmlc/internal/results"
	"hmlc/lang/ast"
)

// gathering runs check, and returns the indices that it used without their being under control, with a condition on them.
func (c *checker) gathering(where ast.Expression, check func()) *domain {
	d := new(domain)
	c.gathered = d
	check()
	c.addConjuncts(d, where)
	c.gathered = nil
	d.plan = makePlan(d, nil, true)
	return d
}

func (c *checker) gather(name *indexName) *binding {
	d := c.gathered
	i := slices.IndexFunc(d.binders, func(b binder) bool { return b.index == name })
	if i < 0 {
		if i = len(d.binders); i+len(c.outer.binders) >= mostIndices {
			panic(name.errorf("more than %d indices", mostIndices).Fix("join some of the sets into one"))
		}
		d.binders = append(d.binders, binder{name, name.set, c.newSlot()})
	}
	return &binding{index: name, slot: d.binders[i].slot}
}

// series is something to show: a whole symbol, or an expression over the indices that it leaves free.
type series struct {
	usage   usage
	decides bool
	table   func(*frame) *results.Table
}

func (c *checker) series(e, where ast.Expression) (s series) {
	s.usage = c.measure(func() {
		if whole := c.wholeSymbol(e); whole != nil && where == nil {
			of := whole.shape()
			c.refer(of, c.at(e))
			c.usage.needs = append(c.usage.needs, of.domainNeeds()...)
			s.decides, s.table = of.decides, func(f *frame) *results.Table {
				if p, ok := whole.(*param); ok && p.solved && len(p.values.sparse) == 0 && !slices.ContainsFunc(p.values.dense, finite) && p.domain.span() > 0 && p.fallback == nil {
					message, remedy := p.whyEmpty()
					panic(diag.At(e, "%s has no value%s", p.name, message).Fix("%s", remedy))
				}
				return f.table(whole, results.Expression)
			}
			return
		}
		shown := &indexed{named: named{name: nameOfPart(e.Extent())}}
		var t term
		var members *set
		shown.domain = c.gathering(where, func() { t, members = c.shownTerm(e) })
		shown.domain.site, shown.unit, s.decides = c.at(e), t.unit, t.decides()
		s.table = func(f *frame) *results.Table {
			d := shown.domain
			d.checkKeys()
			table := tabulate(shown, results.Expression, func(visit func(int64, float64)) {
				d.eachNamed(f, "", func() { visit(d.key(f), t.comparable(f)) })
			})
			if members != nil {
				table.Members = members.root.allLabels()
			}
			return table
		}
	})
	return s
}

func (c *checker) shownTerm(e ast.Expression) (term, *set) {
	if _, arithmetic := e.(*ast.Binary); !arithmetic && c.setOf(e) != nil {
		if x := c.memberIndex(e); x.pick == nil {
			return term{node: computed(func(f *frame) float64 { return float64(x.inside(f)) })}, x.set
		}
	}
	if c.isCondition(e) {
		test := c.condition(e)
		return term{node: computed(func(f *frame) float64 { return oneIf(test.holds(f)) })}, nil
	}
	t := c.number(e)
	return c.convert(t, t.unit.Tidy()), nil
}

// wholeSymbol is the symbol that e names without indices, or nil.
func (c *checker) wholeSymbol(e ast.Expression) shaped {
	of, arguments := splitCall(e)
	field, isField := of.(*ast.Field)
	if arguments != nil || c.peek(of) == nil && (!isField || c.peek(field.Of) == nil) {
		return nil
	}
	if _, isMember := c.peek(of).(*indexName); isMember || isField && (field.Name.Text == "first" || field.Name.Text == "last") {
		return nil
	}
	switch found := c.symbolOrAttribute(of).(type) {
	case *param, *variable, *expression, *total, *selection:
		return found.(shaped)
	}
	return nil
}

func (c *checker) display(s *ast.Command) {
	c.requireScript(s, "a display")
	given := c.attributes(s.Word, s.Attributes, "where")
	if text := given.value("description"); text != nil {
		c.addStep(nil, func(f *frame) { f.model.host.Say(text.(*ast.Text).Text) })
	}
	for _, e := range s.Values {
		if text, ok := e.(*ast.Text); ok {
			c.addStep(nil, func(f *frame) { f.model.host.Say(text.Text) })
			continue
		}
		switch found := c.peek(e).(type) {
		case *indexName:
			if c.bindingOf(found) == nil {
				c.resolve(e)
				c.addStep([]*datum{found.set.datum}, func(f *frame) {
					f.model.host.Say(found.name + " = {" + strings.Join(found.set.allLabels(), ", ") + "}")
				})
				continue
			}
		case *relation:
			c.displayRelation(e, found)
			continue
		case *objective, *stageBlock, *variable, *total, *selection, *expression:
			if value, ok := found.(*expression); !ok || value.decides {
				e = &ast.Field{Span: e.Extent(), Of: e, Name: &ast.Name{Span: e.Extent(), Text: "l"}}
			}
		}
		shown := c.series(e, given.value("where"))
		if shown.decides {
			panic(c.at(e).errorf("this depends on a decision").Fix("read each variable's value with .l, as in x.l(t)"))
		}
		c.addStep(shown.usage.needs, func(f *frame) { f.model.host.Display(shown.table(f)) })
	}
}

func (c *checker) displayRelation(e ast.Expression, r *relation) {
	c.resolve(e)
	c.addStep([]*datum{r.datum}, func(f *frame) {
		tuples := make([]string, r.size())
		for i := range tuples {
			labels := make([]string, len(r.over))
			for k, index := range r.over {
				labels[k] = index.set.label(r.columns[k][i])
			}
			tuples[i] = "(" + strings.Join(labels, ", ") + ")"
		}
		f.model.host.Say(r.name + " = {" + strings.Join(tuples, ", ") + "}")
	})
}
