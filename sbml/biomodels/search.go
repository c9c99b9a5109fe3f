package biomodels

import (
	"context"
	"encoding/json"
	"fmt"
	"net/url"
	"slices"
	"strconv"
)

// Curated is the query for all curated models in SBML.
const Curated = `curationstatus:"Manually curated" AND modelformat:"SBML"`

// The service allows no larger page, and misreads an offset that is no multiple of it.
const pageSize = 100

// Search returns the ids of all models that match a query, in order.
func (c *Client) Search(ctx context.Context, query string) ([]string, error) {
	seen := map[string]bool{}
	var ids []string
	for offset, matches := 0, 1; offset < matches; offset += pageSize {
		page, err := getJSON[searchPage](ctx, c, "/search", url.Values{
			"query": {query}, "offset": {strconv.Itoa(offset)}, "numResults": {strconv.Itoa(pageSize)}, "sort": {"id-asc"},
		})
		if err != nil {
			return nil, err
		}
		if page.Matches == nil {
			return nil, fmt.Errorf("the reply to the search has no count of matches")
		}
		before := len(ids)
		for _, model := range page.Models {
			if !seen[model.ID] {
				seen[model.ID], ids = true, append(ids, model.ID)
			}
		}
		if matches = *page.Matches; len(ids) == before && offset < matches {
			return nil, fmt.Errorf("the search reports %d matches, but lists only %d", matches, len(ids))
		}
	}
	slices.Sort(ids)
	return ids, nil
}

type searchPage struct {
	Matches *int `json:"matches"`
	Models  []struct {
		ID string `json:"id"`
	} `json:"models"`
}

// getJSON asks for JSON, without which the service sends HTML with status 200.
func getJSON[T any](ctx context.Context, c *Client, path string, query url.Values) (*T, error) {
	query.Set("format", "json")
	body, err := c.get(ctx, path, query)
	if err != nil {
		return nil, err
	}
	reply := new(T)
	if err := json.Unmarshal(body, reply); err != nil {
		return nil, fmt.Errorf("%s: the server sent %s, not the JSON asked for", path, describe(body))
	}
	return reply, nil
}
