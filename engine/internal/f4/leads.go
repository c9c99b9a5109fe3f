package f4

// leadSet holds the leading monomials of the elements in use, oldest first.
type leadSet struct {
	table    *table
	masks    []uint64
	leads    []uint32
	elements []int32 // positions in the basis
}

func (s *leadSet) add(element int, lead uint32) {
	s.masks = append(s.masks, s.table.entries[lead].mask)
	s.leads = append(s.leads, lead)
	s.elements = append(s.elements, int32(element))
}

// retireMultiples removes the elements whose leading monomial lead divides.
func (s *leadSet) retireMultiples(lead uint32) {
	m, mask, kept := s.table.at(lead), s.table.entries[lead].mask, 0
	for i, other := range s.masks {
		if mask&^other == 0 && divides(m, s.table.at(s.leads[i])) {
			continue
		}
		if kept != i {
			s.masks[kept], s.leads[kept], s.elements[kept] = other, s.leads[i], s.elements[i]
		}
		kept++
	}
	s.masks, s.leads, s.elements = s.masks[:kept], s.leads[:kept], s.elements[:kept]
}

// divisor returns an element whose leading monomial divides m, or -1.
func (s *leadSet) divisor(m Monomial, mask uint64) int32 {
	for i, other := range s.masks {
		if other&^mask == 0 && divides(s.table.at(s.leads[i]), m) {
			return s.elements[i]
		}
	}
	return -1
}
