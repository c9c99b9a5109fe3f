package ode

type textEvent struct {
	name           string
	trigger, delay formula
	assignments    []formula
}

// event reads NAME [when TRIGGER] [after DELAY]: x = FORMULA, ...
func (p *textParser) event(c piece) error {
	head, body, found := c.cut(":")
	head, delay, delayed := head.cut(" after ")
	name, trigger, triggered := head.cut(" when ")
	if !found {
		return p.errorAt(c, "expected an event such as: event dose when gt(t, 5): x = x + 1")
	}
	event, err := textEvent{name: name.text}, p.checkName(name)
	if err == nil && triggered {
		event.trigger, err = p.formula("", trigger)
	}
	if err == nil && delayed {
		event.delay, err = p.formula("", delay)
	}
	if err != nil {
		return err
	}
	for _, part := range body.split(',') {
		if body.text == "" {
			break
		}
		target, right, _ := part.cut("=")
		if err := p.checkName(target); err != nil {
			return err
		}
		f, err := p.formula(target.text, right)
		if err != nil {
			return err
		}
		event.assignments = append(event.assignments, f)
	}
	p.events = append(p.events, event)
	return nil
}
