package draw

import (
	"math"
	"math/rand/v2"
	"slices"
)

type point struct{ x, y float64 }

func (p point) add(q point) point     { return point{p.x + q.x, p.y + q.y} }
func (p point) sub(q point) point     { return point{p.x - q.x, p.y - q.y} }
func (p point) scale(f float64) point { return point{p.x * f, p.y * f} }
func (p point) length() float64       { return math.Sqrt(p.x*p.x+p.y*p.y) + 1e-9 }
func (p point) unit() point           { return p.scale(1 / p.length()) }

// A box is a node's centre and half its size.
type box struct{ at, half point }

// border is where a line from outside to the centre meets the box.
func (b box) border(from point) point {
	d := from.sub(b.at)
	return b.at.add(d.scale(1 / max(1, math.Abs(d.x)/(b.half.x+1), math.Abs(d.y)/(b.half.y+1))))
}

const (
	edgeLength = 46
	widening   = 1.3 // boxes are wider than they are high
	gap        = 9   // kept between boxes, and around the picture
)

// layOut places the boxes so that none overlap and distances on the page follow
// distances in the graph. It returns the size of the picture.
func layOut(boxes []box, edges [][2]int) point {
	points := minimiseStress(len(boxes), distances(len(boxes), edges))
	turnUpright(points)
	for i, p := range points {
		boxes[i].at = point{p.x * widening, p.y}.scale(edgeLength)
	}
	for round := 1; separate(boxes); round++ {
		if round%8 == 0 { // a crowd needs more room than pushing makes
			for i := range boxes {
				boxes[i].at = boxes[i].at.scale(1.05)
			}
		}
	}
	low, size := point{math.Inf(1), math.Inf(1)}, point{}
	for _, b := range boxes {
		low = point{min(low.x, b.at.x-b.half.x-gap), min(low.y, b.at.y-b.half.y-gap)}
	}
	for i := range boxes {
		b := &boxes[i]
		b.at = b.at.sub(low)
		size = point{max(size.x, b.at.x+b.half.x+gap), max(size.y, b.at.y+b.half.y+gap)}
	}
	return size
}

// A pair of nodes, with the number of edges between them.
type pair struct {
	i, j     int32
	distance float64
}

// distances lists all pairs of nodes. Those in different components count as
// nearly as far apart as any others.
func distances(n int, edges [][2]int) []pair {
	neighbours := make([][]int, n)
	for _, e := range edges {
		neighbours[e[0]] = append(neighbours[e[0]], e[1])
		neighbours[e[1]] = append(neighbours[e[1]], e[0])
	}
	pairs := make([]pair, 0, n*(n-1)/2)
	depth, queue, farthest := make([]int, n), make([]int, 0, n), 0
	for i := range n {
		clear(depth)
		depth[i], queue = 1, append(queue[:0], i)
		for k := 0; k < len(queue); k++ {
			for _, next := range neighbours[queue[k]] {
				if depth[next] == 0 {
					depth[next] = depth[queue[k]] + 1
					queue = append(queue, next)
				}
			}
		}
		farthest = max(farthest, slices.Max(depth))
		for j := range i {
			pairs = append(pairs, pair{int32(i), int32(j), float64(depth[j] - 1)})
		}
	}
	for k := range pairs {
		if pairs[k].distance < 0 {
			pairs[k].distance = 1 + 0.6*float64(farthest)
		}
	}
	return pairs
}

// minimiseStress follows Zheng, Pawar and Goodman, "Graph Drawing by Stochastic
// Gradient Descent": it moves one pair at a time towards its distance, in steps
// that shrink from round to round.
func minimiseStress(n int, pairs []pair) []point {
	const rounds, lastStep = 20, 0.05
	random := rand.New(rand.NewPCG(1, 1))
	points := make([]point, n)
	for i := range points {
		points[i] = point{random.Float64(), random.Float64()}
	}
	random.Shuffle(len(pairs), func(a, b int) { pairs[a], pairs[b] = pairs[b], pairs[a] })
	step := 1.0
	for _, p := range pairs {
		step = max(step, p.distance*p.distance)
	}
	decay := math.Pow(lastStep/step, 1.0/(rounds-1))
	for range rounds {
		for _, p := range pairs {
			apart := points[p.i].sub(points[p.j])
			share := step / (p.distance * p.distance)
			if share > 1 {
				share = 1
			}
			move := apart.scale(share / 2 * (1 - p.distance/apart.length()))
			points[p.i], points[p.j] = points[p.i].sub(move), points[p.j].add(move)
		}
		step *= decay
	}
	return points
}

// turnUpright centres the points and turns their principal axis to the
// vertical, which suits a column beside the text.
func turnUpright(points []point) {
	var centre point
	for _, p := range points {
		centre = centre.add(p.scale(1 / float64(len(points))))
	}
	var xx, xy, yy float64
	for _, p := range points {
		p = p.sub(centre)
		xx, xy, yy = xx+p.x*p.x, xy+p.x*p.y, yy+p.y*p.y
	}
	sin, cos := math.Sincos(math.Pi/2 - math.Atan2(2*xy, xx-yy)/2)
	for i, p := range points {
		p = p.sub(centre)
		points[i] = point{p.x*cos - p.y*sin, p.x*sin + p.y*cos}
	}
}

// separate pushes overlapping boxes apart the shorter way, and reports whether
// there were any.
func separate(boxes []box) (moved bool) {
	for i := range boxes {
		for j := range i {
			a, b := &boxes[i], &boxes[j]
			d := a.at.sub(b.at)
			overlap := point{a.half.x + b.half.x + gap - math.Abs(d.x), a.half.y + b.half.y + gap - math.Abs(d.y)}
			if overlap.y <= 0 || overlap.x <= 0 {
				continue
			}
			push := point{y: math.Copysign(overlap.y/2+1, d.y)}
			if overlap.x < overlap.y {
				push = point{x: math.Copysign(overlap.x/2+1, d.x)}
			}
			a.at, b.at, moved = a.at.add(push), b.at.sub(push), true
		}
	}
	return moved
}
