package ode

import (
	"strings"
	"testing"
)

func TestLabelsWorkAsIDsDo(t *testing.T) {
	s, err := Parse("m.ode", "s1' = -p1*s1\ns2' = p1*s1\ns3' = 0\ns4' = 0\ns1(0) = 1")
	if err != nil {
		t.Fatal(err)
	}
	for i, label := range []string{"ERK", "ERK-PP (nucleus)", "twin", "twin"} {
		s.Variables[i].Label = label
	}
	s.Parameters[0].Label = "rate of transfer"
	for text, want := range map[string]string{
		"s1": "s1", "ERK": "s1", "2*ERK + ERK-PP (nucleus)": "2*s1 + s2", "ERK-PP…": "s2", "twin (s4)": "s4", "twin (s3)/ERK": "s3/s1",
		"twin": "one of their ids: s3, s4", "ERKK": "did you mean ERK?", "f(s1)": "no known function",
	} {
		e, err := s.ParseFormula(text)
		if err != nil && !strings.Contains(err.Error(), want) || err == nil && e.String() != want {
			t.Errorf("%s: %v, %v; want %s", text, e, err, want)
		}
	}
	set, err := s.Set([]string{"rate of transfer=2", "ERK(0)=3"})
	if err != nil || set.Variables[1].RHS.String() != "2*s1" || set.Variables[0].Initial.String() != "3" {
		t.Errorf("%+v, %v", set, err)
	}
}
