package expr

// Walking an expression of up to cheapSize nodes again costs less than remembering it.
const cheapSize = 12

// Memo returns a function that applies visit to an expression and remembers the
// results for large ones, so that any number of calls take time linear in the
// size of the graph. Visit reaches operands through recur, and may be called
// again for a small expression. The function is not safe for concurrent use.
func Memo[T any](visit func(e *Expr, recur func(*Expr) T) T) func(*Expr) T {
	known := map[*Expr]T{}
	var recur func(*Expr) T
	recur = func(e *Expr) T {
		if e.size <= cheapSize {
			return visit(e, recur)
		}
		result, ok := known[e]
		if !ok {
			result = visit(e, recur)
			known[e] = result
		}
		return result
	}
	return recur
}

// Rewriter returns a function that rebuilds expressions from the leaves up,
// passing each node through rewrite. What is shared stays shared across calls.
func Rewriter(rewrite func(*Expr) *Expr) func(*Expr) *Expr {
	return Memo(func(e *Expr, recur func(*Expr) *Expr) *Expr {
		return rewrite(rebuilt(e, recur))
	})
}

// rebuilt returns e with each operand passed through change.
func rebuilt(e *Expr, change func(*Expr) *Expr) *Expr {
	var args []*Expr
	for i, arg := range e.args {
		changed := change(arg)
		if args == nil && changed != arg {
			args = append(args, e.args...)
		}
		if args != nil {
			args[i] = changed
		}
	}
	if args == nil {
		return e
	}
	return e.WithArgs(args)
}

// Substituter returns a function that replaces symbols by their values, all at
// once. Use one for all expressions of a model, to keep what they share.
func Substituter(values map[string]*Expr) func(*Expr) *Expr {
	// Not a Rewriter: where a node collapses to a symbol, that must not be replaced again.
	return Memo(func(e *Expr, recur func(*Expr) *Expr) *Expr {
		if e.kind == KindSymbol && values[e.name] != nil {
			return values[e.name]
		}
		return rebuilt(e, recur)
	})
}

// Substitute returns e with symbols replaced by their values, all at once.
func Substitute(e *Expr, values map[string]*Expr) *Expr { return Substituter(values)(e) }

// Symbols returns the names of the symbols in roots, in the order of their first
// mention. It passes over a root that is nil.
func Symbols(roots ...*Expr) []string {
	var names []string
	seen := map[string]bool{}
	walk := Memo(func(e *Expr, recur func(*Expr) struct{}) struct{} {
		if e.kind == KindSymbol && !seen[e.name] {
			seen[e.name] = true
			names = append(names, e.name)
		}
		for _, arg := range e.args {
			recur(arg)
		}
		return struct{}{}
	})
	for _, root := range roots {
		if root != nil {
			walk(root)
		}
	}
	return names
}

// Mentions returns a function that reports whether an expression has a symbol
// whose name matches.
func Mentions(matches func(name string) bool) func(*Expr) bool {
	return Memo(func(e *Expr, recur func(*Expr) bool) bool {
		for _, arg := range e.args {
			if recur(arg) {
				return true
			}
		}
		return e.kind == KindSymbol && matches(e.name)
	})
}

// Divisors returns, each once, what formulas divide by outside of calls.
func Divisors(formulas ...*Expr) (divisors []*Expr) {
	seen := map[uint64]*Expr{}
	walk := Memo(func(e *Expr, recur func(*Expr) bool) bool {
		base, n, whole := e.WholePower()
		if whole && n < 0 && (seen[base.Hash()] == nil || !Equal(seen[base.Hash()], base)) {
			seen[base.Hash()], divisors = base, append(divisors, base)
		}
		if whole || e.kind == KindSum || e.kind == KindProduct {
			for _, arg := range e.args {
				recur(arg)
			}
		}
		return true
	})
	for _, e := range formulas {
		walk(e)
	}
	return divisors
}
