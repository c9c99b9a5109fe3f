package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/olekukonko/tablewriter/pkg/twwarp"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/moiety-crn/moiety/pipeline"
)

const helpWidth = 80

// A helpSection is a helpGroup, with the names that are present.
type helpSection struct {
	title string
	names []string
}

// sections sorts names into groups. Those of no group come last, under the title rest.
func sections(groups []helpGroup, names []string, rest string) []helpSection {
	var sorted []helpSection
	left := slices.Clone(names)
	for _, group := range groups {
		section := helpSection{title: group.title}
		for name := range strings.FieldsSeq(group.names) {
			if i := slices.Index(left, name); i >= 0 {
				section.names, left = append(section.names, name), slices.Delete(left, i, i+1)
			}
		}
		sorted = append(sorted, section)
	}
	sorted = append(sorted, helpSection{title: rest, names: left})
	return slices.DeleteFunc(sorted, func(s helpSection) bool { return len(s.names) == 0 })
}

// writeUsage writes what follows a command's description in its help.
func writeUsage(cmd *cobra.Command) error {
	w := cmd.OutOrStderr()
	if cmd.HasAvailableSubCommands() {
		fmt.Fprintf(w, "Usage:\n  %s COMMAND [flags]\n", cmd.CommandPath())
	} else {
		fmt.Fprintf(w, "Usage:\n  %s\n", cmd.UseLine())
	}
	if cmd.HasExample() {
		fmt.Fprintf(w, "\nExamples:\n%s\n", cmd.Example)
	}
	writeCommands(w, cmd)
	if cmd.Flags().Lookup("stages") != nil {
		writeStages(w)
	}
	writeFlags(w, cmd)
	if cmd.HasAvailableSubCommands() {
		fmt.Fprintf(w, "\n\"%s COMMAND --help\" has the flags of a command, and examples.\n", cmd.CommandPath())
	}
	return nil
}

func writeCommands(w io.Writer, parent *cobra.Command) {
	var names []string
	summary := map[string]string{}
	for _, cmd := range parent.Commands() {
		if !cmd.Hidden {
			names, summary[cmd.Name()] = append(names, cmd.Name()), cmd.Short
		}
	}
	for _, section := range sections(commandGroups, names, "Commands") {
		fmt.Fprintf(w, "\n%s\n", section.title)
		for _, name := range section.names {
			writeRow(w, fmt.Sprintf("  %-11s ", name), summary[name])
		}
	}
}

func writeStages(w io.Writer) {
	var names []string
	summary, mark := map[string]string{}, map[string]string{}
	for _, stage := range pipeline.Stages() {
		names, summary[stage.Name()] = append(names, stage.Name()), stage.Doc()
	}
	for _, stage := range (pipeline.Options{}).Plan() {
		mark[stage.Name()] = "*"
	}
	fmt.Fprintln(w, "\nSTAGES, which --stages chooses (* runs by default)")
	for _, section := range sections(stageGroups, names, "Other stages") {
		fmt.Fprintf(w, "\n%s\n", section.title)
		for _, name := range section.names {
			writeRow(w, fmt.Sprintf("  %1s %-18s ", mark[name], name), summary[name])
		}
	}
	fmt.Fprintln(w, "\nFLAGS")
}

func writeFlags(w io.Writer, cmd *cobra.Command) {
	var names []string
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if !flag.Hidden {
			names = append(names, flag.Name)
		}
	})
	for _, section := range sections(flagGroups[cmd.Name()], names, "Other flags") {
		flags := pflag.NewFlagSet(section.title, pflag.ContinueOnError)
		flags.SortFlags = false
		for _, name := range section.names {
			flags.AddFlag(cmd.Flags().Lookup(name))
		}
		fmt.Fprintf(w, "\n%s\n%s", section.title, flags.FlagUsagesWrapped(helpWidth))
	}
}

// writeRow writes a label, and beside it a text that wraps.
func writeRow(w io.Writer, label, text string) {
	lines, _ := twwarp.WrapString(text, helpWidth-len(label))
	fmt.Fprintln(w, label+strings.Join(lines, "\n"+strings.Repeat(" ", len(label))))
}
