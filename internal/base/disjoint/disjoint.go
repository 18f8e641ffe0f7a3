// Package disjoint sorts the numbers from zero into groups that grow by joining.
package disjoint

// Groups holds, for each number, an earlier member of its group or the number itself.
type Groups []int32

// New puts each number below count in a group of its own.
func New(count int) Groups {
	groups := make(Groups, count)
	for i := range groups {
		groups[i] = int32(i)
	}
	return groups
}

// First is the least number in the group of i.
func (g Groups) First(i int32) int32 {
	for g[i] != i {
		g[i] = g[g[i]]
		i = g[i]
	}
	return i
}

// Join makes one group of the groups of i and j.
func (g Groups) Join(i, j int32) {
	a, b := g.First(i), g.First(j)
	g[max(a, b)] = min(a, b)
}
