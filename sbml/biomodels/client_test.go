package biomodels

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"
)

func downloadAll(t *testing.T, c *Client, ids ...string) map[string]Model {
	t.Helper()
	models := map[string]Model{}
	if err := c.Download(t.Context(), ids, func(m Model) error { models[m.ID] = m; return nil }); err != nil {
		t.Fatal(err)
	}
	return models
}

func TestSearchAndDownloadAll(t *testing.T) {
	s := newService(230)
	s.notInBulk = map[string]bool{idOf(1): true, idOf(2): true}
	c := s.client(t)
	ids, err := c.Search(t.Context(), Curated)
	if err != nil || len(ids) != 230 {
		t.Fatalf("found %d models (%v), want 230", len(ids), err)
	}
	models := downloadAll(t, c, ids...)
	for id, want := range s.files {
		if m := models[id]; m.Err != nil || m.File != id+".xml" || string(m.Data) != want {
			t.Fatalf("%s: got %q as %q (%v)", id, m.Data, m.File, m.Err)
		}
	}
	if s.requests != 3+5+4 || s.peak > connections {
		t.Errorf("%d requests, %d at once", s.requests, s.peak)
	}
}

func TestNothingButAModelIsDelivered(t *testing.T) {
	s := newService(5)
	s.files[idOf(2)], s.files[idOf(3)] = errorPage, "x = 1; % MATLAB"
	s.files[idOf(4)] = strings.TrimSuffix(sbmlOf("cut"), "</sbml>")
	s.garbled = map[string]string{idOf(1): errorPage, idOf(5): errorPage}
	models := downloadAll(t, s.client(t), idOf(1), idOf(2), idOf(3), idOf(4), idOf(5), idOf(6), "../x")
	for id, want := range map[string]string{
		idOf(1): "an HTML page that is not the file", idOf(2): "an HTML page in place", idOf(3): "not in SBML", idOf(4): "cut off",
		idOf(5): "an HTML page that is not the file", idOf(6): "no such model", "../x": "not an id",
	} {
		if m := models[id]; m.Data != nil || !strings.Contains(fmt.Sprint(m.Err), want) {
			t.Errorf("%s: got %q (%v), want an error with %q", id, m.Data, m.Err, want)
		}
	}
}

func TestPassingFaultsAreTriedAgain(t *testing.T) {
	s := newService(1)
	s.before = func(w http.ResponseWriter, request int) bool {
		switch request {
		case 1:
			w.WriteHeader(http.StatusBadGateway)
		case 2:
			w.Header().Set("Retry-After", "1")
			w.WriteHeader(http.StatusTooManyRequests)
		case 4:
			w.Header().Set("Content-Length", "9999")
			fmt.Fprint(w, "<sbml")
		}
		return request == 1 || request == 2 || request == 4
	}
	start := time.Now()
	if m := downloadAll(t, s.client(t), idOf(1))[idOf(1)]; string(m.Data) != sbmlOf(idOf(1)) {
		t.Errorf("got %q (%v)", m.Data, m.Err)
	}
	if time.Since(start) < time.Second {
		t.Error("Retry-After was not honoured")
	}
}

func TestAServiceOutOfReachStopsTheDownload(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }))
	defer server.Close()
	c := &Client{BaseURL: server.URL, firstPause: time.Millisecond}
	err := c.Download(t.Context(), []string{idOf(1), idOf(2)}, func(m Model) error { t.Errorf("received %v", m); return nil })
	if err == nil || !strings.Contains(err.Error(), server.URL) {
		t.Errorf("got %v", err)
	}
}

func TestSearchRefusesAPageForJSON(t *testing.T) {
	s := newService(1)
	s.before = func(w http.ResponseWriter, _ int) bool { fmt.Fprint(w, errorPage); return true }
	if _, err := s.client(t).Search(t.Context(), "x"); !strings.Contains(fmt.Sprint(err), "an HTML page") {
		t.Errorf("got %v", err)
	}
}

func TestOnlyAnArchiveWithSBMLIsAModel(t *testing.T) {
	for name, want := range map[string]error{"model.xml": nil, "run.m": ErrNotSBML, "model.ode": ErrNotSBML} {
		var data bytes.Buffer
		archive := zip.NewWriter(&data)
		member, _ := archive.Create(name)
		_, _ = member.Write([]byte(map[bool]string{true: "<sbml></sbml>", false: "x' = 1"}[want == nil]))
		_ = archive.Close()
		if got := recognise("MODEL1", data.Bytes()); !errors.Is(got.Err, want) {
			t.Errorf("a zip of %s gives %v", name, got.Err)
		}
	}
}
