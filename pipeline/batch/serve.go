package batch

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"sync"

	"github.com/moiety-crn/moiety/pipeline"
)

// A reply is a worker's answer to one input.
type reply struct {
	Result   Result
	Unsaved  string // why the report could not be written
	Retiring bool   // the worker takes no more inputs
}

// Serve is the body of the program that Config.Worker starts. It reads a store
// and then inputs from in, as JSON, and answers each on out. When it returns,
// the process must exit: a stage may still be computing.
func Serve(ctx context.Context, in io.Reader, out io.Writer) error {
	requests, replies := json.NewDecoder(in), json.NewEncoder(out)
	var s server
	err := requests.Decode(&s.store)
	if err == nil {
		s.checker, err = pipeline.NewChecker(s.store.Options)
	}
	if err != nil {
		return err
	}
	defer s.checker.Close()
	full := WatchMemory(ctx, s.store.Memory)
	for {
		var next input
		if err := requests.Decode(&next); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		answer := s.answer(ctx, next, full)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err := replies.Encode(answer); err != nil || answer.Retiring {
			return err
		}
	}
}

type server struct {
	store   store
	checker *pipeline.Checker
	reader  inputReader

	mu       sync.Mutex
	identity identity // of the input under way, once it is read
}

func (s *server) answer(ctx context.Context, in input, full <-chan struct{}) reply {
	var resumed bool
	done := make(chan *pipeline.Report, 1)
	s.swapIdentity(identity{})
	go func() {
		report, stored := s.check(ctx, in)
		resumed = stored
		done <- report
	}()
	select {
	case report := <-done:
		if resumed || ctx.Err() != nil {
			return reply{Result: resultOf(in, report, resumed)}
		}
		answer := s.save(in, report, s.swapIdentity(identity{}))
		select {
		case <-full: // too late to harm this model, and not to be laid on the next
			answer.Retiring = true
		default:
			answer.Retiring = s.checker.Busy()
		}
		return answer
	case <-full:
		mark := s.swapIdentity(identity{})
		mark.fingerprint = s.store.cutShort(mark.fingerprint)
		answer := s.save(in, OutOfMemory(s.checker, in.source(), s.store.Memory), mark)
		answer.Retiring = true
		return answer
	}
}

func (s *server) swapIdentity(mark identity) (old identity) {
	s.mu.Lock()
	defer s.mu.Unlock()
	old, s.identity = s.identity, mark
	return old
}

func (s *server) check(ctx context.Context, in input) (report *pipeline.Report, stored bool) {
	m, err := s.reader.open(in)
	if err != nil {
		return pipeline.Unreadable(in.source(), err), false
	}
	if report := s.store.current(in, m); report != nil {
		return report, true
	}
	s.swapIdentity(identity{fingerprint: s.store.fingerprint(m, nil)})
	folder := &watchedFolder{FS: m.folder}
	system, err := pipeline.LoadIn(folder, in.source(), m.data)
	if folder.asked != nil {
		s.swapIdentity(identity{s.store.fingerprint(m, folder.asked), folder.asked})
	}
	if err != nil {
		return pipeline.Unreadable(in.source(), err), false
	}
	return s.checker.Check(ctx, in.source(), system), false
}

func (s *server) save(in input, report *pipeline.Report, mark identity) reply {
	answer := reply{Result: resultOf(in, report, false)}
	if err := s.store.save(in, report, mark); err != nil {
		answer.Unsaved = err.Error()
	}
	return answer
}

func resultOf(in input, report *pipeline.Report, resumed bool) Result {
	result := Result{Name: in.Name, Source: in.source(), Resumed: resumed, Unreadable: report.Error, Warnings: report.Warnings()}
	if err := report.Fault(); err != nil {
		result.Fault = err.Error()
	}
	if report.Error == "" {
		result.Unmet = report.Unmet()
	}
	return result
}
