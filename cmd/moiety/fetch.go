package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/sbml/biomodels"
)

func init() {
	var f fetchRun
	cmd := &cobra.Command{
		Use:   "fetch ID...|--curated|--query Q -o DIR",
		Short: "Download models from BioModels",
		Long: `Download models from BioModels, each as DIR/ID.xml or DIR/ID.omex. Models that
are there already are kept, so the same command resumes. Proxies come from
HTTPS_PROXY and NO_PROXY.`,
		Example: `  moiety fetch BIOMD0000000026 BIOMD0000000205 -o models
  moiety fetch --curated -o models
  moiety fetch --query 'MAPK AND modelformat:"SBML"' -o models`,
		RunE: func(cmd *cobra.Command, ids []string) error { return f.run(cmd.Context(), ids) },
	}
	flags := cmd.Flags()
	flags.StringVarP(&f.dir, "output", "o", "", "the `folder` for the models")
	flags.BoolVar(&f.curated, "curated", false, "all curated models in SBML")
	flags.StringVar(&f.query, "query", "", "the models that match a `query` of BioModels' search")
	flags.StringVar(&f.baseURL, "base-url", "", "the service's `URL` (default: $MOIETY_BIOMODELS_URL, or "+biomodels.DefaultURL+")")
	cmd.MarkFlagsMutuallyExclusive("curated", "query")
	root.AddCommand(cmd)
}

// A fetchRun is the flags of the command fetch.
type fetchRun struct {
	dir, query, baseURL string
	curated             bool
}

func newClient(baseURL string) *biomodels.Client {
	return &biomodels.Client{BaseURL: cmp.Or(baseURL, os.Getenv("MOIETY_BIOMODELS_URL")), UserAgent: "moiety/" + pipeline.Version()}
}

func (f *fetchRun) run(ctx context.Context, named []string) error {
	client := newClient(f.baseURL)
	ids, err := f.list(ctx, client, named)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(f.dir, 0o777); err != nil {
		return fmt.Errorf("cannot make the output folder: %w", err)
	}
	missing := slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return storedModel(f.dir, id) != "" })
	bar := progress{label: "fetching"}
	var saved, foreign, failed int
	err = client.Download(ctx, missing, func(m biomodels.Model) error {
		defer func() { bar.set(saved+foreign+failed, len(missing)) }()
		switch {
		case m.Err == nil:
			saved++
			return saveModel(f.dir, m)
		case errors.Is(m.Err, biomodels.ErrNotSBML) && !slices.Contains(named, m.ID):
			foreign++
		default:
			failed++
			bar.warn(fmt.Sprintf("%s: %v", m.ID, m.Err))
		}
		return nil
	})
	bar.finish()
	if err != nil {
		return fmt.Errorf("%w; the same command resumes", err)
	}
	fmt.Printf("%s: %d fetched, %d there already, %d not in SBML, %d failed\n", f.dir, saved, len(ids)-len(missing), foreign, failed)
	if failed > 0 {
		return fmt.Errorf("%d of %d models could not be fetched", failed, len(ids))
	}
	return nil
}

// list returns the ids asked for, in order and once each. It puts named in upper case.
func (f *fetchRun) list(ctx context.Context, client *biomodels.Client, named []string) ([]string, error) {
	if f.curated {
		f.query = biomodels.Curated
	}
	switch {
	case f.dir == "":
		return nil, errors.New("fetch needs a folder for the models, as in -o models")
	case f.query == "" && len(named) == 0:
		return nil, errors.New("fetch needs ids, --curated or --query")
	}
	for i, id := range named {
		if named[i] = strings.ToUpper(id); !biomodels.IsID(named[i]) {
			return nil, fmt.Errorf("%q is not an id of BioModels, such as BIOMD0000000026", id)
		}
	}
	ids := slices.Clone(named)
	if f.query != "" {
		found, err := client.Search(ctx, f.query)
		if err != nil {
			return nil, err
		}
		if len(found) == 0 {
			return nil, fmt.Errorf("no model matches %q", f.query)
		}
		ids = append(ids, found...)
	}
	slices.Sort(ids)
	return slices.Compact(ids), nil
}

// storedModel returns the path of a model that was fetched into dir, or "".
func storedModel(dir, id string) string {
	for _, extension := range []string{".xml", ".omex"} {
		path := filepath.Join(dir, id+extension)
		if info, err := os.Stat(path); err == nil && info.Size() > 0 && biomodels.IsID(id) {
			return path
		}
	}
	return ""
}

func saveModel(dir string, m biomodels.Model) error {
	return pipeline.WriteFile(filepath.Join(dir, m.File), func(w io.Writer) error {
		_, err := w.Write(m.Data)
		return err
	})
}

// cachedModel returns the path of a model in the user's cache, and fetches it if need be.
func cachedModel(ctx context.Context, id string) (string, error) {
	dir := os.Getenv("MOIETY_CACHE")
	if dir == "" {
		base, err := os.UserCacheDir()
		if err != nil {
			return "", fmt.Errorf("%s: no folder to keep it in; set MOIETY_CACHE: %w", id, err)
		}
		dir = filepath.Join(base, "moiety")
	}
	if path := storedModel(dir, id); path != "" {
		return path, nil
	}
	warn("fetching " + id + " into " + dir)
	err := os.MkdirAll(dir, 0o777)
	if err == nil {
		err = newClient("").Download(ctx, []string{id}, func(m biomodels.Model) error {
			if m.Err != nil {
				return m.Err
			}
			return saveModel(dir, m)
		})
	}
	if err != nil {
		return "", fmt.Errorf("%s: %w", id, err)
	}
	return storedModel(dir, id), nil
}
