package doc

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"strings"
	"sync"
)

//go:embed assets
var assetFiles embed.FS

// assets are the style and the script that a kind of page holds.
type assets struct {
	style, script string
	policy        string // lets that script run, and nothing else run or load
}

var (
	reportAssets = sync.OnceValue(func() assets {
		return bundle([]string{"page.css", "tables.css", "drawing.css"}, []string{"page.js", "fit.js", "copy.js", "drawing.js"})
	})
	indexAssets = sync.OnceValue(func() assets {
		return bundle([]string{"page.css", "tables.css", "index.css"}, []string{"page.js", "fit.js", "search.js", "columns.js", "index.js"})
	})
)

func bundle(styles, scripts []string) assets {
	a := assets{style: concatenate(styles), script: concatenate(scripts)}
	sum := sha256.Sum256([]byte(a.script))
	a.policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
	return a
}

func concatenate(names []string) string {
	var b strings.Builder
	for _, name := range names {
		data, err := assetFiles.ReadFile("assets/" + name)
		if err != nil {
			panic(err)
		}
		b.Write(data)
	}
	// A browser hashes the script with its line ends made uniform, however Git checked it out.
	return strings.ReplaceAll(b.String(), "\r\n", "\n")
}
