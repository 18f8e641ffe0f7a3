package benders

import "math"

// recentRounds is how lately a cut must have bound to count as near the centre.
const recentRounds = 2

// balance moves the scenarios' prices until they add up to the first stage's cost, as far as it can do so cheaply.
//
// A price within the range of the slopes that a scenario has shown near the centre leaves its choice of that column
// near the centre too. A price beyond them sends it to its next kink, however far that is, and weakens the bound.
// So each scenario takes a part of what is unpaid in proportion to its room within that range.
func (m *master) balance(planes []plane, centre *point) []plane {
	rest := m.rest(planes)
	room, total := m.flat(), make([]float64, len(rest))
	for _, c := range m.cuts {
		if m.round-c.bound > recentRounds {
			continue
		}
		from, _ := m.members(c.group)
		for n, p := range c.planes {
			for k, j := range m.scenarios[from+n].links {
				towards := (planes[from+n].slopes[k] - p.slopes[k]) * math.Copysign(1, rest[j])
				room[from+n].slopes[k] = max(room[from+n].slopes[k], towards)
			}
		}
	}
	for n, w := range m.scenarios {
		for k, j := range w.links {
			total[j] += room[n].slopes[k]
		}
	}
	for n, w := range m.scenarios {
		for k, j := range w.links {
			held := rest[j] > 0 && centre.x[j] <= m.first.Lower[j] || rest[j] < 0 && centre.x[j] >= m.first.Upper[j]
			if total[j] > 0 && !held {
				planes[n].slopes[k] -= rest[j] * room[n].slopes[k] / max(total[j], math.Abs(rest[j]))
			}
		}
	}
	return planes
}
