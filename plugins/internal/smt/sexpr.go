package smt

import (
	"errors"
	"regexp"
	"strings"
)

// An sexpr is an atom, or where atom is empty a list.
type sexpr struct {
	atom string
	list []sexpr
}

const maxDepth = 1000

var (
	token       = regexp.MustCompile(`[()]|"(?:[^"]|"")*"|[^\s()]+`)
	errBrackets = errors.New("unbalanced brackets")
)

// parseAll reads a sequence of s-expressions.
func parseAll(text string) ([]sexpr, error) {
	stack := []sexpr{{}}
	for _, t := range token.FindAllString(text, -1) {
		item := sexpr{atom: t}
		switch {
		case t == "(" && len(stack) > maxDepth:
			return nil, errors.New("brackets nested too deeply")
		case t == "(":
			stack = append(stack, sexpr{})
			continue
		case t == ")" && len(stack) == 1:
			return nil, errBrackets
		case t == ")":
			item, stack = stack[len(stack)-1], stack[:len(stack)-1]
		}
		top := &stack[len(stack)-1]
		top.list = append(top.list, item)
	}
	if len(stack) > 1 {
		return nil, errBrackets
	}
	return stack[0].list, nil
}

// head returns the operator of a list.
func (s sexpr) head() string {
	if len(s.list) == 0 {
		return ""
	}
	return s.list[0].atom
}

func (s sexpr) String() string {
	if s.atom != "" {
		return s.atom
	}
	items := make([]string, len(s.list))
	for i, item := range s.list {
		items[i] = item.String()
	}
	return "(" + strings.Join(items, " ") + ")"
}
