package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports"
)

// A site's files are known by their contents, so that a folder needs no list of
// them, and one that an older version wrote is recognised too.

var (
	pageFormats = []reports.Format{reports.HTML, reports.Markdown}
	pageFooter  = regexp.MustCompile(`(?:<footer>\s*(?:<p>)?|\n---\r?\n\r?\n)Made by moiety`)
)

func isPage(data []byte) bool {
	at := bytes.LastIndex(data, []byte("Made by moiety"))
	return at >= 0 && pageFooter.Match(data[max(at-20, 0):])
}

// isSiteFile reports whether moiety wrote a page, chart or summary.
func isSiteFile(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	data, _ := pipeline.ReadFile(path)
	switch filepath.Ext(path) {
	case ".csv":
		return bytes.HasPrefix(data, []byte("model,source,title,biomodels_id,class,"))
	case ".svg":
		return chartHead.Match(data)
	case ".txt":
		return textHead.Match(data)
	}
	return isPage(data)
}

// textHead matches the first lines of a report or an index as plain text, which has no footer.
var textHead = regexp.MustCompile(`^(?:.*\n){0,5}(?:.*\d+ variables?, [\d,]+ parameters?.* · |! .*his file could not be checked\n|.* · summary\.csv\n)`)

// chartHead matches how the library that draws the charts starts a file.
var chartHead = regexp.MustCompile(`^<svg width="\d+pt" [^>]*>\s*<g transform="scale\(1, -1\) translate`)

func pagesOf(name string, formats []reports.Format) (files []string) {
	for _, f := range formats {
		if f != reports.JSON {
			files = append(files, name+f.Extension())
		}
	}
	return files
}

// indexFiles lists the files that describe a whole site in the given formats.
func indexFiles(formats []reports.Format) []string {
	files := pagesOf("index", formats)
	if slices.Contains(formats, reports.Markdown) {
		for _, chart := range append([]string{"classes", "time"}, stageNames()...) {
			files = append(files, "index-"+chart+".svg")
		}
	}
	if len(files) > 0 {
		files = append(files, "summary.csv")
	}
	return files
}

func stageNames() (names []string) {
	for _, stage := range pipeline.Stages() {
		names = append(names, stage.Name())
	}
	return names
}

// refuseForeign fails if drawing would replace a file that moiety did not write.
func (r *siteRun) refuseForeign() error {
	var files, foreign []string
	if !r.partial {
		files = indexFiles(r.formats)
	}
	for _, name := range r.names {
		files = append(files, pagesOf(name, r.formats)...)
		if r.from != r.to && r.replacesOtherReport(name) {
			foreign = append(foreign, filepath.Join(r.to, name+".json"))
		}
	}
	for _, file := range files {
		if path := filepath.Join(r.to, file); hasContents(path) && !isSiteFile(path) {
			foreign = append(foreign, path)
		}
	}
	if len(foreign) == 0 {
		return nil
	}
	if len(foreign) > 3 {
		foreign = append(foreign[:3], fmt.Sprintf("%d more files", len(foreign)-3))
	}
	return fmt.Errorf("this would replace %s, which moiety did not write for these models; choose another -o, or add --force", strings.Join(foreign, ", "))
}

func hasContents(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Size() > 0
}

func (r *siteRun) replacesOtherReport(name string) bool {
	target := filepath.Join(r.to, name+".json")
	if !hasContents(target) {
		return false
	}
	fresh, _ := readReport(filepath.Join(r.from, name+".json"))
	old, _ := readReport(target)
	return fresh != nil && (old == nil || filepath.Clean(old.Source) != filepath.Clean(fresh.Source))
}

// outdate removes the pages that show an earlier report of a name, and the index. So
// none outlives its report, even if the run is interrupted or draws another format.
func (r *siteRun) outdate(name string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	files := pagesOf(name, pageFormats)
	if !r.indexRemoved {
		r.indexRemoved, files = true, append(files, indexFiles(pageFormats)...)
	}
	for _, file := range files {
		if path := filepath.Join(r.to, file); isSiteFile(path) && os.Remove(path) == nil {
			r.lostPages = r.lostPages || slices.ContainsFunc(pageFormats, func(f reports.Format) bool {
				return f.Extension() == filepath.Ext(file) && !slices.Contains(r.formats, f)
			})
		}
	}
}
