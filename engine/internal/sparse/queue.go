package sparse

// A rowQueue finds a shortest row. It keeps a doubly linked list for each
// length; a link is a row's number plus one, so that 0 ends a list.
type rowQueue struct {
	first      []int32 // by length
	next, prev []int32 // by link
	least      int     // no row is shorter
}

func newRowQueue(rows int) rowQueue {
	return rowQueue{next: make([]int32, rows+1), prev: make([]int32, rows+1)}
}

func (q *rowQueue) push(row, length int) {
	if length >= len(q.first) {
		q.first = append(q.first, make([]int32, length+1-len(q.first))...)
	}
	link, head := int32(row+1), q.first[length]
	q.next[link], q.prev[link], q.prev[head] = head, 0, link
	q.first[length] = link
	q.least = min(q.least, length)
}

func (q *rowQueue) remove(row, length int) {
	before, after := q.prev[row+1], q.next[row+1]
	q.prev[after] = before
	if before == 0 {
		q.first[length] = after
	} else {
		q.next[before] = after
	}
}

func (q *rowQueue) shortest() (row int, ok bool) {
	for ; q.least < len(q.first); q.least++ {
		if link := q.first[q.least]; link != 0 {
			return int(link - 1), true
		}
	}
	return 0, false
}
