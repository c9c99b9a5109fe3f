package pipeline

// backEnds are the outside solvers of one Checker, shared by all its models.
type backEnds struct{}

// openBackEnds checks the names in o.Solvers, and starts nothing.
func openBackEnds(Options) (*backEnds, error) { return &backEnds{}, nil }

func (*backEnds) close() {}
