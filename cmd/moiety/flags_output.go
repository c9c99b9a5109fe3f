package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/moiety-crn/moiety/reports"
)

// outputFlags are -o, --format and --force.
type outputFlags struct {
	path, format string
	force        bool
	diagrams     bool // whether svg and csv are formats
}

func (o *outputFlags) addFlags(cmd *cobra.Command) {
	cmd.Flags().StringVarP(&o.path, "output", "o", "", "write to this `file`, whose extension chooses the format")
	cmd.Flags().StringVar(&o.format, "format", "", "the `format`: text (default), json, markdown or html")
	addForceFlag(cmd.Flags(), &o.force)
	completeWith(cmd, "format", "text", "json", "markdown", "html")
}

// choose returns the format, and refuses to write over the input or a model.
func (o *outputFlags) choose(input string) (reports.Format, error) {
	if format, isDiagram := o.diagramFormat(); isDiagram {
		return format, refuseOverwrite(input, o.path, o.force)
	}
	byExtension := map[string]string{".json": "json", ".md": "markdown", ".html": "html", ".htm": "html"}
	format, err := reports.ParseFormat(cmp.Or(o.format, byExtension[strings.ToLower(filepath.Ext(o.path))], "text"))
	return format, cmp.Or(err, refuseOverwrite(input, o.path, o.force))
}

func (o *outputFlags) exists() bool {
	info, err := os.Stat(o.path)
	return err == nil && info.Mode().IsRegular()
}

// write writes a report, in the format that choose gave.
func (o *outputFlags) write(format reports.Format, write func(io.Writer) error) error {
	if o.format == "" && format == reports.Text {
		extensions := ".html, .md or .json"
		if o.diagrams {
			extensions = ".svg, .csv, " + extensions
		}
		warnOfExtension(o.path, "plain text", extensions)
	}
	return writeOutput(o.path, write)
}

// warnOfExtension is for a file whose extension chose no format. It says what the
// file holds, if its name promises something else, as plot.png does.
func warnOfExtension(path, holds, extensions string) {
	extension := strings.ToLower(filepath.Ext(path))
	if !slices.Contains([]string{"", ".txt", ".text", ".log", ".out", ".tmp"}, extension) {
		warn(warning(path, fmt.Sprintf("%s chooses no format here, so the file holds %s; name it %s instead", extension, holds, extensions)))
	}
}
