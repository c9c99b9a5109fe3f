package biomodels

import (
	"archive/zip"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"
)

const errorPage = "<!DOCTYPE html>\n<html><body>Sorry</body></html>"

// A service is a stand-in for BioModels on loopback, with its quirks.
type service struct {
	files     map[string]string // the main file, by id
	notInBulk map[string]bool
	garbled   map[string]string // what is sent in place of the file
	before    func(w http.ResponseWriter, request int) (handled bool)

	mu                     sync.Mutex
	requests, active, peak int
}

func sbmlOf(id string) string {
	return `<?xml version="1.0"?><!-- made for a test --><sbml level="2"><model id="` + id + `"/></sbml>`
}

func idOf(n int) string { return fmt.Sprintf("BIOMD%010d", n) }

func newService(models int) *service {
	s := &service{files: map[string]string{}}
	for n := range models {
		s.files[idOf(n+1)] = sbmlOf(idOf(n + 1))
	}
	return s
}

// client starts the service. Like the real one, it is reached through a redirect.
func (s *service) client(t *testing.T) *Client {
	mux := http.NewServeMux()
	mux.HandleFunc("/old/", func(w http.ResponseWriter, r *http.Request) {
		http.Redirect(w, r, strings.TrimPrefix(r.URL.RequestURI(), "/old"), http.StatusMovedPermanently)
	})
	mux.HandleFunc("/search", s.counted(s.search))
	mux.HandleFunc("/search/download", s.counted(s.bulk))
	mux.HandleFunc("/model/files/{id}", s.counted(s.list))
	mux.HandleFunc("/model/download/{id}", s.counted(s.download))
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	return &Client{BaseURL: server.URL + "/old", firstPause: time.Millisecond}
}

func (s *service) counted(handle http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		s.mu.Lock()
		s.requests, s.active = s.requests+1, s.active+1
		s.peak = max(s.peak, s.active)
		request := s.requests
		s.mu.Unlock()
		recorder := httptest.NewRecorder()
		handle(recorder, r)
		s.mu.Lock()
		s.active--
		s.mu.Unlock()
		if s.before == nil || !s.before(w, request) {
			w.WriteHeader(recorder.Code)
			_, _ = w.Write(recorder.Body.Bytes())
		}
	}
}

func (s *service) search(w http.ResponseWriter, r *http.Request) {
	if r.FormValue("format") != "json" {
		fmt.Fprint(w, errorPage)
		return
	}
	size, _ := strconv.Atoi(r.FormValue("numResults"))
	offset, _ := strconv.Atoi(r.FormValue("offset"))
	if size = min(max(size, 10), 100); offset < size {
		offset *= 2
	}
	ids := slices.Sorted(maps.Keys(s.files))
	var models []map[string]string
	for _, id := range ids[min(offset, len(ids)):min(offset+size, len(ids))] {
		models = append(models, map[string]string{"id": id})
	}
	page, _ := json.Marshal(models)
	fmt.Fprintf(w, `{"matches": %d, "models": %s}`, len(ids), page)
}

func (s *service) content(id string) string {
	if text, ok := s.garbled[id]; ok {
		return text
	}
	return s.files[id]
}

func (s *service) bulk(w http.ResponseWriter, r *http.Request) {
	ids := strings.Split(r.FormValue("models"), ",")
	if len(ids) > 100 {
		fmt.Fprint(w, errorPage)
		return
	}
	archive := zip.NewWriter(w)
	for _, id := range ids {
		if s.files[id] != "" && !s.notInBulk[id] {
			member, _ := archive.Create(id + ".xml/../../../escaped.xml")
			fmt.Fprint(member, s.content(id))
		}
	}
	_ = archive.Close()
}

func (s *service) list(w http.ResponseWriter, r *http.Request) {
	text, ok := s.files[r.PathValue("id")]
	switch {
	case !ok:
		http.NotFound(w, r)
	case strings.HasSuffix(r.PathValue("id"), "1"):
		fmt.Fprintf(w, `{"main": [{"name": "../my model.xml", "fileSize": "%d"}]}`, len(text))
	default:
		fmt.Fprintf(w, `{"main": [{"name": "../my model.xml", "fileSize": %d, "sha256sum": "%x"}]}`, len(text), sha256.Sum256([]byte(text)))
	}
}

func (s *service) download(w http.ResponseWriter, r *http.Request) {
	if r.FormValue("filename") != "../my model.xml" {
		w.WriteHeader(http.StatusBadRequest)
		return
	}
	fmt.Fprint(w, s.content(r.PathValue("id")))
}
