package wire

import (
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/moiety-crn/moiety/engine/logic"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/engine/rat"
)

// FuzzDecode reads any bytes as each kind of answer. What can be read must
// survive another journey.
func FuzzDecode(f *testing.F) {
	less := logic.Compare(poly.Var(0).Pow(2).Sub(poly.Var(1).Scale(rat.New(1, 3))), logic.Lt)
	for _, m := range []proto.Message{
		EncodeFormula(logic.ForAll([]int{1}, logic.Or(less, logic.Exists([]int{0}, logic.Not(less))))),
		EncodeDecision(logic.Decision{Verdict: logic.Sat, Model: []rat.Rat{rat.Int(-2), {}}}),
	} {
		data, _ := proto.Marshal(m)
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if m := new(Formula); proto.Unmarshal(data, m) == nil {
			if first, err := m.Decode(); err == nil {
				if second, err := EncodeFormula(first).Decode(); err != nil || !proto.Equal(EncodeFormula(first), EncodeFormula(second)) {
					t.Errorf("%v became %v, %v", first, second, err)
				}
			}
		}
		if m := new(Decision); proto.Unmarshal(data, m) == nil {
			if d, err := m.Decode(2); err == nil && d.Model != nil && (len(d.Model) != 2 || d.Verdict != logic.Sat) {
				t.Errorf("%v became %+v", m, d)
			}
		}
	})
}
