package biomodels

import (
	"archive/zip"
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/moiety-crn/moiety/sbml"
)

// A Model is the outcome of downloading one model: a file, or the reason for none.
type Model struct {
	ID   string
	File string // the id with ".xml" or ".omex", never a name that the server chose
	Data []byte
	Err  error
}

// ErrNotSBML is wrapped by the Err of a model that exists in another format.
var ErrNotSBML = errors.New("the model is not in SBML")

const (
	bulkSize    = 50 // the service takes at most 100
	connections = 2
)

// Download passes each model to receive, from one goroutine at a time. It stops
// if receive returns an error, or the service stays out of reach.
func (c *Client) Download(ctx context.Context, ids []string, receive func(Model) error) error {
	var mu sync.Mutex
	deliver := func(m Model) error {
		mu.Lock()
		defer mu.Unlock()
		return receive(m)
	}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(connections)
	for chunk := range slices.Chunk(ids, bulkSize) {
		group.Go(func() error { return c.downloadChunk(ctx, chunk, deliver) })
	}
	return group.Wait()
}

// downloadChunk takes what it can from one zip, and asks for the rest one by one.
func (c *Client) downloadChunk(ctx context.Context, ids []string, deliver func(Model) error) error {
	members := c.bulk(ctx, slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return !IsID(id) }))
	for _, id := range ids {
		model := fromMember(id, members[id])
		if model.Err != nil {
			model = c.single(ctx, id)
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if unreachable := new(unreachableError); errors.As(model.Err, &unreachable) {
			return unreachable.error
		}
		if err := deliver(model); err != nil {
			return err
		}
	}
	return nil
}

// bulk returns the members of a zip of models by id. On any fault it returns
// none: the service then sends its search page with status 200.
func (c *Client) bulk(ctx context.Context, ids []string) map[string]*zip.File {
	if len(ids) < 2 {
		return nil
	}
	body, _ := c.get(ctx, "/search/download", url.Values{"models": {strings.Join(ids, ",")}})
	archive, _ := zip.NewReader(bytes.NewReader(body), int64(len(body)))
	if archive == nil {
		return nil
	}
	members := map[string]*zip.File{}
	for _, member := range archive.File {
		id, _, _ := strings.Cut(member.Name, ".")
		members[id] = member
	}
	return members
}

func fromMember(id string, member *zip.File) Model {
	if member == nil {
		return Model{ID: id, Err: errors.New("not in the zip")}
	}
	file, err := member.Open()
	if err != nil {
		return Model{ID: id, Err: err}
	}
	defer func() { _ = file.Close() }()
	data, err := readLimited(file)
	if err != nil {
		return Model{ID: id, Err: err}
	}
	return recognise(id, data)
}

type fileList struct {
	Main []struct {
		Name   string      `json:"name"`
		Size   json.Number `json:"fileSize"` // sent as a number or as text
		SHA256 string      `json:"sha256sum"`
	} `json:"main"`
}

// An unreachableError is one that every other model would meet too.
type unreachableError struct{ error }

func (c *Client) single(ctx context.Context, id string) Model {
	if !IsID(id) {
		return Model{ID: id, Err: errors.New("not an id of BioModels, such as BIOMD0000000026")}
	}
	files, err := getJSON[fileList](ctx, c, "/model/files/"+id, url.Values{})
	if err != nil {
		return Model{ID: id, Err: explain(err)}
	}
	if len(files.Main) == 0 {
		return Model{ID: id, Err: errors.New("the model has no main file")}
	}
	main := files.Main[0]
	data, err := c.get(ctx, "/model/download/"+id, url.Values{"filename": {main.Name}})
	if err != nil {
		return Model{ID: id, Err: explain(err)}
	}
	intact := main.Size == "" || main.Size.String() == strconv.Itoa(len(data))
	if main.SHA256 != "" {
		intact = strings.EqualFold(main.SHA256, fmt.Sprintf("%x", sha256.Sum256(data)))
	}
	if !intact {
		return Model{ID: id, Err: fmt.Errorf("the server sent %s that is not the file it lists", describe(data))}
	}
	return recognise(id, data)
}

func explain(err error) error {
	var status *statusError
	var failed *connectionError
	switch {
	case errors.As(err, &failed):
		return &unreachableError{err}
	case !errors.As(err, &status):
	case status.status == http.StatusNotFound:
		return errors.New("there is no such model")
	case status.status == http.StatusForbidden || status.status == http.StatusTooManyRequests:
		return &unreachableError{err}
	}
	return err
}

var (
	sbmlStart = regexp.MustCompile(`^[^<]*(<\?[^>]*>\s*|<!--(?s:.*?)-->\s*|<!DOCTYPE[^>]*>\s*)*<(\w+:)?sbml[\s>]`)
	sbmlEnd   = regexp.MustCompile(`</(\w+:)?sbml\s*>`)
	htmlStart = regexp.MustCompile(`(?i)^[^<]{0,64}(<\?[^>]*>\s*|<!--(?s:.*?)-->\s*)*<(!doctype html|html|head|body)`)
)

const edge = 1 << 16 // how much of a file's start and end is looked at

func recognise(id string, data []byte) Model {
	head := bytes.ReplaceAll(data[:min(len(data), edge)], []byte{0}, nil) // UTF-16 too
	tail := bytes.ReplaceAll(data[max(len(data)-edge, 0):], []byte{0}, nil)
	archive, _ := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	switch {
	case archive != nil:
		if err := holdsSBML(id, data); err != nil {
			return Model{ID: id, Err: err}
		}
		return Model{ID: id, File: id + ".omex", Data: data}
	case sbmlStart.Match(head) && sbmlEnd.Match(tail):
		return Model{ID: id, File: id + ".xml", Data: data}
	case sbmlStart.Match(head):
		return Model{ID: id, Err: errors.New("the server sent SBML that is cut off")}
	case htmlStart.Match(head) || len(data) == 0:
		return Model{ID: id, Err: fmt.Errorf("the server sent %s in place of the model", describe(data))}
	}
	return Model{ID: id, Err: ErrNotSBML}
}

// holdsSBML tells an archive of models from one of, say, MATLAB code, or of the .ode files of XPPAUT.
func holdsSBML(id string, archive []byte) error {
	files, err := sbml.Unpack(id, archive)
	if err != nil && !errors.Is(err, sbml.ErrNoModel) {
		return err
	}
	for _, file := range files {
		if sbmlStart.Match(bytes.ReplaceAll(file.Data[:min(len(file.Data), edge)], []byte{0}, nil)) {
			return nil
		}
	}
	return ErrNotSBML
}

func describe(body []byte) string {
	if htmlStart.Match(body[:min(len(body), edge)]) {
		return "an HTML page"
	}
	return fmt.Sprintf("a reply of %d bytes", len(body))
}
