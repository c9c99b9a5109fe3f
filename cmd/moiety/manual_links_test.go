package main

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/examples/testenv"
	"github.com/moiety-crn/moiety/pipeline"
)

var (
	fencedBlock  = regexp.MustCompile("(?s)```.*?```")
	markdownLink = regexp.MustCompile(`\]\(([^()\s#]*)(?:#([^()\s]*))?\)`)
)

// anchors returns the anchors that GitHub gives to the headings of a page.
func anchors(page string) []string {
	heading, punctuation := regexp.MustCompile(`(?m)^#+ (.*)$`), regexp.MustCompile(`[^\pL\pN _-]`)
	var found []string
	for _, match := range heading.FindAllStringSubmatch(fencedBlock.ReplaceAllString(page, ""), -1) {
		found = append(found, strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-"))
	}
	return found
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	pages := manualPages(t)
	for path, page := range pages {
		for _, match := range markdownLink.FindAllStringSubmatch(fencedBlock.ReplaceAllString(page, ""), -1) {
			file, anchor, target := match[1], match[2], path
			if strings.Contains(file, "://") {
				continue
			}
			if file != "" {
				target = filepath.Join(filepath.Dir(path), file)
			}
			if _, err := os.Stat(target); err != nil || anchor != "" && !slices.Contains(anchors(pages[target]), anchor) {
				t.Errorf("%s: the link %s leads nowhere", filepath.Base(path), match[0][1:])
			}
		}
	}
}

func TestTheManualsTableLeadsToEveryPageStageAndCommand(t *testing.T) {
	pages, readme := manualPages(t), filepath.Join(testenv.Root(t), "README.md")
	pagesByRow, listed := map[string]string{}, map[string]bool{readme: true}
	for row := range strings.Lines(pages[readme]) {
		if !strings.HasPrefix(row, "|") {
			continue
		}
		for _, match := range markdownLink.FindAllStringSubmatch(row, -1) {
			path := filepath.Join(filepath.Dir(readme), match[1])
			pagesByRow[row] += pages[path]
			listed[path] = true
		}
	}
	for path := range pages {
		if !listed[path] {
			t.Errorf("the README's table lacks %s", filepath.Base(path))
		}
	}
	expectPage := func(inRow, onPage string) {
		for row, text := range pagesByRow {
			if strings.Contains(row, inRow) && strings.Contains(text, onPage) {
				return
			}
		}
		t.Errorf("no row of the README's table has %s and leads to a page on it", inRow)
	}
	for _, stage := range pipeline.Stages() {
		expectPage("`"+stage.Name()+"`", "`"+stage.Name()+"`")
	}
	for _, cmd := range root.Commands() {
		if cmd.IsAvailableCommand() && cmd.Name() != "completion" {
			expectPage("`"+cmd.CommandPath()+"`", cmd.Name())
		}
	}
}
