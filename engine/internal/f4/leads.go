package f4

// leadSet holds the leading monomials of the elements in use, oldest first.
// Old elements make the best reducers: their multiples bring in few monomials.
type leadSet struct {
	table    *table
	masks    []uint64
	leads    []uint32
	elements []int32 // positions in the basis
}

func (s *leadSet) add(element int32, lead uint32, mask uint64) {
	s.masks, s.leads, s.elements = append(s.masks, mask), append(s.leads, lead), append(s.elements, element)
}

func (s *leadSet) truncate(n int) {
	s.masks, s.leads, s.elements = s.masks[:n], s.leads[:n], s.elements[:n]
}

// removeIf removes the monomials whose mask includes the given one and that
// pass a test.
func (s *leadSet) removeIf(mask uint64, test func(Monomial) bool) {
	kept := firstMatch(s.masks, mask, mask)
	for i := kept; i < len(s.masks); i++ {
		if mask&^s.masks[i] != 0 || !test(s.table.at(s.leads[i])) {
			s.masks[kept], s.leads[kept], s.elements[kept] = s.masks[i], s.leads[i], s.elements[i]
			kept++
		}
	}
	s.truncate(kept)
}

// markMultiples sets marks[i] to at, unless it is set, for each earlier monomial
// that number at divides.
func (s *leadSet) markMultiples(at int, marks []int32) {
	m, mask := s.table.at(s.leads[at]), s.masks[at]
	for i := 0; ; i++ {
		if i += firstMatch(s.masks[i:at], mask, mask); i == at {
			return
		}
		if marks[i] == 0 && divides(m, s.table.at(s.leads[i])) {
			marks[i] = int32(at)
		}
	}
}

func (s *leadSet) removeMarked(marks []int32) {
	kept := 0
	for i, mark := range marks {
		if mark == 0 {
			s.masks[kept], s.leads[kept], s.elements[kept] = s.masks[i], s.leads[i], s.elements[i]
			kept++
		}
	}
	s.truncate(kept)
}

// dividesLCM reports whether one of the monomials divides lcm(a, b), which
// has the given mask.
func (s *leadSet) dividesLCM(a, b Monomial, mask uint64) bool {
	for i := 0; ; i++ {
		if i += firstMatch(s.masks[i:], ^mask, 0); i == len(s.masks) {
			return false
		}
		if dividesLCM(s.table.at(s.leads[i]), a, b) {
			return true
		}
	}
}

// divisor returns the oldest element whose leading monomial divides m, or -1.
func (s *leadSet) divisor(m Monomial) int32 {
	absent := ^s.table.masker.of(m)
	for i := 0; ; i++ {
		if i += firstMatch(s.masks[i:], absent, 0); i == len(s.masks) {
			return -1
		}
		if divides(s.table.at(s.leads[i]), m) {
			return s.elements[i]
		}
	}
}
