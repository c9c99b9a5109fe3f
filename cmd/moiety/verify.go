package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/moiety-crn/moiety/pipeline"
)

func init() {
	timeout := budget(time.Minute)
	cmd := &cobra.Command{
		Use:   "verify DIR|REPORT.json...",
		Short: "Check a report's laws and witnesses afresh",
		Long: `Check the laws, certificates and witnesses of stored reports against the
equations that they store, without the searches that found them. Each claim is
confirmed, rests on a solver's word, is not checked, or is false. A false claim
gives exit status 1. A folder stands for all the reports in it.`,
		Example: `  moiety check model.xml -o report.json && moiety verify report.json
  moiety verify site`,
		Args: someArguments("JSON reports or folders of them"),
		RunE: func(cmd *cobra.Command, paths []string) error {
			return verifyAll(cmd.Context(), paths, time.Duration(timeout))
		},
	}
	cmd.Flags().Var(&timeout, "timeout", "the `time` that checking each stage may take")
	root.AddCommand(cmd)
}

func verifyAll(ctx context.Context, arguments []string, timeout time.Duration) error {
	paths, failures := openFolders(arguments)
	refuted := false
	for _, path := range paths {
		findings, err := verifyOne(ctx, path, timeout)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if slices.ContainsFunc(findings, func(f pipeline.Finding) bool { return f.Standing == pipeline.Refuted }) {
			refuted, err = true, fmt.Errorf("%s: the report makes a false claim", path)
		}
		failures = append(failures, err)
	}
	if refuted {
		return exitError{exitUnmet, errors.Join(failures...)}
	}
	return errors.Join(failures...)
}

// openFolders puts the reports of each folder in its place.
func openFolders(arguments []string) (paths []string, failures []error) {
	for _, path := range arguments {
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			paths = append(paths, path)
			continue
		}
		names, err := reportsIn(path)
		for _, name := range names {
			paths = append(paths, filepath.Join(path, name+".json"))
		}
		failures = append(failures, err)
	}
	return paths, failures
}

func verifyOne(ctx context.Context, path string, timeout time.Duration) ([]pipeline.Finding, error) {
	name, data, err := readInput(path)
	if err != nil {
		return nil, err
	}
	findings, err := verifyStored(ctx, name, data, timeout)
	if err != nil {
		return nil, err
	}
	fmt.Println(printable(name))
	for _, f := range findings {
		fmt.Printf("  %-18s %-14s %s\n", f.Stage, f.Standing, printable(f.Text))
	}
	if len(findings) == 0 {
		fmt.Println("  The report makes no claim.")
	}
	return findings, nil
}

// verifyStored checks the report of a model, or one of the command pde.
func verifyStored(ctx context.Context, name string, data []byte, timeout time.Duration) ([]pipeline.Finding, error) {
	laws, err := pipeline.ReadPDEReport(name, data)
	var report *pipeline.Report
	if laws == nil && err == nil {
		report, err = pipeline.ReadReport(name, data)
	}
	if err != nil {
		return nil, err
	}
	var findings []pipeline.Finding
	if laws != nil {
		findings, err = laws.Verify(ctx, timeout)
	} else {
		findings, err = pipeline.Verify(ctx, report, timeout)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return findings, nil
}
