package logic

// A Relation compares a number with zero. It is the set of signs that it allows.
type Relation uint8

// The relations.
const (
	Lt Relation = 1 << iota
	Eq
	Gt
	Le = Lt | Eq
	Ge = Gt | Eq
	Ne = Lt | Gt

	anySign = Lt | Eq | Gt
)

func (r Relation) holds(sign int) bool { return r&(1<<(sign+1)) != 0 }

// mirror returns the relation that -x has to zero where x has r.
func (r Relation) mirror() Relation { return r&Eq | r&Lt<<2 | r&Gt>>2 }

// String returns one of < = > <= >= !=.
func (r Relation) String() string {
	return [anySign + 1]string{Lt: "<", Eq: "=", Gt: ">", Le: "<=", Ge: ">=", Ne: "!="}[r&anySign]
}
