// Command release builds moiety's archives for Linux, macOS and Windows, and
// their checksums. From the root of a clone:
//
//	go run ./cmd/release v1.2.3
package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"cmp"
	"compress/gzip"
	"crypto/sha256"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

const allTargets = "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64,windows/arm64"

func main() {
	out := flag.String("o", "dist", "the folder for the archives")
	targets := flag.String("targets", allTargets, "the systems to build for")
	flag.Parse()
	if flag.NArg() != 1 {
		fmt.Fprintln(os.Stderr, "usage: go run ./cmd/release [-o DIR] [-targets OS/ARCH,...] VERSION")
		os.Exit(2)
	}
	if err := release(".", *out, flag.Arg(0), strings.Split(*targets, ",")); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

func release(root, out, version string, targets []string) error {
	if err := os.MkdirAll(out, 0o777); err != nil {
		return err
	}
	var sums bytes.Buffer
	for _, target := range targets {
		system, arch, _ := strings.Cut(target, "/")
		name := fmt.Sprintf("moiety-%s-%s-%s", version, system, arch)
		file, archive, err := build(root, name, version, system, arch)
		if err == nil {
			err = os.WriteFile(filepath.Join(out, file), archive, 0o666)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", target, err)
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), file)
		fmt.Println(filepath.Join(out, file))
	}
	return os.WriteFile(filepath.Join(out, "SHA256SUMS"), sums.Bytes(), 0o666)
}

// build returns one system's archive, which holds the folder name.
func build(root, name, version, system, arch string) (file string, archive []byte, err error) {
	stage, err := os.MkdirTemp("", "moiety-release")
	if err != nil {
		return "", nil, err
	}
	defer func() { _ = os.RemoveAll(stage) }()
	folder := filepath.Join(stage, name)
	if err := copyManual(root, folder); err != nil {
		return "", nil, err
	}
	compile := exec.Command("go", "build", "-o", folder+string(filepath.Separator),
		"-ldflags", "-s -w -X github.com/moiety-crn/moiety/pipeline.release="+version, "./cmd/moiety")
	compile.Dir, compile.Stderr = root, os.Stderr
	compile.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+arch)
	if err := compile.Run(); err != nil {
		return "", nil, err
	}
	var packed bytes.Buffer
	if system == "windows" {
		w := zip.NewWriter(&packed)
		err := cmp.Or(w.AddFS(os.DirFS(stage)), w.Close())
		return name + ".zip", packed.Bytes(), err
	}
	compressor := gzip.NewWriter(&packed)
	w := tar.NewWriter(compressor)
	err = cmp.Or(w.AddFS(os.DirFS(stage)), w.Close(), compressor.Close())
	return name + ".tar.gz", packed.Bytes(), err
}

// copyManual copies what a user needs beside the program.
func copyManual(root, folder string) error {
	source := os.DirFS(root)
	for _, pattern := range []string{"README.md", "LICENSE", "docs/*.*", "examples/*.*"} {
		files, _ := fs.Glob(source, pattern)
		if len(files) == 0 {
			return fmt.Errorf("%s is missing; run this from the root of a clone", pattern)
		}
		for _, file := range files {
			data, err := fs.ReadFile(source, file)
			target := filepath.Join(folder, file)
			if err := cmp.Or(err, os.MkdirAll(filepath.Dir(target), 0o755), os.WriteFile(target, data, 0o644)); err != nil {
				return err
			}
		}
	}
	return nil
}
