package pipeline

// IdentifyOptions steer the stage identifiability.
type IdentifyOptions struct{}

func (IdentifyOptions) validate() error { return nil }
