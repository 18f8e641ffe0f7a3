package compile

import (
	"hash/fnv"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"hmlc/lang/ast"
)

// stream gives a param its random numbers. Each entry has its own sequence, which depends on the seed, the param's
// name and the entry's positions alone: a longer horizon or more scenarios leave the earlier draws as they were.
type stream struct {
	seed term
	name uint64
}

func newStream(name string, seed term) *stream {
	hash := fnv.New64a()
	_, _ = hash.Write([]byte(name))
	return &stream{seed, hash.Sum64()}
}

// mix is the finaliser of SplitMix64.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

func (s *stream) start(f *frame, d *domain) {
	entry := s.name
	for _, b := range d.binders {
		entry = mix(entry + 0x9e3779b97f4a7c15*uint64(f.at[b.slot]+1))
	}
	f.random.Seed(mix(entry^math.Float64bits(s.seed.node.value(f))), entry)
}

// uniform lies strictly between 0 and 1, so that every quantile of it is finite.
func uniform(source *rand.PCG) float64 { return (float64(source.Uint64()>>12) + 0.5) / (1 << 52) }

func (c *checker) needSeed(call *ast.Call) {
	if c.draws == nil {
		panic(c.at(call).errorf("a random draw belongs in a param with a seed, outside any chain of comparisons").Fix("write it as: param x(w) = %s, seed 1;", call.Source()))
	}
}

func (c *checker) draw(name string, call *ast.Call) (result term) {
	c.needSeed(call)
	c.countArguments(call, 2, map[string]string{"normal": "normal(mean, deviation)", "uniform": "uniform(low, high)", "weibull": "weibull(shape, scale)"}[name])
	at, terms := c.at(call), c.numbers(call)
	if name == "weibull" {
		terms[0], result = c.dimensionless(terms[0]), term{unit: terms[1].unit, plain: terms[1].plain}
	} else {
		result = c.unify(terms, "compare")
	}
	first, second := c.data(terms[0], "a distribution"), c.data(terms[1], "a distribution")
	result.node = computed(func(f *frame) float64 {
		a, b, chance := first.node.value(f), second.node.value(f), uniform(&f.random)
		switch {
		case name == "normal" && b >= 0:
			return a + b*distuv.UnitNormal.Quantile(chance)
		case name == "uniform" && a <= b:
			return a + (b-a)*chance
		case name == "weibull" && a > 0 && b > 0:
			return distuv.Weibull{K: a, Lambda: b}.Quantile(chance)
		}
		panic(at.errorf("there is no distribution %s(%g, %g)", name, a, b).Fix("a deviation, shape or scale is above zero, and low comes before high"))
	})
	return result
}

// drawn is a member of a set, each as likely as the others.
type drawn struct {
	site
	set *set
}

func (d *drawn) member(f *frame) int32 {
	if d.set.size == 0 {
		panic(d.errorf("%s is empty", d.set.name).Fix("give it a member"))
	}
	return d.set.member(int(uniform(&f.random) * float64(d.set.size)))
}

func (c *checker) drawMember(call *ast.Call) index {
	c.needSeed(call)
	c.countArguments(call, 1, "draw(year)")
	s := c.setNamed(c.positional(call.Arguments[0])).set
	return index{site: c.at(call), set: s, node: &drawn{c.at(call), s}}
}
