package sbml

import (
	"fmt"
	"io/fs"
)

// An origin is all the text that a system was read from, so that Write can read it again, whole.
type origin struct {
	source
	parts map[string][]byte                 // the files of submodels
	read  func(path string) ([]byte, error) // nil once the model is read
	size  int                               // of the parts
}

// Format implements ode.Origin.
func (*origin) Format() string { return "SBML" }

func (o *origin) part(path string) ([]byte, error) {
	if data, known := o.parts[path]; known {
		return data, nil
	}
	if o.read == nil {
		return nil, fs.ErrNotExist
	}
	if o.size > MaxFileSize || len(o.parts) >= maxParts {
		return nil, fmt.Errorf("the submodels pass the limit of %d files or %d MB", maxParts, MaxFileSize>>20)
	}
	data, err := o.read(path)
	if err == nil {
		o.parts[path], o.size = data, o.size+len(data)
	}
	return data, err
}
