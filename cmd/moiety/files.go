package main

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/sbml/biomodels"
)

// readInput reads a file, or standard input for "-". The name is for messages.
func readInput(path string) (name string, data []byte, err error) {
	if path == "-" {
		data, err = pipeline.ReadAll("standard input", os.Stdin)
		return "standard input", data, err
	}
	data, err = pipeline.ReadFile(path)
	return path, data, err
}

// readText is readInput for text in any encoding.
func readText(path string) (name, text string, err error) {
	name, data, err := readInput(path)
	if err == nil {
		text, err = pipeline.DecodeText(name, data)
	}
	return name, text, err
}

// readModel is readInput for the argument MODEL, which may also be an id of BioModels.
func readModel(ctx context.Context, model string) (name string, data []byte, err error) {
	switch info, err := os.Stat(model); {
	case err == nil && info.IsDir():
		return model, nil, fmt.Errorf("%s is a folder; try moiety batch %s -o out", model, model)
	case err != nil && biomodels.IsID(model):
		path, err := cachedModel(ctx, model)
		if err == nil {
			data, err = pipeline.ReadFile(path)
		}
		return model, data, err
	}
	return readInput(model)
}

// folderOf returns where the files lie that the argument MODEL names, or nil if it is no file.
func folderOf(model string) fs.FS {
	if info, err := os.Stat(model); err != nil || !info.Mode().IsRegular() || model == "-" {
		return nil
	}
	return os.DirFS(filepath.Dir(model))
}

// loadModel returns the system of the argument MODEL, as the model flags make it.
func loadModel(ctx context.Context, model string, options pipeline.Options) (*ode.System, error) {
	name, data, err := readModel(ctx, model)
	if err != nil {
		return nil, err
	}
	system, err := pipeline.LoadIn(folderOf(model), name, data)
	if err != nil {
		return nil, err
	}
	if system, err = options.Prepare(system); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return system, nil
}

// writeOutput writes to the file of the flag -o, or to standard output for "" and "-".
func writeOutput(path string, write func(io.Writer) error) error {
	if path != "" && path != "-" {
		return pipeline.WriteFile(path, write)
	}
	buffer := bufferedStdout{bufio.NewWriter(os.Stdout)}
	return cmp.Or(write(buffer), buffer.Flush())
}

// bufferedStdout lets a report see the terminal behind the buffer.
type bufferedStdout struct{ *bufio.Writer }

func (bufferedStdout) Fd() uintptr { return os.Stdout.Fd() }

// reportsIn returns the names, without .json, of the reports in a folder. It is an error to have none.
func reportsIn(dir string) (names []string, err error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		if name, ok := strings.CutSuffix(entry.Name(), ".json"); ok && !strings.HasPrefix(entry.Name(), ".") && !entry.IsDir() {
			names = append(names, name)
		}
	}
	if len(names) == 0 {
		return nil, fmt.Errorf("%s has no JSON reports; make them with: moiety batch MODELS -o %[1]s", dir)
	}
	return names, nil
}
