package multistationarity

import "context"

func (m *model) searchOwn(ctx context.Context) (*Witness, error) { return nil, nil }
