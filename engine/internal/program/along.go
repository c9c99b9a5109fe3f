package program

// Along adds steps for the rates at which outputs change while each of the first
// inputs changes at the rate that direction gives it.
func (p *Program) Along(outputs, direction []Ref) []Ref {
	gradients := make([]Gradient, len(p.steps))
	for input, rate := range direction {
		gradients[input] = Gradient{{Ref: rate}}
	}
	_, varying := p.Needed(outputs)
	for _, ref := range varying {
		gradients[ref] = p.gradient(ref, gradients)
	}
	rates := make([]Ref, len(outputs))
	for i, ref := range outputs {
		if rates[i] = p.zero; len(gradients[ref]) > 0 {
			rates[i] = gradients[ref][0].Ref
		}
	}
	return rates
}

// AddProduct adds a step for a + b·c.
func (p *Program) AddProduct(a, b, c Ref) Ref { return p.add(a, p.mul(b, c)) }
