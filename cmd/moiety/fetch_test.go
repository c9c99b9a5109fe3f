package main

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing"
)

// serveExample starts a stand-in for BioModels on loopback, and returns its URL.
// Model 1 is the given file, and model 2 is an error page sent with status 200.
func serveExample(t *testing.T, file string) string {
	mux := http.NewServeMux()
	reply := func(pattern, text string) {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, text) })
	}
	reply("/search", `{"matches": 2, "models": [{"id": "BIOMD0000000001"}, {"id": "BIOMD0000000002"}]}`)
	reply("/model/files/BIOMD0000000001", `{"main": [{"name": "a.xml"}]}`)
	reply("/model/files/BIOMD0000000002", `{"main": [{"name": "b.xml"}]}`)
	reply("/model/download/BIOMD0000000002", "<html>Try later</html>")
	mux.HandleFunc("/model/download/BIOMD0000000001", func(w http.ResponseWriter, r *http.Request) { http.ServeFile(w, r, file) })
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	return server.URL
}
