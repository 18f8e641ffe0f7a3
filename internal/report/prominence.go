package report

import (
	"math"
	"slices"
	"strings"

	"hmlc/internal/results"
)

// nameParts splits lake.content into the use that owns it and its own name.
func nameParts(t *results.Table) (owner, own string) {
	name := strings.TrimSuffix(t.Name, ".m")
	at := strings.LastIndex(name, ".")
	return name[:max(at, 0)], name[at+1:]
}

// isInner holds for a component's sums and marginals, which a model has by the dozen and seldom asked for.
func isInner(t *results.Table) bool {
	owner, _ := nameParts(t)
	return owner != "" && (t.Kind == results.Expression || t.Kind == results.Marginal)
}

// isEcho holds for a simulation's means, which its other tables say already.
func isEcho(r *results.Result, t *results.Table) bool {
	return r.Simulation != nil && t.Kind == results.Expression && strings.HasPrefix(t.Description, "Mean of ")
}

// isPriceLike holds for a marginal that reads as a price: the water's, or that of one of the model's own equations.
func isPriceLike(t *results.Table) bool {
	_, per, _ := strings.Cut(t.Unit, "/")
	return t.Kind == results.Marginal && (volumeUnit.MatchString(per) || !isInner(t) && !moneyUnit.MatchString(t.Unit))
}

// oneForEachStore passes the first volume of each use, since the others are its means and ends.
func oneForEachStore() func(*results.Table) bool {
	seen := map[string]bool{}
	return func(t *results.Table) bool {
		owner, _ := nameParts(t)
		if !isStorage(t) || t.Kind != results.Variable && (seen[owner] || isInner(t)) {
			return false
		}
		seen[owner] = owner != ""
		return true
	}
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-7*max(1, math.Abs(a)) }

func varies(t *results.Table) bool {
	return slices.ContainsFunc(t.Values, func(value float64) bool { return !near(value, t.Values[0]) })
}

// repeats reports whether the same numbers are drawn already under another name.
func (ch chooser) repeats(t *results.Table) bool {
	for other, drawn := range ch.used {
		if drawn && other.Unit == t.Unit && slices.EqualFunc(other.Values, t.Values, near) {
			return true
		}
	}
	return false
}
