package main

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/moiety-crn/moiety/pipeline"
)

func namesIn(groups []helpGroup) []string {
	var names []string
	for _, group := range groups {
		names = append(names, strings.Fields(group.names)...)
	}
	return names
}

func TestHelpHasEveryFlagAndCommandInAGroup(t *testing.T) {
	w, exists := workspace{t, t.TempDir()}, map[string]bool{}
	overview := w.expect(0, "--help")
	for _, cmd := range root.Commands() {
		if cmd.Hidden {
			continue
		}
		if !slices.Contains(namesIn(commandGroups), cmd.Name()) || !strings.Contains(overview, "\n  "+cmd.Name()+" ") {
			t.Errorf("the command %s is in no group of help_groups.go", cmd.Name())
		}
		help := w.expect(0, cmd.Name(), "--help")
		grouped, _, _ := strings.Cut(help, "\nOther flags\n")
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			exists[flag.Name] = true
			rows := regexp.MustCompile(`(?m)^  (-\w,|   ) --`+flag.Name+` `).FindAllString(grouped, -1)
			if !flag.Hidden && len(rows) != 1 {
				t.Errorf("%s --%s is in %d groups of help_groups.go", cmd.Name(), flag.Name, len(rows))
			}
		})
		if number := regexp.MustCompile(`(Algorithm|Theorem|Remark|Example) \d`).FindString(help); number != "" {
			t.Errorf("the help of %s explains by a paper's %s", cmd.Name(), number)
		}
	}
	for command, groups := range flagGroups {
		for _, name := range namesIn(groups) {
			if !exists[name] {
				t.Errorf("a group of %s names --%s, which no command has", command, name)
			}
		}
	}
}

func TestHelpHasEveryStageInOneGroup(t *testing.T) {
	var stages []string
	for _, stage := range pipeline.Stages() {
		stages = append(stages, stage.Name())
	}
	grouped := namesIn(stageGroups)
	slices.Sort(stages)
	slices.Sort(grouped)
	if !slices.Equal(grouped, stages) {
		t.Errorf("help_groups.go has the stages\n%v\nbut there are\n%v", grouped, stages)
	}
	help := workspace{t, t.TempDir()}.expect(0, "check", "--help")
	if !strings.Contains(help, "\n  * linear ") || !strings.Contains(help, "\n    polynomial ") {
		t.Errorf("the default stages are not those with a star:\n%s", help)
	}
}
