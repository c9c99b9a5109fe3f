package main

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/moiety-crn/moiety/pipeline"
)

func addForceFlag(flags *pflag.FlagSet, force *bool) {
	flags.BoolVar(force, "force", false, "write even over a model, or over files that moiety did not write")
}

// refuseOverwrite keeps a report from replacing its own input, or any model.
func refuseOverwrite(input, output string, force bool) error {
	return guardOutput(input, output, force, func(data []byte) bool { return isModel(output, data) || isPolynomialSystem(data) })
}

// guardOutput refuses an output that is the input, is read-only, or has precious contents.
func guardOutput(input, output string, force bool, precious func(data []byte) bool) error {
	out, err := os.Stat(output)
	if err != nil || force || !out.Mode().IsRegular() || output == "-" {
		return nil
	}
	if in, err := os.Stat(input); err == nil && os.SameFile(in, out) {
		return fmt.Errorf("-o %s would overwrite the input; choose another file", output)
	}
	if stdout, err := os.Stdout.Stat(); err == nil && os.SameFile(stdout, out) {
		return nil // which is added to
	}
	if out.Mode().Perm()&0o222 == 0 {
		return fmt.Errorf("-o %s is read-only; choose another file, or add --force", output)
	}
	if data, _ := pipeline.ReadFile(output); len(data) > 0 && precious(data) {
		return fmt.Errorf("-o %s would replace a model; choose another file, or add --force", output)
	}
	return nil
}

var modelExtensions = strings.Fields(".xml .sbml .ode .crn .ant .antimony .net .bngl .pde .omex .zip .gz .bz2 .cellml .cps .yaml .yml")

// isModel also takes a file for a model that only has the name of one, since it may be under repair.
func isModel(path string, data []byte) bool {
	if slices.Contains(modelExtensions, strings.ToLower(filepath.Ext(path))) {
		return !isPage(data) && !bytes.HasPrefix(data, []byte("{\n \"schema\": "))
	}
	_, err := pipeline.Load(path, data)
	return err == nil || bytes.Contains(data[:min(len(data), 4096)], []byte("<sbml")) || pdeHead.Match(data)
}

var (
	pdeHead    = regexp.MustCompile(`^(?:\s*#.*\n)*\s*independent\s`)
	msolveHead = regexp.MustCompile(`^\s*\pL[\pL\pN_\[\](), \t\r]*\n\s*\d+\s*\n\s*\S`)
)

func isPolynomialSystem(data []byte) bool { return msolveHead.Match(data) }

// A written model ends with a comment that has its checksum. So moiety knows a
// file that it may write again from one that somebody has edited since.
const stampText = "Written by moiety, checksum "

func stamped(text, open, end string) string {
	return text + open + stampText + checksum([]byte(text)) + end + "\n"
}

func checksum(data []byte) string {
	sum := sha256.Sum256(bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")))
	return fmt.Sprintf("%x", sum[:6])
}

func hasValidStamp(data []byte) bool {
	data = bytes.TrimRight(data, "\r\n")
	lastLine := bytes.LastIndexByte(data, '\n') + 1
	return bytes.Contains(data[lastLine:], []byte(stampText+checksum(data[:lastLine])))
}
