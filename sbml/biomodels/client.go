// Package biomodels finds and downloads models from the BioModels database.
package biomodels

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"
)

// DefaultURL is the address of the public service.
const DefaultURL = "https://www.biomodels.org"

// A Client talks to one BioModels service. It follows redirects, takes proxies
// from the environment, and tries again after a passing fault. The zero value
// uses DefaultURL.
type Client struct {
	BaseURL   string
	UserAgent string

	firstPause time.Duration // between tries; it doubles each time

	mu        sync.Mutex
	notBefore time.Time // from a Retry-After, which binds all requests
}

const (
	maxTries       = 6
	maxPause       = 10 * time.Minute
	requestTimeout = 10 * time.Minute
	maxReplySize   = 1 << 30
)

var idPattern = regexp.MustCompile(`^(BIOMD|MODEL)\d{10}$|^BMID\d{12}$`)

// IsID reports whether text has the form of a model's id, such as BIOMD0000000026.
func IsID(text string) bool { return idPattern.MatchString(text) }

// A statusError is a reply other than 200.
type statusError struct {
	status int
}

func (e *statusError) Error() string {
	return fmt.Sprintf("the server answered %d %s", e.status, http.StatusText(e.status))
}

// A connectionError is a request that got no reply at all.
type connectionError struct{ error }

func (e *connectionError) Unwrap() error { return e.error }

// passing reports whether another try might succeed.
func passing(err error) bool {
	var status *statusError
	var lookup *net.DNSError
	switch {
	case errors.As(err, &status):
		return status.status >= 500 || status.status == http.StatusTooManyRequests || status.status == http.StatusRequestTimeout
	case errors.As(err, &lookup):
		return !lookup.IsNotFound
	}
	return true
}

// get returns the body of a reply with status 200.
func (c *Client) get(ctx context.Context, path string, query url.Values) ([]byte, error) {
	address := strings.TrimSuffix(cmp.Or(c.BaseURL, DefaultURL), "/") + path
	request, err := http.NewRequest(http.MethodGet, address+"?"+strings.ReplaceAll(query.Encode(), "+", "%20"), nil)
	if err != nil || request.URL.Scheme != "http" && request.URL.Scheme != "https" {
		return nil, &connectionError{fmt.Errorf("%q is no http or https address", c.BaseURL)}
	}
	request.Header.Set("User-Agent", cmp.Or(c.UserAgent, "moiety"))
	var pause time.Duration
	for try := 1; ; try++ {
		if err := c.wait(ctx, pause); err != nil {
			return nil, err
		}
		body, err := c.send(ctx, request)
		if err == nil {
			return body, nil
		}
		if !passing(err) || try == maxTries || ctx.Err() != nil {
			return nil, fmt.Errorf("%s: %w", address, err)
		}
		pause = cmp.Or(2*pause, c.firstPause, time.Second)
	}
}

func (c *Client) wait(ctx context.Context, pause time.Duration) error {
	c.mu.Lock()
	pause = max(pause, time.Until(c.notBefore))
	c.mu.Unlock()
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(pause):
		return nil
	}
}

func (c *Client) send(ctx context.Context, request *http.Request) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	reply, err := http.DefaultClient.Do(request.WithContext(ctx))
	if failed := new(url.Error); errors.As(err, &failed) {
		return nil, &connectionError{failed.Err}
	} else if err != nil {
		return nil, err
	}
	defer func() { _ = reply.Body.Close() }()
	if reply.StatusCode == http.StatusOK {
		return readLimited(reply.Body)
	}
	if until := time.Now().Add(min(retryAfter(reply.Header.Get("Retry-After")), maxPause)); until.After(time.Now()) {
		c.mu.Lock()
		c.notBefore = until
		c.mu.Unlock()
	}
	return nil, &statusError{status: reply.StatusCode}
}

// retryAfter reads a number of seconds or a date.
func retryAfter(header string) time.Duration {
	if seconds, err := strconv.ParseInt(header, 10, 32); err == nil {
		return time.Duration(seconds) * time.Second
	}
	if date, err := http.ParseTime(header); err == nil {
		return time.Until(date)
	}
	return 0
}

func readLimited(r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxReplySize+1))
	if len(data) > maxReplySize {
		return nil, errors.New("the reply is larger than the limit of 1 GiB")
	}
	return data, err
}
