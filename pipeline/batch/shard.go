package batch

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A Shard is part Index, from 1, of a batch split into Count. The zero value is
// the whole batch.
type Shard struct{ Index, Count int }

const maxShards = 100_000

// ParseShard reads "I/N".
func ParseShard(text string) (Shard, error) {
	index, count, _ := strings.Cut(text, "/")
	var s Shard
	s.Index, _ = strconv.Atoi(index)
	s.Count, _ = strconv.Atoi(count)
	if s.Index < 1 || s.Index > s.Count || s.Count > maxShards {
		return Shard{}, fmt.Errorf("%q is no shard: write I/N with I from 1 to N, such as 2/8", text)
	}
	return s, nil
}

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

// split deals the inputs, the largest first, each to the part that has the
// least so far. It depends on their names and sizes alone.
func split(inputs []input, count int) [][]input {
	inputs = slices.Clone(inputs)
	slices.SortFunc(inputs, func(a, b input) int { return cmp.Or(cmp.Compare(b.size, a.size), cmp.Compare(a.Name, b.Name)) })
	parts, loads := make([][]input, count), make([]int64, count)
	for _, in := range inputs {
		lightest := slices.Index(loads, slices.Min(loads))
		parts[lightest], loads[lightest] = append(parts[lightest], in), loads[lightest]+in.size+1
	}
	return parts
}

// of returns the shard's inputs, the largest first, so that no worker is left with a late large one.
func (s Shard) of(inputs []input) []input { return split(inputs, max(s.Count, 1))[max(s.Index-1, 0)] }
